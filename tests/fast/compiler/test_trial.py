"""The trial refuses a wrong translation, lets a right one pass, and is held once."""

import re
from dataclasses import replace

import pytest
import random_programs
from both_engines import STILL

from popper_model import InputError, Scenario, simulate, sweep
from popper_model.experiments.user_models.model_spec import spec_of
from popper_model.extending import syntax
from popper_model.fast.compiler import trial
from popper_model.fast.compiler.trial import compiled_side, notes

pytestmark = pytest.mark.filterwarnings("ignore::popper_model.inputs.user_code.ModelWarning")

MODEL = """
class Parent(Insider):
    def __init__(self, *args):
        super().__init__(*args)
        self.__level = 1
    def sides_with_radicals(self, f):
        return self.circle.outsiders

class Mine(PopperModel):
    insider_class = Parent
    strength = Parameter(0.0, (0, 1))
    new = 0

    def replicate(self):
        known = [each.unique_id for each in self.agents]
        super().replicate()
        self.new = len([each for each in self.outsiders if each.unique_id not in known])

    def interact(self):
        old = self.fitness
        super().interact()
        self.fitness = self.fitness._replace(insiders=(old.insiders + self.fitness.insiders) / 2)

    @hook("assimilation")
    def tidy(self, outsider, insider):
        outsider.remove()

    @stage(after="review")
    def drift(self):
        if self.strength:
            self.insiders.set("tolerance", 0.625)

    @column
    def share(self):
        return round((3 + 2 * self.steps) / 20, 1)

    @column
    def yeses(self):
        return sum(each.sides_with_radicals(0) for each in self.insiders) * (self.word == "tacit")

    @property
    def word(self):
        return Stance.TACIT
"""
# Each fault is a change to the translated source, and what the refusal must say about it.
FAULTS = {
    "a saved value is live": (
        r"item_at\(w, v_old, 0\)",
        "numbers(w)[NUMBERS_OF_FITNESS]",
        r"line 31: .*Mine.interact.*self.fitness is \[.*\] in Python, and \[.*\] when compiled",
    ),
    "an id is a seat": (
        r"id_of\(w, v_each\)",
        "(1.0 * seat(w, v_each))",
        r"Mine.replicate.*new is",
    ),
    "a person is a seat": (
        r"remove\(w, v_outsider\)",
        "remove(w, v_insider)",
        r"Mine.tidy.*the list of people is",
    ),
    "round scales": (
        r"rounded\((.*), 10.0\)",
        r"(np.rint(\1 * 10) / 10)",
        r"Mine.share.*its result is 0.1 in Python, and 0.2 when compiled",
    ),
    "a member is not its word": (r"are_equal\((rule_\d+\(w, v_self\)), ", r"(\1 == ", "Mine.yeses"),
    "a decision is a count": (
        r"yes_or_no\(w, (.*), \d+, \d+, \d+\)",
        r"\1",
        "yeses.*result is",
    ),
    "a rule that is off by default": (r"0\.625", "0.5", "Mine.drift.*0.625 in Python, and 0.5"),
    "an error of its own": (r"\(0\.625\)", "divide(w, 1.0, 0.0, 0)", "only its compiled code"),
}


def hold(model, program=None):
    spec = spec_of(model)
    return trial.hold_trial(program or spec.program(), model, spec.settings)["warnings"]


@pytest.mark.slow
@pytest.mark.long
@pytest.mark.parametrize("fault", FAULTS)
def test_it_catches_a_fault_that_is_put_back(load, fault):
    model, (right, wrong, message) = load(MODEL), FAULTS[fault]
    program = spec_of(model).program()
    assert hold(model, program) == []
    wrong = wrong.replace("NUMBERS_OF_FITNESS", str(program.numbers["fitness.insiders"]))
    spoiled, count = re.subn(right, wrong, program.source)
    assert count
    with pytest.raises(InputError, match=message):
        hold(model, replace(program, source=spoiled))


ONE_RULE = "class Mine(Still):\n    @column\n    def value(self):\n        return {}"


def test_it_catches_old_code_and_an_error_that_only_python_raises(load):
    old = spec_of(load(ONE_RULE.format(1))).program()
    with pytest.raises(InputError, match=r"line 14: .*Mine.value.* is 2 in Python, and 1 when"):
        hold(load(ONE_RULE.format(2)), old)
    with pytest.raises(InputError, match=r"line 16, in value: TypeError.*Python raises in a trial"):
        hold(load(ONE_RULE.format("1 + None")), old)


def test_a_refusal_comes_before_any_run_of_any_tool(load, monkeypatch, tmp_path):
    monkeypatch.setattr(syntax, "_spell_out_private_names", lambda node, owner: None)
    model = load("""
    class Mine(Still):
        def __init__(self, **kwargs):
            self.__level = 1
            super().__init__(**kwargs)
    """)
    message = r"self.__level is no value in Python, and 1 when compiled"
    with pytest.raises(InputError, match=message):
        simulate("fast", 1, model=model)
    with pytest.raises(InputError, match=message):
        sweep(Scenario(model=model, engine="fast"), tmp_path / "out", workers=1)
    assert not (tmp_path / "out").exists()


RIGHT = """
class Mine(PopperModel):
    @stage(after="review")
    def act(self):
        for each in self.insiders:
            friends, total = each.acquaintances(), 0
            for friend in friends:
                total = total / 3 + friend.unique_id
            best = max(friends, key=lambda friend: friend.is_outsider, default=each)
            each.tolerance = (total + best.unique_id + self.random.choice(friends + [each]).pos) % 1
        {}
"""


@pytest.mark.long
@pytest.mark.slow
@pytest.mark.parametrize(
    "ending",
    ["pass", "while len(self.insiders) < 100: pass", "self.random.sample(list(self.agents), 100)"],
)
def test_it_does_not_refuse_the_order_of_friends_or_what_needs_a_larger_society(load, ending):
    assert len(simulate("fast", 2, 1, model=load(RIGHT.format(ending)), n_agents=300)) == 3


def test_people_arrive_leave_and_assimilate_in_it_and_the_herd_is_set_off(load, monkeypatch):
    sides, model = [], load(ONE_RULE.format(1).replace("Still", "PopperModel"))
    monkeypatch.setattr(trial, "compare", lambda python, compiled, model: sides.append(python))
    hold(model)
    for side in sides[:2]:
        rows = [set(n.values["the list of people"]) for n in side.notes if n.function == "record"]
        came, went = rows[-1] - rows[0], rows[0] - rows[-1]
        assert any(each.startswith("outsider") for each in came)
        assert any(each.startswith("insider") for each in went)
        assert any(each.replace("outsider", "insider") in came for each in went)
        assert "follow_herd" in [note.function for note in side.notes]


@pytest.mark.slow
@pytest.mark.long
def test_it_is_held_once_for_a_version_and_changes_no_run(load, monkeypatch, tmp_path):
    held, run = [], compiled_side.run_compiled
    monkeypatch.setattr(trial.machine_code, "folder", lambda: tmp_path)
    monkeypatch.setattr(trial, "run_compiled", lambda *given: held.append(1) or run(*given))

    def rows(value):
        return simulate("fast", 3, 1, model=load(ONE_RULE.format(value)), **STILL)

    first, count = rows("self.random.random()"), len(held)
    assert rows("self.random.random()").equals(first)
    assert len(held) == count > 0
    for file in tmp_path.glob("*.json"):
        file.write_text("[")
    assert rows("self.random.random()").equals(first)
    assert len(held) == 2 * count
    rows("self.random.random( ) + 0")
    assert len(held) == 3 * count


@pytest.mark.slow
@pytest.mark.long
@pytest.mark.filterwarnings("ignore::SyntaxWarning")
@pytest.mark.parametrize("seed", range(2))
def test_random_whole_programs(seed, tmp_path, monkeypatch):
    sides, compare = [], trial.compare
    monkeypatch.setattr(trial, "compare", lambda *given: sides.append(given[0]) or compare(*given))
    random_programs.try_program(seed, tmp_path)
    assert all(len(side.notes) > 300 for side in sides)  # it has not ended at once


@pytest.mark.parametrize(("python_notes", "compiled_error"), [(0, ValueError()), (1, None)])
def test_an_error_must_come_at_the_same_point_on_both_sides(python_notes, compiled_error):
    note = notes.Note("step", {})
    python = notes.Side([note] * python_notes, ValueError())
    with pytest.raises(InputError, match="would not raise it"):
        notes.compare(python, notes.Side([note], compiled_error), Scenario)
    notes.compare(notes.Side([note], ValueError()), notes.Side([note], ValueError()), Scenario)
