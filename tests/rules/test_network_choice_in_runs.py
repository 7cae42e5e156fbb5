"""Real groups and measured tolerances, in each engine and tool."""

import base64

import networkx as nx
import pytest
from helpers import has_mean, popper, started_session

from popper_model import InputError, PopperModel, Scenario, hook, read_network, simulate, sweep
from popper_model.dashboard.controls.actions import act
from popper_model.dashboard.feed import Feed
from popper_model.experiments.simulation import run_once
from popper_model.experiments.user_models.model_spec import spec_of
from popper_model.networks.network import NetworkWarning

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
    session = started_session()
    for action, name, text in (("load_network", "l.csv", LINKS), ("load_roster", "r.csv", ROSTER)):
        act(session, action, name, base64.b64encode(text.encode()).decode())
    assert "origin=abroad" in session.upload.offers["outsiders"]
    for action in [*(("choose", *choice) for choice in CHOICES.items()), ("reset",)]:
        act(session, *action)
    act(session, "save_scenario")
    assert (session.error, len(session.timeline.model.outsiders)) == ("", 2)
    page = Feed(session).answer("look", [0], ())
    assert "5 people and 4 links" in page
    assert not any(name in page for name in ("Annika", "Bertil", "Elinor"))
    act(session, "choose", "people", "roster.csv")
    assert "Unknown choice" in session.error


def measured_class(tolerances, **choices):
    """28 people in a ring, of whom every fourth is an outsider."""
    graph = nx.watts_strogatz_graph(28, 6, 0)
    for n, person in graph.nodes.items():
        person.update(new=n % 4 == 0, t="" if n % 4 == 0 else tolerances[n % 4 - 1])
    return read_network(graph, outsiders="new", tolerance="t", **choices)


@pytest.mark.parametrize(("engine", "model"), ENGINES)
def test_a_class_that_tolerates_everyone_has_no_radicals_if_newcomers_are_measured(engine, model):
    def radicals(newcomers):
        network = measured_class((2, 2, 2), newcomers=newcomers)
        return simulate(engine, 100, 1, model=model, network=network).radical_fraction.max()

    assert radicals("measured") == 0 < radicals("drawn")


def test_new_insiders_draw_each_measured_tolerance_as_often_as_it_was_measured():
    network = measured_class((1.1, 1.1, 1.7), newcomers="measured")
    model, drawn = PopperModel(network=network, random_seed=1, herd_threshold=1), {}
    for _ in range(300):
        model.step()
        drawn |= {each.unique_id: each.tolerance for each in model.insiders}
    assert set(drawn.values()) == {1.1, 1.7}
    assert has_mean(list(drawn.values()), 1.3)


def test_what_newcomers_draw_from_is_said_once_unless_it_was_chosen():
    with pytest.warns(NetworkWarning, match="New insiders draw") as said:
        network = measured_class((1, 1, 1))
    assert len(said) == 1
    assert network == measured_class((1, 1, 1), newcomers="drawn")
    assert network.fingerprint != network.with_newcomers("measured").fingerprint


def test_a_scenario_keeps_the_choice_of_newcomers(tmp_path):
    network = measured_class((1, 1, 1), newcomers="measured")
    Scenario(parameters={"network": network}).save(tmp_path / "s.toml")
    assert Scenario.load(tmp_path / "s.toml").setting().network.newcomers == "measured"


@pytest.mark.parametrize(("engine", "model"), ENGINES)
def test_those_who_remain_are_counted(engine, model):
    """In this step, each outsider who arrives takes the place of a founder."""
    values = {"network": measured_class((2, 2, 2), newcomers="measured"), "assimilation_rate": 0}
    values["changes"] = [{"step": 1, "influx": 0.25}]
    done = run_once(spec_of(model), engine, 1, 1, values)
    assert (
        done.remaining_founders == 28 - (round(28 * done.rows.outsider_fraction.iloc[1]) - 7) < 28
    )
