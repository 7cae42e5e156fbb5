"""Real groups and measured tolerances, in each engine and tool."""

import base64

import networkx as nx
import pytest
from helpers import popper

from popper_model import InputError, PopperModel, Scenario, hook, read_network, simulate, sweep
from popper_model.dashboard.feed import Feed
from popper_model.dashboard.state.session import Session

KARATE = read_network(nx.karate_club_graph(), outsiders="club=Officer")


LINKS = "from,to\nAnnika,Bertil\nBertil,Cecily\nCecily,Dorian\nDorian,Annika\n"


ROSTER = """name,origin,tolerance,hobby
Annika,here,0.9,chess
Bertil,abroad,,chess
Cecily,here,0.7,darts
Dorian,abroad,,darts
Elinor,here,0.2,chess
"""


CHOICES = {"outsiders": "origin=abroad", "tolerance": "tolerance"}


class Halved(PopperModel):
    @hook("tolerance")
    def halve(self, tolerance):
        return tolerance / 2


ENGINES = [("mesa", None), ("fast", None), ("mesa", Halved), ("fast", Halved)]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "links.csv").write_text(LINKS)
    (tmp_path / "roster.csv").write_text(ROSTER)
    return tmp_path


@pytest.mark.parametrize("engine", ["mesa", "fast"])
def test_the_real_split_has_its_real_assortativity_and_a_random_one_has_none(engine):
    def start(network, seed):
        return simulate(engine, 0, seed, network=network, min_tolerance=1).iloc[0]

    expected = nx.attribute_assortativity_coefficient(nx.karate_club_graph(), "club")
    assert start(KARATE, 1).segregation == pytest.approx(expected)
    scattered = [start(KARATE.with_placement("random"), seed) for seed in range(20)]
    assert {row.outsider_fraction for row in scattered} == {0.5}
    assert max(row.segregation for row in scattered) < expected / 2


@pytest.mark.parametrize(("engine", "model"), ENGINES)
def test_founders_have_their_measured_tolerances(folder, engine, model):
    network = read_network(folder / "links.csv", people=folder / "roster.csv", **CHOICES)
    row = simulate(engine, 0, 1, model=model, network=network).iloc[0]
    assert (row.population, row.outsider_fraction) == (5, 0.4)
    assert row.mean_tolerance == pytest.approx(0.6)


def test_agent_data_carry_the_files_ids_and_a_saved_scenario_does_not(folder):
    text = (
        'steps = 0\n[parameters]\ncollect_agents = true\n[parameters.network]\nfile = "links.csv"\n'
    )
    (folder / "s.toml").write_text(text + 'people = "roster.csv"\noutsiders = "origin=abroad"')
    results = sweep(folder / "s.toml", folder / "out", workers=1)
    assert set(results.agents.query("group == 'outsider'").file_id) == {"Bertil", "Dorian"}
    graph = PopperModel(**results.scenario.given()).to_networkx()
    assert "Elinor" in dict(graph.nodes(data="file_id")).values()
    for name in ("scenario.toml", "record.json", "runs.csv"):
        saved = (folder / "out" / name).read_text()
        assert not any(word in saved for word in ("Bertil", "chess", "abroad"))


def test_a_sweep_compares_the_real_placement_with_a_random_one(tmp_path):
    control = {"network": {"placement": "random"}}
    keys = {"steps": 0, "seed": 1, "replicates": 10, "parameters": {"network": KARATE}}
    row = sweep(Scenario(control=control, **keys), tmp_path, workers=1).comparison.set_index(
        "output"
    )
    assert row.difference["outsider_fraction"] == 0
    assert row.difference_high["radical_fraction"] < 0
    assert Scenario.load(tmp_path / "scenario.toml").control == control
    with pytest.raises(InputError, match="in the control"):
        Scenario(control=control)


@pytest.mark.slow
def test_the_flags(folder):
    flags = ["--network-people", "roster.csv", "--network-outsiders", "origin=abroad"]
    done = popper("run", "--network", "links.csv", *flags, "--steps", 0, cwd=folder)
    assert "5 people and 4 links; 2 outsiders" in done.stdout


def test_the_page_offers_menus_and_shows_no_names():
    session = Session()
    for action, name, text in (("load_network", "l.csv", LINKS), ("load_roster", "r.csv", ROSTER)):
        session.act(action, name, base64.b64encode(text.encode()).decode())
    assert "origin=abroad" in {m["name"]: m for m in session.upload.menus()}["outsiders"]["options"]
    for action in [*(("choose", *choice) for choice in CHOICES.items()), ("reset",)]:
        session.act(*action)
    session.act("save_scenario")
    assert (session.error, len(session.timeline.model.outsiders)) == ("", 2)
    page = Feed(session).answer("look", [0], ())
    assert "5 people and 4 links" in page
    assert not any(name in page for name in ("Annika", "Bertil", "Elinor"))
    session.act("choose", "people", "roster.csv")
    assert "Unknown choice" in session.error
