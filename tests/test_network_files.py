"""One small network, as many people and programs would save it."""

import gzip

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import io as matrix_io

from popper_model import InputError, read_network, simulate
from popper_model.networks.reading import parse_network

LINKS = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (4, 5)]
NAMES = ["Ann", "Bo", "Zoë", "Di", "Ed", "Flo"]
FULL_NAMES = [f"{name} Lee" for name in NAMES]


def table(row, people=range(6), top=""):
    return top + "".join(
        row.format(people[a], people[b], n=n) + "\n" for n, (a, b) in enumerate(LINKS)
    )


SAME = {
    "spaces": table("{} {}"),
    "padded": table("  {}   {} \n"),
    "tabs": table("{}\t{}", top="# people: 6, links: 6\n% more\n"),
    "tabs and spaces": table("{}\t{}").replace("\t", " ", 1),
    "header": table("{},{}", top="Source,Target\n"),
    "unknown header": table("{};{}", top="wer;wen\n"),
    "title": table("{} {}", top="Class 4b\n\nwho whom\n"),
    "header again": table("{},{}", top="from,to\n") + "from,to\n",
    "floats": table("{}.0,{}"),
    "exponents": table("{}.00E+00,{}"),
    "empty column": table("{},,{}"),
    "arrows": table("{} -> {}", FULL_NAMES),
    "dashes": table("{} - {}"),
    "weights": table("{} {} 0,5"),
    "attributes": table("{} {} {{'w': 1, 'x': 2}}", NAMES),
    "trailing comments": table("{} {} # seen, twice"),
    "names": table("{},{}", NAMES),
    "names and header": table("{},{}", NAMES, "person1,person2\n"),
    "names and weights": table("{};{};0,5", FULL_NAMES, "wer;wen;wie\n"),
    "names with spaces": table("{}\t{}", FULL_NAMES),
    "quoted": table('"Lee, {}","Lee, {}"', NAMES),
    "quoted with spaces": table('"{}" "{}"', FULL_NAMES),
    "columns elsewhere": table("9{n},{},{}", NAMES, "time,source_id,target_id\n"),
    "pandas": table("{n},{},{}", NAMES, ",0,1\n"),
    "pandas without index": table("{},{}", NAMES, "0,1\n"),
    "R": table('"{n}" "{}" "{}"', NAMES, '"from" "to"\n'),
    "Excel": table("{};{};;", NAMES, "sep=;\nsource;target;;\n") + ";;;\n",
    "Pajek": '*Vertices 6\n1 "a"\n2 "a"\n*Arcslist\n1 2 3\n*Edges\n2 3\n3 4 0.5\n4 5\n5 6\n',
}


@pytest.mark.parametrize("form", SAME)
def test_forms_of_one_network(form):
    network = parse_network(SAME[form].encode(), "file")
    assert (network.people, network.pairs()) == (6, LINKS)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "mac-roman"]
)
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_gzip(encoding, line_end):
    data = SAME["names and header"].replace("\n", line_end).encode(encoding)
    assert (
        parse_network(data, "a").pairs() == parse_network(gzip.compress(data), "b").pairs() == LINKS
    )


def write_matrix(graph, path):
    with open(path, "wb") as file:
        matrix_io.mmwrite(file, nx.to_scipy_sparse_array(graph), symmetry="symmetric")


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, nx.write_pajek, write_matrix])
def test_graph_formats_keep_the_friendless_and_give_the_graphs_run(write, tmp_path):
    graph = nx.relabel_nodes(nx.Graph(LINKS), dict(enumerate(FULL_NAMES)))
    graph.add_node("alone")
    write(graph, tmp_path / "network")
    assert str(read_network(tmp_path / "network")).startswith(
        "network: 7 people and 6 links; dropped 0 reverse"
    )
    assert simulate("mesa", 5, 1, network=tmp_path / "network").equals(
        simulate("mesa", 5, 1, network=graph)
    )


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"# nothing\n\n", "empty"),
        (b"source,target\n", "empty"),
        (table("{},{}", NAMES, "wer,wen\n").encode(), "line 1, 'wer wen', is ambiguous"),
        (b"1 2\n3\n2 3\n", "line 2, '3', does not name two people"),
        (b"1,2\n2,NA\n2,3\n", "line 2"),
        (b'a,b\n"b,c\nc,a\n', "line 2.*quotation mark"),
        ((table("{},{}") + "Total,6\n").encode(), "line 7.*word"),
        (b"1,2\n#REF!,3\n2,3\n", "line 2.*does not name two people"),
        (b"1,2\n1.23E+15,2\n", "line 2.*rounded"),
        (b"Ann,Bo\nBo,Cy\nann,Cy\n", "line 3.*'ann' and 'Ann'"),
        ("Zoë,Bo\nBo,Zoë\n".encode() + b"Zo\xeb,Cy\n", "line 3: mixed encodings"),
        (nx.to_pandas_adjacency(nx.path_graph(9))[:6].to_csv().encode(), "not square"),
        (
            nx.to_pandas_edgelist(nx.karate_club_graph())[["source", "target"]]
            .to_csv(header=False)
            .encode(),
            "row number",
        ),
        (table("138598202{n} {} {} 2BIO 2BIO").encode(), "line 1.*may start with a time"),
        (table("{n}.5,{},{}", top="t,i,j\n").encode(), "line 1.*may start with a time"),
        (table("2013-12-0{n},{},{}", NAMES).encode(), "line 1.*may start with a time"),
        (b"name,friend1,friend2\nAnn,Bo,Cy\nBo,Cy,Di\nCy,Ann,Di\nDi,Ann,Bo\n", "adjacency list"),
        (b'source,target\nAnn,"Bo, Cy"\nBo,Cy\n', "line 2.*several people"),
        (b"source target\nAnn Lee Bo Ray\n", "line 2.*more cells"),
        (b'<?xml version="1.0"?><gexf/>', "GEXF"),
        (b"digraph G {\n a -> b;\n b -> c;\n}\n", "Graphviz DOT, which is not read"),
        (b"nodedef>name\na\nedgedef>node1,node2\na,b\n", "GDF"),
        (b"*tie data\nfrom to\na b\n", "VNA"),
        (b"# a\nb 1\nc 2\n# b\nc 1\n", "LGL"),
        (b"<!DOCTYPE html>\n<html lang=en>", "a web page"),
        (b'<graph label="XGMML">', "XML of another kind"),
        (b'{"elements": {}}', "only JSON with"),
        (b"*Vertices 2\n*Ties\n1 2\n", "line 2.*section"),
        (b"dl n=400000\ndata:\n0 1\n", "needs 160,000,000,000 entries"),
        (b"dl nr=2 nc=3\ndata:\n0 1 0\n1 1 0\n", "two modes"),
        (b"1 2 3 4\n2 1 3\n3 1\n4 1\n", "adjacency list"),
        (b"PK\3\4\0\0", "not a text file"),
        (gzip.compress(b"1 2\n")[:-9], "damaged gzip"),
        (gzip.compress(b"1 2\n" * 300_000), "too large: the limit is 1 MB"),
        (b"*Vertices 999999999999\n", "too large"),
        (b"*Vertices 2\n*Edges\n1 3\n", "line 3.*not declared"),
        (b"<graphml><graph>", "not valid GraphML"),
        (b'<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entities"),
        (b"%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 2\n", "square"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_named(data, message):
    with pytest.raises(InputError, match=message):
        parse_network(data, "file", limit=10**6)


def test_a_weighted_chain_is_not_taken_for_row_numbers():
    assert parse_network("".join(f"{n} {n + 1} 2\n" for n in range(20)).encode(), "a").links == 20


@pytest.mark.parametrize(
    "graph", [nx.karate_club_graph(), nx.star_graph(9), nx.balanced_tree(2, 3)], ids=str
)
def test_weights_that_look_like_ids_are_not_taken_for_people(graph):
    text = "".join(f"{a} {b} {1 + n % 9}\n" for n, (a, b) in enumerate(graph.edges))
    network = parse_network(text.encode(), "a")
    assert (network.people, network.links) == (len(graph), len(graph.edges))


PIECES = ["dl n=2 data:", "*Matrix", "graph [", "]", "NA"]
PIECES += [*'012ab ,;|#"\t\n\n\n', "source", "target", " -> ", "1.5", "1e+99", "*Vertices 2", "é"]


@settings(max_examples=1000)
@given(st.lists(st.sampled_from(PIECES), max_size=25), st.sampled_from([None, True, False]))
def test_any_text_gives_a_network_or_a_message(pieces, header):
    try:
        assert parse_network("".join(pieces).encode(), "file", header).people >= 2
    except InputError as error:
        assert "file" in str(error)  # noqa: PT017 (either ending is right)


def test_the_caller_can_say_whether_there_is_a_header():
    data = table("{},{}", NAMES, "wer,wen\n").encode()
    assert [parse_network(data, "file", header).links for header in (True, False)] == [6, 7]
