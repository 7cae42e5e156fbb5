"""Where the engines could differ, they give one answer, or the user is told."""

import os
import sys
import warnings

import pytest
from both_engines import STILL, assert_same_on_both_engines
from helpers import SMALL, popper

from popper_model import InputError, Scenario, simulate, sweep
from popper_model.experiments.user_models.model_spec import spec_of
from popper_model.experiments.user_models.sets import about_order_of_sets
from popper_model.fast import numba_setup
from popper_model.fast.compiler import driver, trial

pytestmark = pytest.mark.slow

OWN_STEP = """
class Mine(PopperModel):
    def step(self):
        self.assimilate()
        self.replicate()
        self.interact()
        self.record()
    @column
    def rate(self):
        return self.assimilation_rate
"""


@pytest.mark.parametrize("engine", ["mesa", "fast"])
def test_an_own_step_keeps_the_changes(load, engine):
    changes = [{"step": 2, "assimilation_rate": 0.3}, {"step": 3, "influx": 0.5}]
    values = SMALL | {"changes": changes, "initial_outsider_fraction": 0.1}
    rows = simulate(engine, 3, 1, model=load(OWN_STEP), **values)
    assert rows.rate.tolist() == [0.1, 0.1, 0.3, 0.3]
    assert rows.outsider_fraction[3] > 0.3 > rows.outsider_fraction[2]


LATE = """
import statistics
class Own(Insider):
    trust = 0.1
class Mine(Still):
    insider_class = Own
    case = Parameter(0, (0, 9))
    result = 0
    @stage(after="review")
    def act(self):
        if self.steps < 8:
            return
        mixed = np.sqrt(0.5) if self.herd else 0.35
        if self.case == 1:
            self.result = 1 / (mixed - 0.35)
        elif self.case == 2:
            self.result = round(mixed, 1)
        elif self.case == 3:
            self.result = statistics.mean([self.rng.integers(1), self.rng.integers(1, 2)])
        elif self.case == 4:
            self.result = len(range(self.steps / 2))
        elif self.case == 5:
            chosen = self.outsiders.select(lambda each: each.unique_id < 9)
            leavers = list(chosen)
            for each in leavers:
                each.remove()
            self.result = len(chosen) + 10 * len(leavers)
        elif self.case == 6:
            for each in self.insiders:
                if self.steps == 1000:
                    each.trust = np.clip(each.trust, 0, 1)
                trusts = [other.trust for other in self.insiders if other.unique_id < each.pos]
                self.result += len(trusts) and sum(trusts) / len(trusts) < each.trust
    @column
    def value(self):
        return self.result
"""


@pytest.mark.filterwarnings("ignore")
def test_late_rules_agree_or_are_refused_with_their_line(load, monkeypatch):
    monkeypatch.setattr(trial, "_SECONDS_IN_ALL", 0)  # so that the run itself must notice
    model = load(LATE)
    for case in (2, 5, 6):
        assert assert_same_on_both_engines(model, 8, case=case).value[8] > 0 or case == 6
    for case, message in {1: "line 27.*NumPy's", 3: "line 31.*drops the fraction"}.items():
        with pytest.raises(InputError, match=message):
            simulate("fast", 8, 1, model=model, case=case, **STILL)
    with pytest.raises(TypeError, match=r"line 33.*integer"):
        simulate("fast", 8, 1, model=model, case=4, **STILL)


WHEN = """
class Mine(Still):
    when = Parameter(1000, (500, 5000), changeable=True)
    @column
    def value(self):
        if self.steps == self.when - 990:
            return 2
        return 1
"""


def test_the_trial_goes_on_to_late_lines_and_names_the_untried(load, monkeypatch, tmp_path):
    monkeypatch.setattr(trial.machine_code, "folder", lambda: tmp_path)
    with pytest.warns(UserWarning, match=r"has not reached mine.py, line 19\."):
        simulate("fast", 12, 1, model=load(WHEN), when=4000)
    with warnings.catch_warnings(action="error"):
        simulate("fast", 12, 1, model=load(WHEN))
        simulate("fast", 12, 1, model=load(WHEN), when=4000, changes={"step": 9, "when": 999})
    wrong = spec_of(load(WHEN.replace("return 2", "return 3"))).program()
    spec = spec_of(load(WHEN))
    with pytest.raises(InputError, match="is 2 in Python, and 3 when compiled"):
        trial.checked(wrong, spec.user_class, spec.settings, [({}, 12)])


@pytest.mark.filterwarnings("ignore")
def test_a_sweep_tries_only_its_two_ends(load, monkeypatch, tmp_path):
    tried = []
    monkeypatch.setattr(trial.machine_code, "folder", lambda: None)
    found = {"warnings": [], "lines": []}
    monkeypatch.setattr(trial, "try_as_asked", lambda *given: tried.append(given[3]) or found)
    keys = {"engine": "fast", "steps": 2, "sweep": {"when": [600, 700, 800]}}
    sweep(Scenario(model=load(WHEN), **keys), tmp_path / "out", workers=1)
    assert tried == [{"when": 600}, {"when": 800}]


FRIENDS = """
class Own(Insider):
    worry = 0.1
class Mine(PopperModel):
    insider_class = Own
    rule = Parameter("sum", ["sum", "draw", "each", "break", "enumerate", "counter"])
    @stage(after="review")
    def act(self):
        for each in self.insiders:
            friends = [other for other in each.acquaintances() if not other.is_outsider]
            if not friends:
                continue
            if self.rule == "sum":
                mean = sum(other.worry for other in friends) / len(friends)
                if each.stance == "radical" or mean > each.worry:
                    each.worry = np.clip(each.worry + 0.02, 0, 1)
            elif self.rule == "draw":
                self.random.choice(friends).worry += 1
            count = 0
            for place, other in enumerate(friends):
                count += 1
                if self.rule == "each" and self.random.random() < 0.2:
                    other.worry += 1
                if self.rule == "enumerate" and place < 2:
                    each.worry += other.tolerance
                if self.rule == "counter" and count == 1:
                    each.worry = other.tolerance
                if self.rule == "break":
                    other.worry += 1
                    break
"""


@pytest.mark.parametrize("rule", ["sum", "draw", "each", "break", "enumerate", "counter"])
def test_a_rule_that_depends_on_the_order_of_friends_is_named_and_no_other(load, rule):
    with warnings.catch_warnings(record=True, action="always") as said:
        simulate("fast", 12, 1, model=load(FRIENDS), rule=rule)
    accused = [each for each in said if "line 22: A rule depends on the order" in str(each.message)]
    assert bool(accused) == (rule in ("break", "enumerate", "counter"))


LOOPS = """
class Mine(Still):
    @column
    def value(self):
        kept, longest, total = [], [], 0
        for each in self.insiders:
            others = [other.unique_id for other in self.agents if other.unique_id > each.pos % 7]
            total += len(others) + len(list(self.agents))
            kept.append(others[each.pos % 5])
            if each.pos == 3:
                longest = others
            if each.pos == 5:
                found = others + [1]
        return total + sum(kept) + sum(longest) + sum(found)
"""


@pytest.mark.filterwarnings("ignore")
def test_a_list_made_in_a_loop_is_freed_unless_it_is_kept(load, monkeypatch):
    model = load(LOOPS.replace("== 3", "< 3").replace("== 5", "< 6"))
    assert_same_on_both_engines(model, 2)
    monkeypatch.setattr(driver, "_LARGEST_ARENA", driver._LEAST_ARENA)  # a twentieth of them all
    assert simulate("fast", 0, 1, model=model, n_agents=3000, max_growth=1).value[0] > 0


WORDS = """from popper_model import *
class Mine(PopperModel):
    @column
    def word(self):
        return " ".join({"sport", "music", "food", "films", "games", "books", "art"})
"""


def test_a_set_of_words_is_named_and_its_author_is_not_accused(tmp_path, monkeypatch):
    (tmp_path / "mine.py").write_text(WORDS)
    (tmp_path / "s.toml").write_text("steps = 1\nseed = 1")
    monkeypatch.setitem(os.environ, "PYTHONHASHSEED", "1")
    done = popper("sweep", "s.toml", "--model", "mine.py", "--out", "out", cwd=tmp_path)
    assert done.stderr.startswith("Note: mine.py, line 5: This takes the items of a set in order")
    monkeypatch.setitem(os.environ, "PYTHONHASHSEED", "2")
    assert "out: not confirmed" in popper("check", "out", "--model", "mine.py", cwd=tmp_path).stdout


@pytest.mark.parametrize(
    ("code", "is_named"),
    [
        ("self.random.choice(list(TOPICS))", True),
        ("[each for each in set(self.insiders) - {None}]", True),
        ("self.left = {a.stance for a in self.insiders}; self.left.pop()", True),
        ("self.random.choice(sorted(TOPICS))", False),
        ("sum(len(each) for each in TOPICS) + ('a' in TOPICS)", False),
        ("list({1, 2})", False),
    ],
)
def test_only_a_set_that_is_taken_in_order_is_named(load, code, is_named):
    model = load(f"TOPICS = {{'a', 'b'}}\nclass Mine(PopperModel):\n    def act(self): {code}")
    assert ("line 15" in about_order_of_sets(model)) == is_named


def test_compiled_code_does_not_outlive_numpy(monkeypatch):
    before = numba_setup.version()
    monkeypatch.setattr(sys.modules["numpy"], "__version__", "99")
    assert numba_setup.version() != before


# Each line is refused, with advice that has these words. The second line follows that advice.
INSTEAD = [
    ("self.insiders.select(lambda a: True, at_most=5)", "[:5]", "[a for a in self.insiders][:5]"),
    ("self.agents_by_type[Insider]", "self.insiders", "self.insiders"),
    ("self.insiders.shuffle().do('review')", "shuffle_do", "self.insiders.shuffle_do('review')"),
    ("self.insiders.map('review')", "for a in", "[a.review() for a in self.insiders]"),
    ("[0] * 10", "range(10)", "[0 for _ in range(10)]"),
    ("x = [1]; x.pop()", "items[:-1]", "x = [1]; last = x[-1]; x = x[:-1]"),
    ("np.array([1]).mean()", "np.mean(values)", "np.mean([1])"),
    ("np.random.rand()", "self.random.random()", "self.random.random()"),
    ("{self.steps: 1}", "fixed", "{Stance.RADICAL: 1, Stance.TACIT: 2}[Stance.TACIT]"),
    ("{Stance.TACIT: 1, 'tacit': 2}", "different keys", "{'radical': 1, 'tacit': 2}"),
    ("self.steps = 0,5", "comma", "x = 0.5"),
]


@pytest.mark.parametrize(("refused", "advice", "right"), INSTEAD)
def test_a_refusal_gives_a_form_that_compiles(load, refused, advice, right):
    source = "class Mine(PopperModel):\n    @stage(after='review')\n    def act(self):\n        "
    with pytest.raises(InputError) as refusal:
        spec_of(load(source + refused)).program()
    assert advice in str(refusal.value)
    assert str(refusal.value).endswith('If the code is right, use engine "mesa".')
    assert spec_of(load(source + right)).program().lines
