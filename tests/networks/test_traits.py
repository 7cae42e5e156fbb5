"""Outsiders and tolerances from the attributes of people."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from network_texts import read

from popper_model import InputError, read_network
from popper_model.networks.listing import Undecided
from popper_model.networks.network import NetworkWarning

NAMES = ["Ada", "Ben", "Cai", "Dee", "Eli", "Flo"]
ORIGINS = ["here", "abroad", "here", "Abroad", "mixed", "here"]


def ring(**columns):
    graph = nx.cycle_graph(NAMES)
    for name, values in columns.items():
        nx.set_node_attributes(graph, dict(zip(NAMES, values, strict=True)), name)
    return graph


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("values", "choice", "outsiders"),
    [
        (ORIGINS, "a=abroad", (1, 3)),
        (ORIGINS, "A = abroad, mixed", (1, 3, 4)),
        (ORIGINS, ["a=abroad", "a=mixed"], (1, 3, 4)),
        ([True, False, False, np.True_, False, False], "a", (0, 3)),
        (["", "x", "", "", "", ""], "a", (1,)),
        ([1.0, 2.0, 2.0, 1.0, 1.0, 1.0], "a=2", (1, 2)),
        (["Seoul, Korea", *["Rome"] * 5], "a=Seoul, Korea", (0,)),
    ],
)
def test_ways_to_say_who_is_an_outsider(values, choice, outsiders):
    assert read_network(ring(a=values), outsiders=choice).outsiders == outsiders


@pytest.mark.parametrize(
    "choice", ["origin=abraod", "origin=abroad,moon", "orign=abroad", "origin"]
)
def test_a_choice_that_fits_nobody_is_answered_with_offers(choice):
    with pytest.raises(Undecided) as asked:
        read_network(ring(origin=ORIGINS), outsiders=choice)
    assert asked.value.offers == {"outsiders": ["origin=abroad", "origin=here", "origin=mixed"]}


def test_people_without_a_value_are_insiders_with_a_warning():
    with pytest.warns(NetworkWarning, match="count as insiders: it has 2"):
        network = read_network(ring(a=["p", "q", None, np.nan, "p", "q"]), outsiders="a=q")
    assert network.outsiders == (1, 5)


def test_a_table_of_links_alone_has_no_attributes():
    with pytest.raises(InputError, match="Give a roster as people"):
        read("1 2\n2 3\n", outsiders="origin=abroad")


def test_tolerances_are_shares_and_an_outsiders_may_be_empty():
    graph = ring(origin=ORIGINS, t=[0.1, None, "0,35", 0.5, "35%", 0])
    network = read_network(graph, outsiders="origin=abroad", tolerance="t")
    assert network.tolerances == (0.1, None, 0.35, 0.5, 0.35, 0.0)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (35, "t of 'Cai' is '35'.*percentage"),
        (-0.1, "t of 'Cai'.*at least 0"),
        ("high", "t of 'Cai'.*a number"),
        (np.inf, "t of 'Cai'.*a number"),
        (None, "t is empty for 'Cai'"),
    ],
)
def test_a_bad_tolerance_is_refused_with_its_person(value, message):
    with pytest.raises(InputError, match=message):
        read_network(ring(t=[0.1, 0.2, value, 0.4, 0.5, 0.6]), tolerance="t")


def test_a_tolerance_above_one_is_doubted():
    with pytest.warns(NetworkWarning, match="above 1 for 2 people"):
        assert read_network(ring(t=[1, 2, 3, 1, 1, 1]), tolerance="t").tolerances[2] == 3


def test_nothing_that_is_shown_names_anybody():
    graph = ring(
        origin=ORIGINS,
        openness=[0.1, 0.2, 0.3, 0.4, 0.5, 0.6],
        surname=["Lee", "Lee", "Ray", "Ray", "Lee", "Ray"],
        likes=["Ben", "Ada", "Ada", "Ada", "Ben", "Ben"],
        note=["fine", "fine", "fine", "fine", "fine", "avoids Ben"],
        Spitzname=["Adi", "Benni", "C", "D", "E", "F"],
        locker=[101, 102, 103, 104, 105, 106],
    )
    network = read_network(graph)
    assert network.offers == {
        "outsiders": ["origin=abroad", "origin=here", "origin=mixed"],
        "tolerance": ["openness"],
    }
    assert repr(network).endswith(
        "outsiders not chosen (could come from origin), "
        "tolerance not chosen (could come from openness)"
    )


def test_a_random_placement_needs_outsiders():
    with pytest.raises(InputError, match="needs outsiders"):
        read_network(ring(origin=ORIGINS), placement="random")


def survey_with(heading, cells, **choices):
    names = ["Ada", "Ben", "Cai", "Dee", "Eli", "Fay"]
    rows = (
        f"{name},{names[n - 1]},,{cell}\n"
        for n, (name, cell) in enumerate(zip(names, cells.split(","), strict=True))
    )
    return read(
        f"name,friend1,friend2,{heading}\n" + "".join(rows), nominations="friend", **choices
    )


@pytest.mark.parametrize(
    ("heading", "cells", "groups", "is_a_tolerance"),
    [
        ("t", "x,,,,,", ["t=x"], False),  # a tick
        ("t", "ill,,,,,", [], False),  # a note on one person
        ("t", "new,new,,,,", ["t=new"], False),
        ("t", "a,a,a,a,a,a", [], False),
        ("t", "a,a,a,b,c,d", [], False),  # half of them stand alone
        ("t", "a,a,b,b,c,d", ["t=a", "t=b", "t=c", "t=d"], False),
        ("t", "0,1,0,1,0,1", ["t=0", "t=1"], False),
        ("t", "0,1,0.5,0.2,0.3,", [], True),
        ("t", "0.1,0.2,0.3,0.4,0.5,1.5", [], False),
        ("t", "0.1,0.2,0.3,0.4,0.5,high", [], False),
        ("tolerance", "0.1,0.2,0.3,0.4,0.5,1.5", [], True),
        ("surname", "a,a,a,b,b,b", [], False),
    ],
)
def test_what_a_column_is_offered_as(heading, cells, groups, is_a_tolerance):
    offered = survey_with(heading, cells).offers
    assert (offered.get("outsiders", []), "tolerance" in offered) == (groups, is_a_tolerance)


@pytest.mark.parametrize(
    ("cells", "choice", "doubt"),
    [
        ("x,yes,1,,,", "t", ""),  # a gap beside ticks means no
        ("x,no,no,,,", "t", "count as insiders: it has 3"),
        ("far,far,,,,", "t=far", "count as insiders: it has 4"),
        ("x,x,x,x,x,x", "t", "everybody is an outsider"),
        ("no,no,no,no,no,no", "t", "nobody is an outsider"),
    ],
)
def test_doubts_about_who_is_an_outsider(cells, choice, doubt):
    doubts = survey_with("t", cells, outsiders=choice).doubts
    assert [doubt in each for each in doubts] == [True] * bool(doubt)


def test_newcomers_cannot_draw_from_tolerances_that_are_all_empty():
    network = replace(survey_with("t", "x,,,,,"), tolerances=(None,) * 6)
    with pytest.raises(InputError, match="needs measured tolerances"):
        network.with_newcomers("measured")
