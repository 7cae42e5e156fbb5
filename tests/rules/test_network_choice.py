"""What the `network` parameter accepts."""

import base64

import networkx as nx
import pytest
from helpers import popper, started_session

from popper_model import InputError, Scenario, read_network
from popper_model.dashboard.controls.actions import act
from popper_model.networks.network import NetworkWarning
from popper_model.networks.reading import parse_network
from popper_model.rules.network_choice import NetworkChoice

TALK = "from_s,to_s,who,whom\n1,2,ann,bo\n2,4,bo,cy\n4,9,di,bo\n"


CLUB = nx.karate_club_graph()


def clean(value):
    return NetworkChoice().clean("network", value)


def test_a_graph_takes_choices_and_its_outsiders_set_their_share():
    network = clean({"network": CLUB, "outsiders": "club=Officer"})
    assert NetworkChoice.dictates(network)["initial_outsider_fraction"] == 0.5
    assert "initial_outsider_fraction" not in NetworkChoice.dictates(clean(CLUB))


def test_only_the_placement_of_a_network_that_was_read_can_change():
    real = read_network(CLUB, outsiders="club=Officer")
    shuffled = clean({"network": real, "placement": "Random"})
    assert (shuffled.placement, shuffled.outsiders) == ("random", real.outsiders)
    assert clean({"network": shuffled, "placement": "real"}) == real
    assert clean(shuffled.as_dict()) == shuffled
    with pytest.raises(InputError, match="only its placement and its newcomers can change"):
        clean({"network": real, "outsiders": "club=Mr. Hi"})


def test_a_path_is_only_taken_under_the_key_file(tmp_path):
    (tmp_path / "links.txt").write_text("1 2\n2 3\n")
    (tmp_path / "roster.csv").write_text("id\n1\n2\n3\n4\n")
    assert clean({"file": tmp_path / "links.txt", "people": tmp_path / "roster.csv"}).people == 4
    with pytest.raises(InputError, match="takes a Network or a networkx graph"):
        clean({"network": str(tmp_path / "links.txt")})


def test_a_bare_graph_that_marks_its_outsiders_gives_a_warning():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: "insider", 1: "outsider", 2: "insider"}, "group")
    with pytest.warns(NetworkWarning, match='outsiders="group=outsider"'):
        assert clean(graph).outsiders is None


@pytest.mark.filterwarnings("error")
def test_other_attributes_of_a_bare_graph_give_a_note():
    assert repr(clean(CLUB)).endswith("outsiders not chosen (could come from club)")


def test_a_scenario_and_the_command_take_the_same_choices(tmp_path):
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


def test_the_page_takes_them_from_its_menus():
    session = started_session()
    act(session, "load_network", "talk.csv", base64.b64encode(TALK.encode()).decode())
    assert [session.upload.offers[end][2] for end in ("source", "target")] == ["who", "who"]
    act(session, "choose", "source", "who")
    act(session, "choose", "target", "whom")
    expected = parse_network(TALK.encode(), "talk.csv", source="who", target="whom")
    assert (session.error, session.edits["network"]) == ("", expected)
