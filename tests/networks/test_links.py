"""Which rows are links."""

import pytest
from network_texts import offers, read, size

from popper_model.networks.listing import Undecided

SURVEY = "ego,alter,trust,help\n1,2,1,0\n1,3,0,1\n2,3,0,1\n"


def test_several_ties_are_asked_about():
    assert offers(SURVEY) == {"tie": ["trust", "help", "none"]}
    assert [read(SURVEY, tie=tie).links for tie in ("Help", 3, "none")] == [2, 1, 3]
    ticks = "pupil,mate,likes,helps\na,b,x,\nb,c,,x\nc,d,x,x\nd,e,x\n"
    assert offers(ticks) == {"tie": ["likes", "helps", "none"]}
    assert size("pupil,mate,likes\na,b,Yes\nb,c,No\nc,d,Yes\n", tie="likes") == (4, 2)


@pytest.mark.parametrize(
    ("text", "choices", "message"),
    [
        (SURVEY, {"tie": "age"}, "no column 'age'"),
        ("from,to,weight\n" + "1,2,0\n" * 9 + "2,3,1?\n", {}, "cannot be '1.'"),
    ],
)
def test_a_column_that_is_no_tie_is_refused(text, choices, message):
    with pytest.raises(Undecided, match=message):
        read(text, **choices)


@pytest.mark.parametrize(
    ("text", "links", "doubt"),
    [
        ("i,j,knows\n1,2,yes\n1,3,no\n2,3,yes\n", 2, "taken for the tie"),
        ("i,j,near\n1,2,1\n2,3,0\n3,4,1\n", 3, "a 0 or a gap in column near"),
        ("i,j,weight\n1,2,1\n2,3,0\n3,4,\n4,1,2\n", 2, "nothing in column weight"),
    ],
)
def test_a_guess_about_the_tie_is_a_doubt(text, links, doubt):
    network = read(text)
    assert (network.links, [doubt in each for each in network.doubts]) == (links, [True])


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3\n2 3 -1\n3 4 1\n1 4 2\n",
        "source,target,id,weight\na,b,0,1\nb,c,1,-1\nc,d,2,1\na,d,3,1\n",
        "from,to,weight,sign\na,b,2,+\nb,c,3,-\nc,d,1,+\na,d,1,+\n",
        "0 1 0 1\n0 0 -1 0\n0 0 0 1\n0 0 0 0\n",
        "*Vertices 4\n*Arcs\n1 2\n2 3 -1\n3 4\n1 4\n",
    ],
)
def test_negative_ties_are_doubted_until_they_are_kept_or_dropped(text):
    unsaid, kept, dropped = (read(text, negative=each) for each in (None, "keep", "drop"))
    assert "Negative ties count as links: 1" in unsaid.doubts[0]
    assert unsaid.offers["negative"] == ["keep", "drop"]
    assert (kept, kept.doubts) == (unsaid, ())
    assert (dropped.pairs(), dropped.doubts) == ([(0, 1), (0, 3), (2, 3)], ())


@pytest.mark.parametrize(
    ("headings", "kept"),
    [("sign,balance", "BC"), ("balance,weight", "AB"), ("balance,hours", "BC")],
)
def test_the_likeliest_column_gives_a_ties_sign(headings, kept):
    second = "-1" if kept == "AB" or "sign" in headings else "4"
    network = read(f"from,to,{headings}\nA,B,-1,2\nB,C,3,{second}\n", negative="drop")
    assert ["".join(network.labels[end] for end in pair) for pair in network.pairs()] == [kept]


def test_one_column_of_ticks_is_doubted_and_two_are_asked_about():
    assert "Every row counts" in read("from,to,met\nA,B,x\nB,C,\nD,E,x\nF,G,\n").doubts[0]
    two = "from,to,met,wrote\nA,B,x,\nB,C,,x\nD,E,x,\nF,G,,x\n"
    assert offers(two) == {"tie": ["met", "wrote", "none"]}
