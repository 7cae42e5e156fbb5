"""A compiled rule gives what the Python method gives, in the same state. The rest is refused."""

import math
import random
from pathlib import Path

import numpy as np
import pytest
from both_engines import STILL, assert_same_on_both_engines
from helpers import Z

from popper_model import InputError, simulate
from popper_model.experiments.user_models.model_spec import spec_of
from popper_model.extending.syntax import TREES
from popper_model.inputs.user_code import fault

pytestmark = pytest.mark.filterwarnings("ignore::popper_model.inputs.user_code.ModelWarning")

RULES = """
class Own(Insider):
    mood = 0
    def __init__(self, *args, **kwargs):
        super().__init__(*args, **kwargs)
        self.elders = len(self.model.insiders) + len(self.acquaintances())
        self.last = None

    @property
    def angry_friends(self):
        return sum(not p.is_outsider and p.stance is Stance.RADICAL for p in self.acquaintances())

    def tolerates_circle(self):
        return super().tolerates_circle() and self.angry_friends < 3 + self.mood

    def sides_with_radicals(self, outsider_fraction):
        friends = self.model.grid.get_neighbors(self.pos)
        return 2 * len([p for p in friends if p.is_outsider or p.stance == "tacit"]) > len(friends)

    def feel(self, amount, limit=LIMIT):
        self.mood += amount if self.circle.outsider_share > limit else 0
        if self.last is None or self.model.steps in STEPS:
            self.last = self.model.steps

class Guest(Outsider):
    def feel(self, amount):
        self.lonely = len(self.circle.severed) > len(self.circle.live)

class Mine(Still):
    insider_class, outsider_class = Own, Guest
    rate = Parameter(0.3, (0, 1), changeable=True)
    style = Parameter("soft", ["soft", "hard"], changeable=True)

    def __init__(self, bonus=2, **kwargs):
        super().__init__(**kwargs)
        self.count, self.bonus = 0, bonus

    @hook("founders")
    def set_up(self):
        self.outsiders.set("lonely", False)

    @stage(before="review")
    def feel(self):
        self.agents.do("feel", helper(self.rate))
        self.rate /= 2
        if self.steps == 3:
            self.style = "hard"
            self.min_tolerance += 0.125

    @stage(after="review")
    def leave(self):
        leavers = []
        for person in self.outsiders:
            if person.lonely and self.style == "hard" and len(leavers) < 1:
                leavers.append(person)
        for person in leavers:
            person.remove()
            self.count += self.bonus
        self.running = self.steps < 5

    def step(self):
        super().step()
        for one in self.insiders.select(lambda p: p.mood > 1):
            for other in self.insiders:
                if other.mood > 1 and other is not one and other not in one.circle:
                    one.befriend(other)
                elif other.mood == 0 and other.unique_id in one.circle.live:
                    one.unfriend(other)
        self.review()

    @column
    def moods(self): return sum(self.insiders.get("mood"))
    @column
    def tacit(self): return self.census.tacit
    @column
    def left(self): return self.count
    @column
    def elders(self): return sum(p.elders * i for p in self.insiders for i in range(2) if p.mood)
    @column
    def latest(self): return max((p.last for p in self.insiders if p.last), default=None)
    @column
    def any_lonely(self): return any(p.lonely for p in self.agents if isinstance(p, Guest))
    @column
    def word(self): return self.style
    @column
    def links_now(self): return sum(len(p.circle.live) for p in self.agents) // 2
"""


@pytest.mark.parametrize("reconcile", [True, False])
def test_a_model_with_one_of_everything(load, reconcile):
    rows = assert_same_on_both_engines(load(RULES), reconcile=reconcile)
    assert rows.ending.iloc[-1] == "stopped"
    if reconcile:  # without it, the cut ties are gone and nobody feels anything
        assert rows.moods.iloc[-1] > 0
        assert rows.left.iloc[-1] > 0


NUMPY = """
class Mine(Still):
    @column
    def level(self):
        x = self.outsider_fraction
        return np.clip(np.sqrt(x) - np.abs(-x), 0.1, 0.2) + np.clip(self.steps, 1, 2)

    @column
    def curve(self):
        x = self.outsider_fraction
        return round(np.exp(x) + np.log(x) + np.tanh(x) + self.rng.integers(4, 5), 9)
"""


@pytest.mark.slow
def test_numpys_functions_of_one_number(load):
    assert_same_on_both_engines(load(NUMPY), steps=3)


FAILING = """
import statistics
class Mine(Still):
    case = Parameter(0, (0, 20))
    @stage(after="review")
    def act(self):
        case, zero, nothing = self.case, 0, None
        if case == 0: self.x = 1 / zero
        if case == 1: self.x = 1 % zero
        if case == 2: self.x = math.log(zero)
        if case == 3: self.x = math.exp(1000 + zero)
        if case == 4: self.x = max(p.tolerance for p in self.insiders if zero)
        if case == 5: self.y = self.x
        if case == 6: self.x = [p.tolerance for p in self.agents][0]
        if case == 7: self.x = 1 + nothing
        if case == 8: self.x = [1, 2][2 + zero]
        if case == 9: self.x = self.random.randrange(zero)
        if case == 10: self.assimilation_rate = 2
        if case == 11: self.x = later
        if case == 12: assert zero
        if case == 13: self.x = {"a": 1}["b"]
        if case == 14: self.x = statistics.stdev([zero])
        if case == 15: self.x = self.random.choices([1, 2], [zero, zero])[0]
        if case == 16: self.x = sum(a for a, b in zip([1], STEPS, strict=True))
        if case == 17: self.x = self.rng.choice([1, 2], p=[0.5, 0.6])
        if case == 18: self.x = len([1][::zero])
        later = 1
"""


def test_what_fails_in_python_fails_in_the_same_way_at_the_same_line(load):
    model = load(FAILING)
    for case in range(19):
        errors = []
        for engine in ("mesa", "fast"):
            with pytest.raises(Exception) as caught:  # noqa: PT011
                simulate(engine, 1, 1, model=model, case=case, **STILL)
            file, line, *_ = fault(caught.value).split(", ")  # 3.11 names no function in a list
            errors.append((caught.type, file, line))
        assert errors[0] == errors[1]


def in_stage(*lines):
    body = "".join(f"        {line}\n" for line in lines)
    return f'class Mine(Still):\n    @stage(after="review")\n    def act(self):\n{body}'


REFUSED = {
    "line 16: .*`{}`": in_stage("x = {}"),
    "line 16: .*needs different keys": in_stage("x = {self.steps: 1}"),
    "line 17: .*assigning to `x\\[1\\]`": in_stage("x = {1: 2}", "x[1] += 1"),
    "line 16: .*put list": in_stage("x = zip(STEPS, STEPS)"),
    "line 16: .*one value at a time": in_stage("x = self.rng.poisson(1, 5)"),
    "line 16: .*flags that come from NumPy": in_stage("x = (np.exp(1) > 1) + (np.exp(1) > 2)"),
    "line 16: .*`is` between numbers": in_stage("x = (np.exp(1) > 1) is True"),
    "line 17: .*Make a copy": in_stage("x = self.history", "x.sort()"),
    "line 16: .*hold more than numbers": in_stage("max((p.tolerance, p) for p in self.insiders)"),
    "line 17: .*a slice of a list of friends": in_stage(
        "for p in self.insiders:", "    x = [f.pos for f in p.acquaintances()][:2]"
    ),
    "line 17: .*too deep": in_stage("x = []", "while x: x = [x]"),
    "line 16: .*a list in `seen`.*keep a running sum": in_stage("self.seen = []"),
    "line 17: .*a deque.*keep a running sum": "from collections import deque\n"
    + in_stage("deque()"),
    "line 16: .*calling `print`": in_stage("print(1)"),
    "line 16: .*a person where a number": in_stage("sorted(self.insiders)"),
    "line 16: .*calling `np.random.rand`": in_stage("x = np.random.rand()"),
    "line 17: .*a person in `best`.*unique_id": in_stage(
        "for p in self.insiders:", "    self.best = p"
    ),
    "line 16: .*calling `add_outsider`": in_stage("self.add_outsider()"),
    "line 16: .*`G` of `grid`": in_stage("x = self.grid.G"),
    "line 16: .*`try:`": in_stage("try: pass", "finally: pass"),
    "line 16: .*`global LIMIT`": in_stage("global LIMIT", "LIMIT += 1"),
    "line 16: .*`wramth`, which no rule sets": in_stage("x = self.wramth"),
    "line 17: .*by its place": in_stage("for p in self.insiders:", "    x = p.acquaintances()[0]"),
    "line 17: .*appending to `x`": in_stage("x = STEPS", "x.append(1)"),
    "line 18: .*different kinds": in_stage("x = 1", "for x in self.insiders: pass", "y = x"),
    "line 16: .*text where a number": in_stage("x = 'a' + 'b'"),
    "line 14: .*an override of take_census": "class Mine(Still):\n    def take_census(self): pass",
    "line 14: .*an override of remove": "class Mine(Outsider):\n    def remove(self): pass",
    "line 14: .*calling itself": (
        "class Mine(Insider):\n    def review(self):\n        self.review()"
    ),
    "returns no True or False": "class Mine(Insider):\n    def tolerates_circle(self): return []",
    "the decorator on review": (
        "import functools\nclass Mine(Insider):\n    @functools.cache\n    def review(self): pass"
    ),
    "passing `n_agents=60`": (
        "class Mine(Still):\n    def __init__(self, **kw):\n"
        "        super().__init__(n_agents=60, **kw)"
    ),
}


@pytest.mark.parametrize("message", REFUSED)
def test_the_rest_is_refused_before_any_run(load, message):
    with pytest.raises(InputError, match=f'(?=mine.py).*{message}.*use engine "mesa"'):
        spec_of(load(REFUSED[message])).check_engine("fast")


def test_a_changed_global_is_seen_and_an_edited_file_is_not_mistaken_for_the_code(load, tmp_path):
    model = load("class Mine(Still):\n    @column\n    def limit(self):\n        return LIMIT + 0")
    names, programs = model.limit.__globals__, [spec_of(model).program()]
    names["LIMIT"] = 0.75
    programs.append(spec_of(model).program())
    assert ["(0.75)" in each.source for each in programs] == [False, True]
    model = load("class Mine(Still):\n    @column\n    def limit(self):\n        return LIMIT - 0")
    names = model.limit.__globals__
    Path(names["__file__"]).write_text(names.pop("__source__").replace("LIMIT - 0", "LIMIT * 0"))
    assert "-" in spec_of(model).program().python  # it was read when the class was made
    del TREES[model.limit.__code__]
    names["LIMIT"] = 0.5
    with pytest.raises(InputError, match="whose file has changed"):
        spec_of(model).program()


DRAWS = [
    "uniform(1,3)",
    "gauss(1,2)",
    "expovariate(2)",
    "betavariate(0.5,3)",
    "gammavariate(2.5,2)",
    "randint(1,6)",
    "triangular(0,4,1)",
    "lognormvariate(0,0.5)",
    "randrange(4)",
    "choice([1,2,9])",
    "sample([1,2,9],2)[1]",
    "choices([1,2,9],[5,1,2],k=2)[1]",
    "choices([1,2,9],cum_weights=[1,2,9])[0]",
    "choices([1,2,9])[0]",
    "randrange(1,20,3)",
    "weibullvariate(1,2)",
    "getrandbits(3)",
]
DRAWS = [f"random.{each}" for each in DRAWS] + [
    f"rng.{each}"
    for each in (
        *("poisson(2)", "binomial(5,p=0.3)", "exponential(scale=2)", "integers(1,4,endpoint=True)"),
        *("choice(5)", "choice([1,2,9],p=[0.6,0.1,0.3])", "normal(scale=2,loc=1)", "integers(3)"),
    )
]


@pytest.mark.slow
@pytest.mark.long
def test_each_draw_has_pythons_distribution(load):
    lines = [f"    @column\n    def d{n}(self): return self.{d}" for n, d in enumerate(DRAWS)]
    rows = simulate("fast", 3000, 1, model=load("\n".join(["class Mine(Still):", *lines])), **STILL)
    for number, draw in enumerate(DRAWS):
        python = {"random": random.Random(1), "rng": np.random.default_rng(1)}
        theirs = np.array([eval(draw, python) for _ in range(3000)])
        for power in (1, 2):
            one, other = rows[f"d{number}"] ** power, theirs**power
            error = math.sqrt((one.var() + other.var()) / 3000)
            assert abs(one.mean() - other.mean()) <= Z * error, draw
