"""The tables of a sweep keep a user's names and words."""

import pandas as pd
import pytest
from helpers import SMALL

from popper_model import (
    InputError,
    Insider,
    Parameter,
    PopperModel,
    Scenario,
    column,
    load_results,
    sweep,
)

pytestmark = pytest.mark.filterwarnings("ignore:Nothing reads")


TINY = {"steps": 1, "seed": 1, "parameters": SMALL}


WORDS = ["None", "+10%", "007", "NA", "True"]


class Wordy(PopperModel):
    policy = Parameter("None", WORDS)
    antagonism = Parameter(0.1, (0, 1))
    tolerance_mean = Parameter(0.1, (0, 1))
    output = Parameter(0.1, (0, 1))
    control = Parameter(0.1, (0, 1))

    @column
    def mutualism(self):
        return 7

    @column
    def said(self):
        return self.policy


def test_words_stay_as_they_were_written(tmp_path):
    results = sweep(Scenario(model=Wordy, **TINY, sweep={"policy": WORDS}), tmp_path, workers=1)
    assert list(results.runs.policy) == list(results.runs.said) == WORDS
    assert list(results.summary.policy) == WORDS
    assert "'+10%" in (tmp_path / "runs.csv").read_text()
    (tmp_path / "journal.jsonl").unlink()
    assert list(load_results(tmp_path).runs.policy) == WORDS


@pytest.mark.parametrize("design", ["grid", "one_at_a_time"])
def test_a_parameter_may_have_the_name_of_a_result(design, tmp_path):
    swept = {name: [0.2, 0.4] for name in ("antagonism", "tolerance_mean", "output")}
    keys = TINY | {"design": design, "sweep": swept, "control": {"control": 0}}
    results = sweep(Scenario(model=Wordy, **keys), tmp_path, workers=1, series=True)
    assert {0.2, 0.4} <= set(results.summary.antagonism_parameter)
    assert set(results.summary.antagonism) == {0}
    for table in (results.runs, results.series, results.comparison):
        assert {0.2, 0.4} <= set(table.antagonism) & set(table.tolerance_mean)
    assert {0.2, 0.4} <= set(results.comparison.output_parameter)
    assert {"mutualism", "mutualism_column"} <= set(results.comparison.output)


def test_steps_can_be_swept(tmp_path):
    scenario = Scenario(engine="theory", sweep={"steps": [5, 80]})
    results = sweep(scenario, tmp_path, workers=1)
    assert list(results.runs.last_step) == list(results.summary.steps) == [5, 80]
    assert list(results.summary.too_short) == [1, 0]
    assert Scenario.load(tmp_path / "scenario.toml").sweep == scenario.sweep


def test_a_sweep_stores_each_person_at_each_step(tmp_path):
    class Doubled(Insider):
        @column
        def double(self):
            return 2 * self.tolerance

    keys = TINY | {"parameters": SMALL | {"collect_agents": True}, "sweep": {"homophily": [0, 0.5]}}
    results = sweep(Scenario(model=Doubled, **keys), tmp_path, workers=1)
    people = load_results(tmp_path).agents.query("step == 1")
    assert list(people.groupby("homophily").person.nunique()) == list(results.runs.population)
    assert people.double.equals(2 * people.tolerance)


def test_identical_rows_of_a_table_get_their_own_seeds_and_remarks_are_left_out(tmp_path):
    (tmp_path / "t.csv").write_text("homophily,Remarks\n0.1,first try\n0.2\n0.1,\n")
    scenario = Scenario(seed=1, sweep=tmp_path / "t.csv")
    seeds = [scenario.run_seed(row, 0) for row in range(3)]
    assert (scenario.sweep, len(set(seeds))) == ({"homophily": (0.1, 0.2, 0.1)}, 3)
    assert seeds[0] == Scenario(seed=1, sweep={"homophily": [0.1]}).run_seed(0, 0)
    assert Scenario(sweep=pd.DataFrame({"homophily": [0.1], "Notes": [None]})).varied == [
        "homophily"
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("homophily,Remarks\n0,1\n", "bare number as its remark"),
        ("homophily,tolerance\n0.1,0.3\n", "Unknown column 'tolerance'"),
    ],
)
def test_values_are_never_taken_for_remarks(text, message, tmp_path):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        Scenario(sweep=tmp_path / "t.csv")
