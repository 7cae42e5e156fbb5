import networkx as nx
import numpy as np
import pytest
from helpers import ROOT

from popper_model import InputError, Scenario

TEXT = """\
# Zoë's sweep
steps = 20
seed = 1
replicates = 2

[parameters]
n_agents = 100

[[changes]]
step = 5
homophily = 0.5

[sweep]
tolerance_range = { start = 0.1, stop = 0.7, count = 4 }
assimilation_rate = [0.01, 0.1]
"""


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "s.toml").write_bytes(text.encode(encoding))
    return Scenario.load(tmp_path / "s.toml")


def test_a_file_means_its_grid(tmp_path):
    scenario = load(tmp_path, TEXT)
    assert (scenario.engine, scenario.n_runs) == ("fast", 16)
    assert scenario.sweep["tolerance_range"] == (0.1, 0.3, 0.5, 0.7)
    assert scenario.swept(3) == {"tolerance_range": 0.3, "assimilation_rate": 0.1}
    assert scenario.setting(3).entering(5).homophily == 0.5


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_notepad_makes_no_difference(tmp_path, encoding):
    assert load(tmp_path, TEXT.replace("\n", "\r\n"), encoding) == load(tmp_path, TEXT)


def test_saving_keeps_everything_even_a_graph(tmp_path):
    scenario = Scenario(
        steps=0,
        seed=0,
        parameters={"network": nx.path_graph(4), "changes": [{"step": 3, "herd_threshold": 0.4}]},
        sweep={"assimilation_rate": np.linspace(0, 0.1, 3), "reconcile": [True, False]},
    )
    scenario.save(tmp_path / "s.toml")
    assert (tmp_path / "s.toml").read_text().startswith("format = 1\n")
    assert Scenario.load(tmp_path / "s.toml") == scenario


def test_a_network_file_is_found_beside_the_scenario(tmp_path):
    (tmp_path / "class.txt").write_text("1 2\n2 3\n")
    assert load(tmp_path, '[parameters]\nnetwork = "class.txt"').setting().n_agents == 3


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("steps", "stpes", "Unknown key 'stpes'. Did you mean 'steps'"),
        ("n_agents", "n_agent", "Did you mean 'n_agents'"),
        ("start = 0.1", "start = 0,1", "line 14.*decimal point"),
        ("[0.01, 0.1]", "[0,01, 0,1]", "line 15.*decimal point"),
        ("[0.01, 0.1]", "[0,1, 0,5]", "line 15.*decimal point"),
        (
            "[0.01, 0.1]",
            "[0.01, 1.1]",
            r"assimilation_rate in \[sweep\] must be a number from 0 to 1",
        ),
        ("[0.01, 0.1]", "[0.1, 0.1]", "none twice"),
        ("[0.01, 0.1]", "[]", "at least one value"),
        ("[0.01, 0.1]", "0.1", "must be a list"),
        (", count = 4", "", "count of tolerance_range"),
        (
            "assimilation_rate = [0.01, 0.1]",
            "mean_degree = [10, 100]",
            "mean_degree = 100.0: n_agents",
        ),
        ("assimilation_rate = [0.01, 0.1]", "n_agents = [100]", "under both"),
        ("n_agents = 100", "steps = 100", "Put steps at the top"),
        ("steps = 20", "mean_degree = 20", r"belongs under \[parameters\]"),
        ("steps = 20", "format = 2", "reads up to 1"),
        ("steps = 20", "engine = fast", "line 2.*quotation marks"),
        ("steps = 20", 'engine = "theory"', "does not model homophily"),
        ("replicates = 2", "replicates = 9000000", "limits are"),
        ("count = 4", "step = 0.2", "count of values"),
        (TEXT, "", "empty"),
    ],
)
def test_a_slip_is_reported_with_its_key_or_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, TEXT.replace(old, new))


def test_what_the_network_sets_cannot_be_swept():
    with pytest.raises(InputError, match="the network sets n_agents"):
        Scenario(parameters={"network": nx.path_graph(4)}, sweep={"n_agents": [100, 200]})


def test_a_runs_seed_survives_a_wider_or_reordered_grid():
    one = Scenario(seed=1, sweep={"homophily": [0.5], "max_growth": [1, 2]})
    other = Scenario(seed=1, sweep={"max_growth": [3, 1.0], "homophily": [0, 0.5]})
    assert one.run_seed(0, 7) == other.run_seed(3, 7)
    assert (
        len({other.run_seed(index, replicate) for index in range(4) for replicate in range(9)})
        == 36
    )


@pytest.mark.parametrize(
    "path", sorted((ROOT / "batch").glob("*.toml")), ids=lambda path: path.name
)
def test_the_ready_made_files_load(path):
    assert Scenario.load(path).seed == 1
