"""UCINET's DL."""

import igraph
import networkx as nx
import pytest
from network_texts import read, size

from popper_model import InputError, read_network
from popper_model.networks.network import Network

LEVELS = "DL N=3 NM=2\nFORMAT = LOWERHALF DIAGONAL ABSENT\nLEVEL LABELS:\nwork\nplay\nDATA:\n"
LEVELS += "1\n0 0\n0\n1 1\n"
LABELLED = "dl nr=3 nc=3\nrow labels:\na,b,c\ncolumn labels:\n{}\ndata:\n1 0 0\n0 0 0\n0 0 0\n"


@pytest.mark.parametrize("seed", range(8))
def test_igraph_reads_it_as_we_do(seed, tmp_path):
    graph = nx.gnp_random_graph(6 + 2 * seed, 0.25, seed, directed=True)
    rows = nx.to_numpy_array(graph, dtype=int).tolist()
    bodies = {
        "fullmatrix": ["".join(f" {tie}" for tie in row) for row in rows],
        "edgelist1": [f"{a + 1} {b + 1}" for a, b in graph.edges],
    }
    for form, lines in bodies.items():
        path = tmp_path / "file"
        path.write_text("\n".join([f"DL n={len(rows)}\nformat = {form}\ndata:", *lines, ""]))
        theirs = {(min(e), max(e)) for e in igraph.Graph.Read_DL(str(path)).get_edgelist()}
        assert read_network(path).pairs() == sorted(theirs) == Network.from_graph(graph).pairs()


def test_levels_are_relations():
    assert "'work', 'play'" in read(LEVELS).doubts[0]
    assert (size(LEVELS), size(LEVELS, relation="play")) == ((3, 3), (3, 2))


def test_labels_may_stand_among_the_data():
    network = read("dl n=4 format=nodelist1\nlabels embedded\ndata:\nAnn Bo Cy\nbo ann\n")
    assert (network.labels, network.links) == (("Ann", "Bo", "Cy", "4"), 2)
    assert size("dl n=2\nlabels embedded\ndata:\nA B\nB 1 0\nA 0 0\n") == (2, 1)


def test_columns_are_lined_up_by_their_labels():
    assert read(LABELLED.format("c,a,b")).pairs() == [(0, 2)]


def test_rows_and_columns_that_are_counted_apart_are_doubted():
    assert "two modes" in read("dl nr=2 nc=2\ndata:\n0 1\n1 0\n").doubts[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("dl n=400000\ndata:\n0 1\n", "needs 160,000,000,000 entries"),
        ("dl nr=2 nc=3\ndata:\n0 1 0\n1 1 0\n", "two modes"),
        (LABELLED.format("chess,choir,judo"), "two modes"),
    ],
)
def test_what_cannot_be_read_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("form", "data"),
    [
        ("upperhalf", "0 1 0 1\n0 0 0\n0 1\n0"),
        ("upperhalf diagonal absent", "1 0 1\n0 0\n1"),
        ("lowerhalf", "0\n1 0\n0 0 0\n1 0 1 0"),
        ("lowerhalf diagonal absent", "1\n0 0\n1 0 1"),
    ],
)
def test_half_a_matrix(form, data):
    assert read(f"dl n=4 format={form}\ndata:\n{data}\n").pairs() == [(0, 1), (0, 3), (2, 3)]


def test_levels_without_a_label_go_by_their_number():
    text = "dl n=3 nm=2 format=edgelist1\nlevel labels:\nwork\ndata:\n1 2\n!\n2 3\n1 3 0\n"
    assert [read(text, relation=each).pairs() for each in ("work", "2")] == [[(0, 1)], [(1, 2)]]


def test_a_label_in_quotes_is_no_keyword_and_columns_need_none():
    network = read('dl n=2\nrow labels:\n"n=7",b\ndata:\n0 1\n0 0\n')
    assert (network.labels, network.links, network.doubts) == (("n=7", "b"), 1, ())
