import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import SMALL, popper

from popper_model import Parameter, PopperModel, Scenario, column, sweep
from popper_model.experiments.analysis import sensitivity
from popper_model.experiments.analysis.sensitivity import SensitivityWarning

AXES = {
    "tolerance_range": {"low": 0.1, "high": 1.0},
    "assimilation_delay": {"low": 0, "high": 3},
    "reconcile": [True, False],
}


SOBOL = Scenario(design="sobol", samples=8, steps=10, seed=1, parameters=SMALL, sweep=AXES)


pytestmark = pytest.mark.filterwarnings(
    "ignore::popper_model.experiments.analysis.sensitivity.SensitivityWarning"
)


class Ishigami(PopperModel):
    x1 = Parameter(0.0, (-4, 4))
    x2 = Parameter(0.0, (-4, 4))
    x3 = Parameter(0.0, (-4, 4))
    unread = Parameter(0.0, (0, 1))

    @column
    def y(self):
        return math.sin(self.x1) * (1 + 0.1 * self.x3**4) + 7 * math.sin(self.x2) ** 2

    @column
    def noise(self):
        return self.rng.normal()


@pytest.fixture(scope="module")
def ishigami(tmp_path_factory):
    axes = {name: {"low": -math.pi, "high": math.pi} for name in ("x1", "x2", "x3")}
    axes["unread"] = {"low": 0, "high": 1}
    tiny = {"n_agents": 10, "mean_degree": 1}
    scenario = replace(
        SOBOL, model=Ishigami, engine=None, samples=512, steps=0, parameters=tiny, sweep=axes
    )
    results = sweep(scenario, tmp_path_factory.mktemp("ishigami"))
    return results, pd.read_csv(results.folder / "sensitivity.csv").set_index(
        ["output", "parameter"]
    )


def within_errors(table, index, expected):
    """Four standard errors, which a 95% interval spans about twice."""
    return (abs(table[index] - expected) <= table[f"{index}_high"] - table[f"{index}_low"]).all()


@pytest.mark.slow
@pytest.mark.long
def test_ishigamis_indices_are_the_known_ones(ishigami):
    alone = np.array([(1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 7**2 / 8, 0, 0, 0])
    together = 0.1**2 * math.pi**8 * 8 / 225
    variance = alone.sum() + together
    table = ishigami[1].loc["y"]
    assert list(table.index) == ["x1", "x2", "x3", "unread", "chance"]
    assert within_errors(table, "first", alone / variance)
    assert within_errors(table, "total", (alone + together * np.array([1, 0, 1, 0, 0])) / variance)
    assert (table.total_high - table.total_low).max() < 0.3


@pytest.mark.slow
@pytest.mark.long
def test_salib_finds_the_same_indices_and_intervals_in_the_same_runs(ishigami):
    from SALib.analyze import sobol

    results, table = ishigami[0], ishigami[1].loc["y"]
    blocks = results.runs.y.to_numpy().reshape(512, -1)
    ordered = np.column_stack([blocks[:, 0], blocks[:, 2:], blocks[:, 1]]).ravel()
    problem = {"num_vars": 5, "names": list(table.index)}
    theirs = sobol.analyze(problem, ordered, calc_second_order=False, num_resamples=2000, seed=1)
    assert list(table["first"]) == pytest.approx(theirs["S1"], abs=1e-3)
    assert list(table.total) == pytest.approx(theirs["ST"], abs=1e-9)
    # The reach of an interval from 500 resamples has a relative standard error of about 4%.
    assert list((table.total_high - table.total_low) / 2) == pytest.approx(
        theirs["ST_conf"], rel=0.16
    )


@pytest.mark.slow
@pytest.mark.long
def test_noise_is_booked_to_chance_and_to_no_parameter(ishigami):
    table = ishigami[1].loc["noise"]
    assert within_errors(table.loc[["chance"]], "total", 1)
    assert (table.drop("chance") == 0).all().all()


@pytest.mark.slow
@pytest.mark.long
def test_a_constant_output_and_too_few_samples_are_told(ishigami, tmp_path):
    assert "outsider_dominance" not in ishigami[1].index
    assert ishigami[1].notna().all().all()
    with pytest.warns(SensitivityWarning) as told:
        sweep(SOBOL, tmp_path, workers=1)
    messages = " ".join(str(each.message) for each in told)
    assert "outsider_dominance has no indices: it is constant" in messages
    assert "8 samples are too few" in messages


def test_failed_runs_leave_no_indices(tmp_path):
    class Brittle(Ishigami):
        @column
        def root(self):
            return math.sqrt(self.x1)

    scenario = replace(SOBOL, model=Brittle, engine=None, steps=0, sweep={"x1": [-1, 1]})
    with pytest.warns(UserWarning, match="runs failed") as told:
        sweep(scenario, tmp_path, workers=1)
    assert "There are no indices" in str(told[-1].message)
    assert not (tmp_path / "sensitivity.csv").exists()


def test_the_command_ends_with_the_ranking(tmp_path):
    replace(SOBOL, engine="theory", sweep=dict(list(AXES.items())[:2])).save(tmp_path / "s.toml")
    lines = popper(
        "sweep", "s.toml", "--out", "run:1", "--workers", 1, cwd=tmp_path
    ).stdout.splitlines()
    assert lines[-4].startswith("What decides segregation")
    assert [line.split()[0] for line in lines[-3:]] == [*list(AXES)[:2], "chance"]


def test_a_resample_gives_scipys_indices_for_the_samples_that_it_drew():
    runs = np.random.default_rng(0).normal(3, 2, (2, 16, 5))
    drawn = np.random.default_rng(7).integers(16, size=16)
    found = sensitivity._resampled_indices(runs, seed=7)[0]
    np.testing.assert_allclose(found, sensitivity._indices(runs[:, drawn]))


def test_a_total_is_marked_if_its_interval_reaches_that_of_chance():
    rows = [("a", 0.5, 0.21, 0.6), ("b", 0.3, 0.2, 0.4), ("chance", 0.1, 0.0, 0.2)]
    table = pd.DataFrame(rows, columns=["parameter", "total", "total_low", "total_high"])
    lines = sensitivity.ranking(table.assign(output="y"))[1:]
    assert ["not clearly above" in line for line in lines] == [False, True, False]
