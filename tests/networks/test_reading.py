"""The way in: paths, graphs, uploads and their limits."""

import doctest
import gzip
import io

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from network_texts import read

from popper_model import InputError, read_network, simulate
from popper_model.networks.network import CHOICES, NetworkWarning
from popper_model.networks.reading import parse_network

LINKS = "from,to\nAda,Ben\nBen,Cai\n"


def test_the_example_in_the_docstring_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (example,) = doctest.DocTestFinder().find(read_network)
    assert tuple(doctest.DocTestRunner().run(example)) == (0, len(example.examples))


def test_every_choice_is_a_documented_keyword():
    assert all(f"    {key}: " in read_network.__doc__ for key in CHOICES)
    assert {"header", *read_network.__kwdefaults__} == set(CHOICES)


def test_a_file_gives_the_run_of_its_graph(tmp_path):
    graph = nx.path_graph(["Ann Lee", "Zoë", "Bo", "Di"])
    graph.add_node("alone")
    nx.write_graphml(graph, tmp_path / "file")
    assert str(read_network(tmp_path / "file")).startswith("file: 5 people and 3 links; dropped 0")
    runs = [simulate("mesa", 5, 1, network=each) for each in (tmp_path / "file", graph)]
    assert runs[0].equals(runs[1])


def test_each_doubt_is_a_warning_with_the_files_name(tmp_path):
    (tmp_path / "loops.txt").write_text("1 1\n2 2\n")
    with pytest.warns(NetworkWarning, match="loops.txt: It has no links"):
        assert read_network(tmp_path / "loops.txt").people == 2


def test_a_roster_is_a_path_for_read_network(tmp_path):
    (tmp_path / "links.csv").write_text(LINKS)
    (tmp_path / "roster.csv").write_text("name,new\nAda,no\nBen,yes\nCai,no\nDee,no\n")
    network = read_network(tmp_path / "links.csv", people=tmp_path / "roster.csv", outsiders="new")
    assert (network.people, network.outsiders) == (4, (1,))


@pytest.mark.parametrize("given_as", [str, lambda path: path, lambda path: ["a", str(path)]])
def test_an_upload_cannot_name_a_path_as_its_roster(given_as, tmp_path):
    (tmp_path / "roster.csv").write_text("name\nAda\nBen\nCai\n")
    with pytest.raises(InputError, match="not a path"):
        read(LINKS, people=given_as(tmp_path / "roster.csv"))


def test_what_is_neither_a_path_nor_a_graph_is_refused():
    with pytest.raises(InputError, match="a path or a networkx graph, not 3"):
        read_network(3)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"# nothing\n\n", "empty"),
        (b"PK\3\4\0\0", "not a text file"),
        (gzip.compress(b"1 2\n")[:-9], "damaged gzip"),
        (gzip.compress(b"1 2\n" * 300_000), "too large: the limit is 1 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_named(data, message):
    with pytest.raises(InputError, match=message):
        parse_network(data, "file", limit=10**6)


@pytest.mark.parametrize(
    "write", [nx.write_graphml, nx.write_gml, nx.write_pajek, nx.write_edgelist]
)
def test_most_people_is_an_exact_limit(write):
    write(nx.cycle_graph(50), file := io.BytesIO())
    assert parse_network(file.getvalue(), "file", most_people=50).people == 50
    with pytest.raises(InputError, match="more than 49 people"):
        parse_network(file.getvalue(), "file", most_people=49)


def test_a_rosters_people_count_against_the_limit():
    with pytest.raises(InputError, match="more than 3 people"):
        read(LINKS, people=("roster", b"name\nAda\nBen\nCai\nDee\n"), most_people=3)


PIECES = ["dl n=2 data:", "*Matrix", "graph [", "]", "NA", "id", "friend1", "friend2", "age", ": "]
PIECES += [*'012ab ,,,;|#"\t\n\n\n', "source", "target", " -> ", "1.5", "1e+99", "*Vertices 2", "é"]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=25).map("".join)
SOME_CHOICES = st.fixed_dictionaries(
    {},
    optional={
        "header": st.booleans(),
        "layout": st.sampled_from(["links", "matrix", "nominations"]),
        "people": TEXTS.map(lambda text: ("roster file", text.encode())),
        "most_people": st.just(3),
    },
)


@settings(max_examples=1000)
@given(TEXTS, SOME_CHOICES)
def test_any_text_gives_a_network_or_a_message(text, choices):
    try:
        assert read(text, **choices).people >= 2
    except InputError as error:
        assert "file" in str(error)  # noqa: PT017 (either ending is right)
