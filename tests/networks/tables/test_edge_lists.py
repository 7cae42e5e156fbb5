"""One small table of links, as many people and programs would save it."""

import gzip

import networkx as nx
import pytest
from network_texts import offers, read, size

from popper_model import InputError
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


TALK = "from_s,to_s,who,whom\n1,2,ann,bo\n2,4,bo,cy\n4,9,di,bo\n"


def test_the_ends_are_chosen_by_heading_or_by_number():
    assert offers(TALK)["source"] == ["from_s", "to_s", "who", "whom"]
    assert size(TALK, source="who", target="whom") == size(TALK, source=3, target=4) == (4, 3)
    assert size("x,,1,2\ny,,2,3\n", source=3, target=4) == (3, 2)
    assert size(",,Style\nVertex 1,Vertex 2,Width\na,b,\nb,c,2\nc,d,\n") == (4, 3)


@pytest.mark.parametrize(
    ("text", "choices", "message"),
    [
        (TALK, {"source": "who"}, "both source and target"),
        (TALK, {"source": "who", "target": "what"}, "no two columns"),
        ("source,target\n", {}, "empty"),
        ("1 2\n3\n2 3\n", {}, "line 2, '3', does not name two people"),
        ("1,2\n2,NA\n2,3\n", {}, "line 2"),
        ("1,2\n#REF!,3\n2,3\n", {}, "line 2.*does not name two people"),
        ('source,target\nAnn,"Bo, Cy"\nBo,Cy\n', {}, "line 2.*several people"),
        ("source target\nAnn Lee Bo Ray\n", {}, "line 2.*more cells"),
        ('"from" "to"\n"4" 1 2\n"7" 2 3\n"9" 3 1\n', {}, "row number"),
        (nx.to_pandas_adjacency(nx.path_graph(9))[:6].to_csv(), {}, "not square"),
        (table("138598202{n} {} {} 2BIO 2BIO"), {}, "line 1.*may start with a time"),
        (table("138598202{n} {} {}", NAMES), {}, "line 1.*may start with a time"),
        (table("{n}.5,{},{}", top="t,i,j\n"), {}, "line 1.*may start with a time"),
        (table("2013-12-0{n},{},{}", NAMES), {}, "line 1.*may start with a time"),
    ],
)
def test_what_is_no_table_of_links_is_named(text, choices, message):
    with pytest.raises(InputError, match=message):
        read(text, **choices)


def test_row_numbers_are_not_taken_for_people():
    links = nx.to_pandas_edgelist(nx.karate_club_graph())[["source", "target"]]
    assert offers(links.to_csv(header=False))["source"] == ["1", "2", "3"]


def test_the_columns_of_half_a_matrix_are_offered_without_its_peoples_names():
    graph = nx.relabel_nodes(nx.Graph(LINKS), dict(enumerate(NAMES)))
    asked = offers(nx.to_pandas_adjacency(graph, dtype=int)[:4].to_csv(index=False))
    assert asked["source"] == ["1", "2", "3", "4", "5", "6"]


def test_a_weighted_chain_is_not_taken_for_row_numbers():
    assert parse_network("".join(f"{n} {n + 1} 2\n" for n in range(20)).encode(), "a").links == 20


@pytest.mark.parametrize(
    "graph", [nx.karate_club_graph(), nx.star_graph(9), nx.balanced_tree(2, 3)], ids=str
)
def test_weights_that_look_like_ids_are_not_taken_for_people(graph):
    text = "".join(f"{a} {b} {1 + n % 9}\n" for n, (a, b) in enumerate(graph.edges))
    network = parse_network(text.encode(), "a")
    assert (network.people, network.links) == (len(graph), len(graph.edges))


def test_chosen_columns_are_final():
    text = 'source,target\nTom,"Tom, Jr."\nBen,Tom\n'
    assert offers(text) == {"layout": ["nominations", "links"]}
    assert read(text, source="source", target="target").labels == ("Tom", "Tom, Jr.", "Ben")


@pytest.mark.parametrize("mark", ["#", "%", "//"])
def test_an_id_may_start_as_a_comment_does(mark):
    network = read(f"# who knows whom\nfrom,to\nada,{mark}cai\n{mark}cai,dee\n")
    assert (network.labels, network.links) == (("ada", f"{mark}cai", "dee"), 2)


def test_a_comment_that_may_be_a_row_is_named():
    assert "Line 3 starts like a comment" in read("from,to\nada,ben\n#cai,ben\n").doubts[0]


def test_networkx_cannot_keep_spaces_in_names():
    with pytest.raises(InputError, match=r"line 1 .* names hold spaces"):
        read("Ada Lind Ben Oru {}\nBen Oru Cai {}\n")
