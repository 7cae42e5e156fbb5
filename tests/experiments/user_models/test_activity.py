"""The report on what a user's code did."""

import os
import subprocess
from collections import Counter

import pytest
from helpers import POPPER, SMALL, popper

from popper_model import Insider, PopperModel, simulate, stage
from popper_model.dashboard.history.timeline import Timeline
from popper_model.dashboard.run_description import RunDescription
from popper_model.experiments.simulation import run_and_report
from popper_model.experiments.user_models import activity
from popper_model.experiments.user_models.activity import SAME_AS_STOCK
from popper_model.experiments.user_models.model_spec import spec_of

MIXED = SMALL | {"initial_outsider_fraction": 0.2}
ANSWERS = []


class Careful(Insider):
    def tolerates_circle(self):
        ANSWERS.append(self.is_calm or self.half(self.circle.outsiders) < 2)
        return ANSWERS[-1]

    def sides_with_radicals(self, outsider_fraction):
        return 0

    @property
    def is_calm(self):
        return self.circle.outsiders == 0 and self.model.steps > 99 and self.rest()

    @staticmethod
    def half(number):
        return number / 2

    def rest(self):
        return True

    def explain(self):
        return "Only the inspector asks."


class Late(PopperModel):
    @stage(after="review")
    def act(self):
        if self.steps == 3:
            self.insiders.set("tolerance", 0.9)


def report(model, steps=4):
    return run_and_report(spec_of(model), steps, 1, MIXED)


def test_it_counts_each_method_and_changes_no_run():
    ANSWERS.clear()
    members = dict(vars(Careful))
    done, lines = report(Careful)
    asked, yes = len(ANSWERS), sum(ANSWERS)
    assert lines == [
        f"Careful.sides_with_radicals was asked {yes:,} times, and always said no.",
        "Careful.rest never ran.",
        f"Careful.tolerates_circle was asked {asked:,} times, and said yes {yes:,} times.",
        f"Careful.is_calm ran {asked:,} times.",
        f"Careful.half ran {asked:,} times.",
    ]
    assert all(vars(Careful)[name] is members[name] for name in members)
    assert done.rows.equals(simulate("mesa", 4, 1, model=Careful, **MIXED))


def test_counting_stops_for_a_very_frequent_method(monkeypatch):
    monkeypatch.setattr(activity, "_MOST_CALLS", 10)
    assert "Careful.half ran at least 10 times." in report(Careful)[1]


def test_a_run_is_the_stock_run_until_it_differs_and_a_default_is_a_change():
    assert report(Late, 2)[1] == [SAME_AS_STOCK, "Late.act ran 2 times."]
    assert report(Late, 3)[1] == ["Late.act ran 3 times."]
    assert report(type("Narrow", (PopperModel,), {"min_tolerance": 0.1}))[1] == []


def test_the_page_reports_up_to_the_step_that_it_shows():
    timeline = Timeline(RunDescription(spec_of(Late), MIXED, 1))
    timeline.run_to(4)
    assert timeline.messages["activity"] == [("Late.act ran 4 times.", False)]
    timeline.go_to(1)
    timeline.next_stage()
    assert timeline.messages["activity"] == [(SAME_AS_STOCK, True), ("Late.act ran once.", False)]


SLIP = """from popper_model import Insider
class Mine(Insider):
    def tolerates_circle(self):
        print("asked")
"""


@pytest.mark.slow
def test_the_commands_put_warnings_first_and_prints_where_they_are_sent(tmp_path):
    (tmp_path / "mine.py").write_text(SLIP)
    (tmp_path / "s.toml").write_text("steps = 2\nreplicates = 2\n[parameters]\nn_agents = 60")
    printed = popper("run", "s.toml", "--model", "mine.py", cwd=tmp_path).stdout
    assert printed.index("always said no") < printed.index("Outcome:")
    sweep = [*POPPER, "sweep", "s.toml", "--model", "mine.py", "--out", "out", "--workers", "2"]
    options = {"cwd": tmp_path, "stdout": subprocess.PIPE, "text": True, "check": True}
    with_bar = os.environ | {"FORCE_COLOR": "1", "TTY_COMPATIBLE": "1"}
    assert "asked" in subprocess.run([*sweep[:-1], "1"], env=with_bar, **options).stdout
    again = subprocess.run(sweep, stderr=subprocess.STDOUT, **options).stdout
    assert again.index("asked") < again.index("return missing") < again.index("Outcomes:")


def test_a_number_in_place_of_an_empty_value_is_a_change():
    class Empties(PopperModel):
        def take_census(self):
            return super().take_census()._replace(total_tolerance=float("nan"))

    assert SAME_AS_STOCK not in report(Empties)[1]


def test_counting_stops_when_it_reaches_the_limit(monkeypatch):
    monkeypatch.setattr(activity, "_MOST_CALLS", 5)
    method, counted = vars(Late)["act"], activity.Activity(spec_of(Late), 1, MIXED)
    for calls, is_counted in ((4, True), (5, False)):
        with counted.counting(Counter({method: calls})):
            assert (vars(Late)["act"] is not method) == is_counted


def test_values_that_are_empty_in_both_runs_are_no_change():
    nobody_else = SMALL | {"initial_outsider_fraction": 0}
    done, lines = run_and_report(spec_of(Late), 2, 1, nobody_else)
    assert done.rows.segregation.isna().all()
    assert SAME_AS_STOCK in lines


def test_init_is_counted_and_other_special_methods_are_not():
    class Named(PopperModel):
        def __init__(self, **kwargs):
            super().__init__(**kwargs)

        def __repr__(self):
            return "A society"

    said = " ".join(report(Named)[1])
    assert ("Named.__init__ ran" in said, "__repr__" in said) == (True, False)


def test_a_decision_that_only_super_asks_is_said_to_have_run():
    class Parent(Insider):
        def tolerates_circle(self):
            return 0.5

    class Child(Parent):
        def tolerates_circle(self):
            ANSWERS.append(super().tolerates_circle())
            return True

    ANSWERS.clear()
    lines = report(Child)[1]
    assert f"Parent.tolerates_circle ran {len(ANSWERS):,} times." in lines
