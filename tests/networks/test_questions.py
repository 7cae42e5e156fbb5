"""A refusal asks everything at once, shows the table, and gives a command."""

import shlex

import pytest
from helpers import popper
from network_texts import BORN, OPENNESS, form_export, read

from popper_model import InputError, read_network
from popper_model.networks.listing import Undecided

LIKES = """\
name,like,dislike
Ada,"Ben, Cai",Dee
Ben,"Cai, dee",Eli
Cai,"Ada, Eli",
Dee,Ben,"Ada, Cai"
Eli,Cai,Ben
"""


def question(text, **choices):
    with pytest.raises(Undecided) as asked:
        read(text, **choices)
    return asked.value


def test_all_that_is_unclear_is_asked_at_once():
    asked = question(LIKES)
    assert asked.offers == {"nominations": ["like", "dislike", "like,dislike"]}
    assert asked.later == {"spelling": ["same", "different"]}
    assert asked.example == {}  # only the user knows which of the two names friends
    network = read(LIKES, nominations="like", spelling="same")
    assert network.pairs() == [(0, 1), (0, 2), (1, 2), (1, 3), (2, 4)]


@pytest.mark.slow
def test_the_command_of_a_refusal_can_be_copied(tmp_path):
    (tmp_path / "my class.csv").write_text(LIKES.replace("like,dislike", "friend1,friend2"))
    refusal = popper("run", "--network", "my class.csv", cwd=tmp_path).stderr
    assert "who answers | names friends | names friends\n  name        | friend1 " in refusal
    _, *words = shlex.split(refusal.splitlines()[-1])
    done = popper(*words, "--steps", "0", cwd=tmp_path)
    assert "5 of the 5 people of my class.csv remain" in done.stdout


def test_the_ends_that_are_suggested_are_not_those_in_doubt():
    rows = (f"{n}.5,{n}.5,{n % 5},{(n + 2) % 5}\n" for n in range(12))
    assert question("began,ended,who,whom\n" + "".join(rows)).example == {
        "source": "who",
        "target": "whom",
    }


def test_no_reading_is_suggested_in_which_nobody_is_named_back(tmp_path):
    rows = (f"9:0{n},s{n}@example.org,Pupil {n % 3},Pupil {n % 3 + 1}\n" for n in range(4))
    (file := tmp_path / "form.csv").write_text("Time,Mail,Pick 1,Pick 2\n" + "".join(rows))
    with pytest.raises(Undecided, match="Nobody who answered is ever named") as asked:
        read_network(file)
    assert str(asked.value).endswith("--network-source WHO --network-nominations FRIENDS")
    forced = read(file.read_text(), source="Mail", nominations="Pick")
    assert "Nobody who answered is ever named" in forced.doubts[0]


def test_we_never_suggest_who_the_outsiders_are():
    text = "name,origin,friend1,friend2\nA,here,B,\nB,here,C,\nC,far,D,\nD,far,A,\n"
    assert question(text, outsiders="origin").example == {}


def test_a_refusal_of_a_roster_shows_the_roster(tmp_path):
    (tmp_path / "links.csv").write_text("from,to\nAda,Ben\n")
    (tmp_path / "roster.csv").write_text("name,origin\nAda,here\nBen,abroad\n,here\n")
    with pytest.raises(InputError, match=r"(?s)has no id.*\n  Ben +\| abroad"):
        read_network(tmp_path / "links.csv", people=tmp_path / "roster.csv")


def test_a_forms_export_is_read_as_it_stands():
    columns = {"source": "Your name", "nominations": "Who are your friends?"}
    asked = question(form_export(), **columns)
    assert asked.example == {"repeats": "last", "spelling": "same"}
    traits = {"outsiders": f"{BORN}=elsewhere", "tolerance": OPENNESS, "newcomers": "measured"}
    network = read(form_export(), **columns, **asked.example, **traits)
    assert (network.people, network.links, len(network.outsiders)) == (28, 56, 7)
    assert network.tolerances[network.labels.index("Ben Oru")] == 0.7
    assert network.doubts == ()
