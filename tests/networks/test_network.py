"""The value that the engines take."""

import pytest
from network_texts import read

from popper_model import InputError, Scenario
from popper_model.networks.network import Network

PLAIN = Network.from_pairs([("Ada", "Ben"), ("Ben", "Cai"), ("Ben", "Ada")], "class")
TABLE = {"name": "class", "people": 3, "links": "0 1\n1 2\n"}


def test_people_are_numbered_as_they_appear():
    assert (PLAIN.labels, PLAIN.pairs()) == (("Ada", "Ben", "Cai"), [(0, 1), (1, 2)])


def test_a_network_without_outsiders_keeps_its_released_fingerprint():
    assert (PLAIN.fingerprint, PLAIN.as_dict()) == ("7807c7dd2023", TABLE)


def test_outsiders_tolerances_and_placement_tell_networks_apart_and_labels_do_not():
    more = [
        {},
        {"outsiders": ""},
        {"outsiders": "1"},
        {"outsiders": "2"},
        {"tolerances": "0.1 - 1"},
    ]
    more += [{"tolerances": "0.1 0 1"}, {"outsiders": "1", "placement": "random"}]
    networks = [Network.from_dict(TABLE | each) for each in more]
    assert len(set(networks)) == len({each.fingerprint for each in networks}) == len(more)
    assert (networks[0], hash(networks[0]), networks[0].labels) == (PLAIN, hash(PLAIN), ())


def test_a_saved_scenario_carries_who_is_who_and_no_names(tmp_path):
    survey = "name,origin,t,friend1,friend2\nAda,here,0.1,Ben,Cai\nBen,abroad,,,\nCai,here,1,,\n"
    network = read(survey, outsiders="origin=abroad", tolerance="t", placement="random")
    Scenario(parameters={"network": network}).save(tmp_path / "saved.toml")
    loaded = Scenario.load(tmp_path / "saved.toml").parameters["network"]
    assert (loaded.outsiders, loaded.tolerances) == ((1,), (0.1, None, 1.0))
    assert (loaded, loaded.fingerprint) == (network, network.fingerprint)
    saved = (tmp_path / "saved.toml").read_text()
    assert [word for word in ("Ada", "Ben", "origin", "abroad") if word in saved] == []


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"outsiders": "3"}, "from 0 to 2"),
        ({"tolerances": "0.1 0.2"}, "for each of its 3 people"),
        ({"tolerances": "0.1 0.2 -1"}, "at least 0"),
        ({"placement": "random"}, "needs outsiders"),
        ({"links": "0 1 2"}, "two people's numbers"),
        ({"labels": "a b c"}, "Unknown key"),
    ],
)
def test_a_carried_network_is_checked(more, message):
    with pytest.raises(InputError, match=message):
        Network.from_dict(TABLE | more)
