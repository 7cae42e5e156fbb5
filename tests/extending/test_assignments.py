"""A subclass is plain Python: its habits keep their runs, and its names cannot meet ours."""

import warnings

import pandas as pd
import pytest
from helpers import ROOT, SMALL, popper, started_session
from mesa import Agent, Model
from released_habits import HABITS, EverySecondRow, run_of

from popper_model import PopperModel, stage
from popper_model.dashboard.controls.actions import act

STORED = pd.read_csv(ROOT / "tests/release_2/habits.csv", index_col=["habit", "step"])


@pytest.mark.parametrize("name", HABITS)
def test_a_released_habit_keeps_its_run_and_a_doubtful_one_is_named(name):
    with warnings.catch_warnings(record=True, action="always") as caught:
        rows = run_of(name)
    pd.testing.assert_frame_equal(rows, STORED.loc[name], check_dtype=False, rtol=1e-12)
    said, expected = [str(each.message) for each in caught], HABITS[name][1]
    assert all(expected in each for each in said)
    assert bool(said) == bool(expected)


def test_no_private_name_of_ours_is_on_a_model_or_a_person():
    session = started_session()
    act(session, "stage")
    model, plain = session.timeline.shown, Model()
    mesas = {*dir(plain), *dir(Agent(plain)), "_abc_impl"}
    for thing in (model, *model.insiders, *model.outsiders):
        ours = set(dir(thing)) - mesas
        assert [name for name in ours if name.startswith("_") and not name.endswith("__")] == []


def test_the_page_needs_a_row_for_each_step():
    with warnings.catch_warnings(action="ignore"):
        session = started_session(EverySecondRow)
        act(session, "step")
    assert "recorded no row" in session.error


class Clashing(PopperModel):
    homophily = 0.6

    def __init__(self, **keywords):
        super().__init__(cost_benefit_ratio=0.2, **keywords)

    @stage(after="interact")
    def measure(self):
        self.assimilation_rate = 0.25


def test_the_page_names_the_stock_parameters_that_a_model_has_set():
    session = started_session(Clashing)
    assert session.timeline.messages["changed"].count(" to ") == 2
    act(session, "edit", "homophily", 0.3)
    act(session, "reset")
    act(session, "step")
    assert session.timeline.messages["changed"] == (
        "Clashing has set the stock parameters assimilation_rate to 0.25 and "
        "cost_benefit_ratio to 0.2."
    )
    assert not started_session().timeline.messages["changed"]


@pytest.mark.long
@pytest.mark.slow
@pytest.mark.parametrize("engine", ["mesa", "fast"])
def test_so_does_the_printout(engine, tmp_path):
    file = tmp_path / "mine.py"
    file.write_text(
        "from popper_model import *\nclass Mine(PopperModel):\n    homophily = 0.6\n"
        "    def step(self):\n        super().step()\n        self.min_tolerance = 0.25\n"
    )
    size = "--n-agents", SMALL["n_agents"], "--mean-degree", SMALL["mean_degree"]
    printed = popper("run", "--model", file, "--engine", engine, "--steps", 2, *size).stdout
    assert "Mine has set the stock parameters min_tolerance to 0.25 and homophily to 0.6" in printed
