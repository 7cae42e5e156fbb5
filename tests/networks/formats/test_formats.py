"""Every format against independent writers, and the formats that are only named."""

import json
import random

import igraph
import networkx as nx
import pytest
from network_texts import offers, read, size
from scipy import io as matrix_io

from popper_model import InputError, read_network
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


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<?xml version="1.0"?><gexf/>', "GEXF with no network"),
        ("digraph G {\n a -> b;\n b -> c;\n}\n", "Graphviz DOT, which is not read"),
        ("nodedef>name\na\nedgedef>node1,node2\na,b\n", "GDF"),
        ("*tie data\nfrom to\na b\n", "VNA"),
        ("# a\nb 1\nc 2\n# b\nc 1\n", "LGL"),
        ("<!DOCTYPE html>\n<html lang=en>", "a web page"),
        ('<graph label="XGMML">', "XML of another kind"),
        ('<?xml version="1.0"?><gephiFile version="0.7">', "Gephi project.*GEXF"),
        ("\n".join(nx.generate_multiline_adjlist(nx.path_graph(4))), "multiline adjacency"),
    ],
)
def test_what_is_not_read_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_one_of_several_networks_is_chosen():
    two = "*Network x\n*Vertices 2\n*Edges\n1 2\n*Network y\n*Vertices 5\n*Arcs\n1 2\n2 5\n"
    assert offers(two) == {"relation": ["x", "y"]}
    assert size(two, relation="y") == (5, 2)


def test_a_choice_that_only_a_table_takes_is_refused():
    with pytest.raises(InputError, match="Leave layout out"):
        read("*Vertices 2\n*Edges\n1 2\n", layout="matrix")


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_pajek])
def test_ids_and_attributes_come_through_every_graph_format(write, tmp_path):
    graph = nx.relabel_nodes(nx.karate_club_graph(), lambda n: f"member {n}")
    write(graph, tmp_path / "file")
    network = read_network(tmp_path / "file", outsiders="club=Officer")
    assert network == read_network(graph, outsiders="club=Officer")
    assert network.labels == tuple(graph)


@pytest.mark.parametrize(
    "write", [*map(WRITERS.get, ["GraphML", "GEXF", "GML", "Pajek", "JSON"]), nx.write_edgelist]
)
def test_a_link_without_a_weight_is_a_link(write, tmp_path):
    graph = nx.Graph([("a", "b", {"weight": 2}), ("a", "c", {"weight": 0}), ("c", "d")])
    write(graph, tmp_path / "file")
    assert parse_network((tmp_path / "file").read_bytes(), "file").pairs() == [(0, 1), (2, 3)]
