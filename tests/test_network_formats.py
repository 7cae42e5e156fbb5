"""Every format against independent writers, and the files that could be read in several ways."""

import base64
import json
import random
import warnings

import igraph
import networkx as nx
import pytest
from helpers import popper
from scipy import io as matrix_io

from popper_model import InputError, Scenario, read_network
from popper_model.dashboard.pictures.controls import sidebar_state
from popper_model.dashboard.state.session import Session
from popper_model.networks.reading import parse_network


def drawn(seed):
    """A graph with loners, labels and weights, and the links that it should give."""
    rng = random.Random(seed)
    graph = nx.gnp_random_graph(rng.randint(6, 25), 0.25, seed, directed=bool(seed % 2))
    graph.add_nodes_from([len(graph), len(graph) + 1])
    for link in graph.edges.values():
        link["weight"] = rng.choice([0.0, 0.5, 1.0, 2.0, 7.0])
    links = sorted({(min(a, b), max(a, b)) for a, b, w in graph.edges(data="weight") if w})
    return nx.relabel_nodes(graph, lambda n: f"Zoë O'Lee {n}"), links


def by_igraph(form):
    def write(graph, path):
        other = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
        other.write(str(path), form)

    return write


def as_matrix(**options):
    return lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path, **options)


def as_market(graph, path):
    with path.open("wb") as file:
        matrix_io.mmwrite(file, nx.to_scipy_sparse_array(graph))


def as_every_pair(graph, path):
    cells = nx.to_pandas_adjacency(graph).rename_axis(index="ego", columns="alter").stack()
    cells.rename("friend").to_csv(path)


WRITERS = {
    "GraphML": nx.write_graphml,
    "GEXF": nx.write_gexf,
    "GML": nx.write_gml,
    "Pajek": nx.write_pajek,
    "JSON": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph))),
    "Matrix Market": as_market,
    "matrix": as_matrix(),
    "matrix, bare": as_matrix(index=False, header=False, sep=" "),
    "matrix, headings": as_matrix(index=False, sep=";", decimal=","),
    "matrix, names": as_matrix(header=False, sep="\t"),
    "matrix, R": as_matrix(index_label=False, sep=" "),
    "every pair": as_every_pair,
    **{f"igraph {form}": by_igraph(form) for form in ("graphml", "graphmlz", "gml", "pajek")},
    "igraph matrix": lambda graph, path: igraph.Graph.from_networkx(graph).write_adjacency(
        str(path), attribute="weight"
    ),
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("form", WRITERS)
def test_what_others_write_is_read_back_exactly(form, tmp_path):
    for seed in range(8):
        graph, links = drawn(seed)
        WRITERS[form](graph, tmp_path / "file")
        network = read_network(tmp_path / "file")
        assert (network.people, network.pairs()) == (len(graph), links), seed


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "write", [nx.write_edgelist, nx.write_weighted_edgelist, by_igraph("ncol")]
)
def test_edge_lists_keep_their_shape(write, tmp_path):
    for seed in range(8):
        graph, links = drawn(seed)
        write(nx.relabel_nodes(graph, lambda name: "p" + name.split()[-1]), tmp_path / "file")
        assert nx.is_isomorphic(nx.Graph(read_network(tmp_path / "file").pairs()), nx.Graph(links))


def test_igraph_reads_dl_as_we_do(tmp_path):
    for seed in range(8):
        graph, links = drawn(seed)
        rows = nx.to_numpy_array(graph).astype(bool).astype(int).tolist()
        friends = [[n for n, tie in enumerate(row, 1) if tie] for row in rows]
        bodies = {
            "fullmatrix": ["".join(f" {tie}" for tie in row) for row in rows],
            "edgelist1": [f"{a} {b}" for a, row in enumerate(friends, 1) for b in row],
        }
        for form, lines in bodies.items():
            path = tmp_path / "file"
            path.write_text("\n".join([f"DL n={len(rows)}\nformat = {form}\ndata:", *lines, ""]))
            theirs = {(min(e), max(e)) for e in igraph.Graph.Read_DL(str(path)).get_edgelist()}
            assert read_network(path).pairs() == sorted(theirs) == links


SURVEY = "ego,alter,trust,help\n1,2,1,0\n1,3,0,1\n2,3,0,1\n"
TALK = "from_s,to_s,who,whom\n1,2,ann,bo\n2,4,bo,cy\n4,9,di,bo\n"
LAYERS = "from,to,type\na,b,likes\nb,c,avoids\nc,d,avoids\n"
CODES = "0 1 9 10\n1 0 0 10\n9 9 0 10\n10 10 10 0\n"
TWO = "*Network x\n*Vertices 2\n*Edges\n1 2\n*Network y\n*Vertices 5\n*Arcs\n1 2\n2 5\n"
NESTED = '<graphml><graph><node id="a"/><node id="g"><graph><node id="b"/></graph></node>{}'
NESTED += "</graph></graphml>"
LEVELS = "DL N=3 NM=2\nFORMAT = LOWERHALF DIAGONAL ABSENT\nLEVEL LABELS:\nwork\nplay\nDATA:\n"
LEVELS += "1\n0 0\n0\n1 1\n"
# A file, the choices, and either its people and links or what we ask; then any doubt.
CASES = [
    (SURVEY, {}, "Choose tie from 'trust', 'help', 'none'", ""),
    (SURVEY, {"tie": "Help"}, (3, 2), ""),
    (SURVEY, {"tie": 3}, (3, 1), "3 rows give only 1"),
    (SURVEY, {"tie": "none"}, (3, 3), ""),
    (SURVEY, {"tie": "age"}, "no column 'age'", ""),
    ("i,j,knows\n1,2,yes\n1,3,no\n2,3,yes\n", {}, (3, 2), "taken for the tie"),
    ("i,j,near\n1,2,1\n2,3,0\n3,4,1\n", {}, (4, 3), "a 0 or a gap in column near"),
    ("source,target,id,weight\na,b,0,1\nb,c,1,1\nc,d,2,-1\n", {}, (4, 3), "Negative"),
    (TALK, {}, "Choose source and target from 'from_s', 'to_s', 'who', 'whom'", ""),
    (TALK, {"source": "who", "target": "whom"}, (4, 3), ""),
    (TALK, {"source": 3, "target": 4}, (4, 3), ""),
    (TALK, {"source": "who"}, "both source and target", ""),
    (TALK, {"source": "who", "target": "what"}, "no two columns", ""),
    ("x,,1,2\ny,,2,3\n", {"source": 3, "target": 4}, (3, 2), ""),
    ('"from" "to"\n"4" 1 2\n"7" 2 3\n"9" 3 1\n', {}, "row number", ""),
    ("id,age\n" + "".join(f"{n},{20 + n}\n" for n in range(6)), {}, (12, 6), "Nobody is in both"),
    ("1 1\n2 2\n", {}, (2, 0), "no links"),
    (",,Style\nVertex 1,Vertex 2,Width\na,b,\nb,c,2\nc,d,\n", {}, (4, 3), ""),
    (LAYERS, {}, (4, 3), "merges the values of type: 'likes', 'avoids'"),
    (LAYERS, {"relation": "avoids"}, (4, 2), ""),
    (LAYERS, {"relation": "loves"}, "Choose relation from 'likes', 'avoids'", ""),
    (CODES, {}, "9 may be a weight, or a code", ""),
    (CODES, {"relation": 1}, (4, 1), ""),
    (",X7,X3,X5\n3,NA,NA,NA\n5,1,0,0\n7,0,1,0\n", {}, (3, 2), "Missing values"),
    ("Class 4b\nname;A;B;C\nA;;x;\nB;;;\nC;x;;\n", {}, (3, 2), ""),
    ("id,sex,A,B,C,Total\nA,m,0,1,1,2\nB,w,1,0,0,1\nC,w,0,0,0,0\nTotal,,1,1,1,3\n", {}, (3, 2), ""),
    ("id,A,B,C,D\nA,0,1,1,1\nB,1,0,0,0\nC,0,0,0,1\n", {}, "column 'D' has no row", ""),
    ("id,A,B,C\nA,0,1,?\nB,1,0,0\nC,0,0,0\n", {}, "holds '.', which is no number", ""),
    ("from,to,weight\n" + "1,2,0\n" * 9 + "2,3,1?\n", {}, "cannot be '1.'", ""),
    ("pupil,mate,likes,helps\na,b,x,\nb,c,,x\nc,d,x,x\nd,e,x\n", {}, "from 'likes', 'helps'", ""),
    ("pupil,mate,likes\na,b,Yes\nb,c,No\nc,d,Yes\n", {"tie": "likes"}, (4, 2), ""),
    (
        "i,j,said\n" + "".join(f"{a},{b},never\n" for a in range(5) for b in range(a)),
        {},
        (5, 10),
        "Everyone",
    ),
    ("0 2 0\n2 0 3\n0 3 0\n", {}, (3, 2), ""),
    ("1 2 1\n2 3 1\n3 4 1\n", {}, (4, 3), ""),
    (TWO, {}, "2 networks. Choose relation from 'x', 'y'", ""),
    (TWO, {"relation": "y"}, (5, 2), ""),
    ("*Vertices 3\n*Edge\n1 2\n*Partition p\n*Vertices 3\n1\n1\n2\n", {}, (3, 1), ""),
    ("*Vertices 3 1\n*Matrix\n1 1\n", {}, (3, 2), "two modes"),
    ('*Vertices 3\n*Arcs :1 "x"\n1 2\n*Arcs :2 "y"\n2 3\n', {"relation": "y"}, (3, 1), ""),
    (LEVELS, {}, (3, 3), "'work', 'play'"),
    (LEVELS, {"relation": "play"}, (3, 2), ""),
    ("dl n=4 format=nodelist1\nlabels embedded\ndata:\nAnn Bo Cy\nbo ann\n", {}, (4, 2), ""),
    ("dl n=2\nlabels embedded\ndata:\nA B\nB 1 0\nA 0 0\n", {}, (2, 1), ""),
    ("%MatrixMarket matrix coordinate pattern general\n5 5 1\n2 1\n", {}, (5, 1), ""),
    (NESTED.format('<edge source="a" target="b" directed="true"/>'), {}, (2, 1), ""),
    (NESTED.format('<edge source="a" target="g"/>'), {}, "group of nested nodes", ""),
    ("graph [ node [ id 1 _x #F00 ] node [ id 2 ] edge [ source 1 target 2 ] ]", {}, (2, 1), ""),
    (
        '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}',
        {},
        (2, 1),
        "",
    ),
]


@pytest.mark.parametrize(("text", "choices", "result", "doubt"), CASES)
def test_it_asks_or_reads_and_warns_of_each_doubt(text, choices, result, doubt, tmp_path):
    (tmp_path / "file").write_text(text)
    if isinstance(result, str):
        with pytest.raises(InputError, match=result):
            read_network(tmp_path / "file", **choices)
        return
    with warnings.catch_warnings(record=True) as caught:
        network = read_network(tmp_path / "file", **choices)
    assert (network.people, network.links) == result
    assert [doubt in str(each.message) for each in caught] == [True] * bool(doubt)


def test_a_scenario_the_command_and_the_page_take_the_same_choices(tmp_path):
    expected = parse_network(TALK.encode(), "talk.csv", source="who", target="whom")
    (tmp_path / "talk.csv").write_text(TALK)
    file = tmp_path / "run.toml"
    file.write_text('[parameters]\nnetwork = { file = "talk.csv", source = "who", target = 4 }')
    assert Scenario.load(file).parameters["network"] == expected

    file.write_text('steps = 1\n[parameters]\nnetwork = "talk.csv"')
    done = popper("run", file, "--network-source", "who", "--network-target", "whom")
    assert f"Read {expected}." in done.stdout
    assert "ends in columns who and whom" in done.stdout
    assert 'engine = "fast" would' in done.stderr

    session = Session()
    session.act("load_network", "talk.csv", base64.b64encode(TALK.encode()).decode())
    assert [menu["options"][2] for menu in sidebar_state(session)["menus"]] == ["who", "who"]
    session.act("choose", "source", "who")
    session.act("choose", "target", "whom")
    assert (session.error, session.edits["network"]) == ("", expected)
