"""Changes as students write them. None can take effect, so each is named, with its fix."""

import warnings

import pytest
import student_models
from helpers import SMALL

from popper_model import (
    InputError,
    Insider,
    Outsider,
    Parameter,
    PopperModel,
    Scenario,
    column,
    hook,
    simulate,
    stage,
)
from popper_model.inputs.user_code import ModelWarning, fault

NAMES = {each.__name__: each for each in (Insider, Outsider, Parameter, PopperModel)}


NAMES |= {"column": column, "hook": hook, "stage": stage, "__name__": "student"}


def in_model(*lines):
    return "class Mine(PopperModel):\n" + "".join(f"    {line}\n" for line in lines)


def in_person(*lines, kind="Insider"):
    body = "".join(f"    {line}\n" for line in lines)
    return f"class Own({kind}):\n{body}" + in_model(f"{kind.lower()}_class = Own")


def in_init(line):
    return in_model("def __init__(self, **kw):", "    super().__init__(**kw)", f"    {line}")


def in_stage(line):
    return in_model('@stage(after="review")', "def act(self):", f"    {line}")


def run(source, has_source=True):
    names = NAMES | {"__file__": "mine.py"} | ({"__source__": source} if has_source else {})
    exec(compile(source, "mine.py", "exec"), names)
    return simulate("mesa", 3, 1, model=names["Mine"], initial_outsider_fraction=0.2, **SMALL)


WARNINGS = {
    "line 2: sides_with_radicals must return True or False.*probability": in_person(
        "def sides_with_radicals(self, f): return f"
    ),
    "tolerates_circle must return True or False, not None": in_person(
        "def tolerates_circle(self): self.circle.outsider_share < 0.5"
    ),
    "line 2: A step of Mine recorded no row": in_model("def step(self): self.review()"),
    "Nothing reads Mine.bonus": in_model("bonus = 0.1"),
    "Own.tolerance is replaced for each new person. Use @hook": in_person("tolerance = 0.3"),
    "Own.stance is replaced for each new person. Set it": in_person("stance = 'tacit'"),
    "Nothing in the model calls Mine.do_it": in_stage("self.word = 'do_'")
    + "    def do_it(self): pass\n",
    "Nothing in the model calls Own.wander": in_person("def wander(self): pass", kind="Outsider"),
    "@stage has no effect on Own.review": in_person("@stage", "def review(self): pass"),
    "Mine sets history": in_model("history = []"),
    "sets links": in_init("self.links = 0"),
    "Mine.zealots has no effect": "class Own(Insider): pass\n" + in_model("zealots = Own"),
    "Own.met is one list that all people share": in_person("met = []"),
    "Mine.level is a column, but returns nothing": in_model("@column", "def level(self): 1 + 1"),
    "sets self.trust, but trust is a column": in_person(
        "@column", "def trust(self): return 0", "def review(self): self.trust = 1"
    ),
    "sets turst, which nothing reads. Did you mean 'trust'": in_person(
        "trust = 0", "def review(self): self.turst = self.trust"
    ),
    "counts few after removing people": in_stage("few = self.outsiders.select(at_most=1)")
    + "        for p in few: p.remove()\n        self.herd and len(few)\n",
    "line 3: review is no method of Own, because of its indentation": in_person(
        "def explain(self):", "    def review(self): pass"
    ),
    "Setting random_seed does not seed": in_stage("self.random_seed = 5"),
    "Mine has act twice": in_stage("pass") + "    @column\n    def act(self): return 1\n",
    "Mine has tax twice": in_model("tax = Parameter(0.5)", "def tax(self): pass"),
    "assimilation_rate is a property": in_model("@property", "def assimilation_rate(self): pass"),
    "but check_herd then sets it again": in_stage("self.herd = True"),
    "act sets self.herd, but check_herd": in_model(
        '@stage(before="replicate")', "def act(self): self.herd = True"
    ),
    "but interact then sets it again": in_stage("self.fitness = self.fitness"),
    "Own.choose_side returns a value": in_person("def choose_side(self, f): return 'tacit'"),
    "Mine.check_herd returns a value": in_model(
        "def check_herd(self): super().check_herd(); return self.steps > 2"
    ),
    "Mine.veto returns a value": in_model('@hook("assimilation")', "def veto(s, o, i): return 0"),
    "sets self.tolerance, which nothing reads. Loop": in_stage("self.tolerance = 0.1"),
    "sets self.G, .*network=": in_init("self.G = None"),
    "Write self.model.running": in_person("def review(self): self.running = False"),
    "sets self.tolerance before super": in_person(
        "def __init__(self, m, n, t): self.tolerance = t / 2; super().__init__(m, n, t)"
    ),
    "Did you mean __init__": in_person("def _init_(self): pass"),
    r"Write class Mine\(Mix, PopperModel\)": (
        "class Mix:\n    def review(self): pass\nclass Mine(PopperModel, Mix): pass"
    ),
    "its links to outsiders stay severed": in_stage('self.insiders.set("stance", "benevolent")'),
    r"mine.py, line 2: Nothing calls Own.step.*shuffle_do": in_person("def step(self): pass"),
    "Nothing calls Own.advance": in_person("def advance(self): pass", kind="Outsider"),
    "Nothing calls Own.review": in_person("def review(self): pass", kind="Outsider"),
    "Own.min_tolerance has no effect": in_person("min_tolerance = 0.3"),
    "sometimes returns nothing": in_person(
        "def tolerates_circle(self):", "    if self.circle.outsiders < 4: return True"
    ),
    "do not go through Mine.add_insider": in_model("def add_insider(self): pass"),
    "Nothing in the model calls Mine.warm.*@stage": in_model("def warm(self): pass"),
    "belongs in the insider_class": in_model("def tolerates_circle(self): return True"),
    "Did you mean 'assimilate'": in_model("def asimilate(self): pass"),
    "Did you mean 'tolerance_range'": in_model("tolerance_rang = 0.1"),
    "Mine.steps has no effect": in_model("steps = 100"),
    "Nothing reads the parameter Mine.warmth": in_model("warmth = Parameter(0.1, (0, 1))"),
    "does not suit that parameter": in_model("changes = 0"),
    r'changes people after row 0.*@hook\("founders"\)': in_init(
        "self.insiders.set('tolerance', 1)"
    ),
    "does not change that parameter, which stays 0.7": in_init("self.tolerance_range = 0.1"),
    "insider_class was set after": in_init("self.insider_class = Insider"),
    "sets tolerence.*Did you mean 'tolerance'": in_stage("for p in self.insiders: p.tolerence = 1"),
    "keeps its links": in_stage("self.insiders.set('stance', 'radical')"),
    "'angry' is unknown": in_model(
        '@stage(after="interact")', "def act(self): self.insiders.set('stance', 'angry')"
    ),
}


ERRORS = {
    "keep gets outsider first, and then insider": in_model(
        '@hook("assimilation")', "def keep(self, insider, outsider): pass"
    ),
    "pay gets insider first, and then outsider": in_model(
        '@hook("payoffs")', "def pay(self, gifts, outsider_payoff, insider_payoff): pass"
    ),
    "A group has no tolerance": in_stage("self.insiders.tolerance = 0"),
    r"Write warmth = Parameter\(...\) in the class body": in_init("self.warmth = Parameter(0.5)"),
    "The network has no node 9999": in_stage("Insider(self, 9999, 0.1)"),
    "@stage works only in a model": in_person('@stage(after="review")', "def act(self): pass"),
    "@hook works only in a model": in_person('@hook("founders")', "def act(self): pass"),
    "Write insider_class = Own": "class Own(Insider): pass\n" + in_model("insiders_class = Own"),
    "Nobody is left|call super": in_person("def __init__(self, model, node, tolerance): pass"),
    "must call super": in_model("def __init__(self, **kw): pass"),
    "sets history.*my_history": in_init("self.history = []"),
    "needs that name": in_stage("self.history.append(self.outsider_fraction)"),
    "sets herd": in_model('@stage(after="check_herd")', "def act(self): self.herd = [1]"),
    "my_outsider_class": in_init("self.outsider_class = 'working'"),
    "Give a stage one place": in_model('@stage(before="review", after="review")', "def a(s): pass"),
    "as in @stage": in_model('@stage("review")', "def act(self): pass"),
    "cannot use yield": in_stage("yield"),
    "not ids": in_stage("list(self.insiders)[0].befriend(3)"),
    "sets steps": in_init("self.steps = 100"),
    "sets review": in_init("self.review = 0.5"),
    "sets population": in_stage("self.population = 3"),
    r"Call model.add_outsider\(\)": in_stage("Outsider.create_agents(self, 5)"),
    "person.remove": in_stage("self.outsiders.remove(list(self.outsiders)[0])"),
    "does not move a person": in_stage("list(self.insiders)[0].is_outsider = True"),
    "cannot move": in_stage("self.grid.move_agent(*[(a := list(self.insiders))[0], a[1].pos])"),
    "must return a number, not None": in_model('@hook("tolerance")', "def f(self, t): pass"),
    r"write def f\(self, tolerance\)": in_model('@hook("tolerance")', "def f(self): pass"),
    "Did you mean 'payoffs'": in_model('@hook("payoff")', "def f(self): pass"),
    "must return insider_payoff, outsider_payoff": in_model(
        '@hook("payoffs")', "def f(self, gifts, a, b): return b"
    ),
    "write tolerance_range = ": in_model("tolerance_range = Parameter(0.1, (0, 1))"),
}


@pytest.mark.parametrize("message", WARNINGS)
def test_what_may_be_right_gets_a_warning(message):
    with pytest.warns(ModelWarning, match=message):
        run(WARNINGS[message])


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("message", ERRORS)
def test_what_would_be_wrong_is_refused(message):
    with pytest.raises(InputError, match=message):
        run(ERRORS[message])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["TwoPeaks", "Habit", "Rumour", "Leaving", "NewTies"])
def test_a_sound_model_gets_no_warning(name):
    assert len(simulate("mesa", 3, 1, model=getattr(student_models, name), **SMALL)) == 4


SOUND = [
    in_stage('getattr(self, "do_" + "it")()') + "    def do_it(self): self.done = True\n",
    in_stage('self.insiders.do("sever_links")'),
    in_person("def review(self): self.tolerance = 0.5; super().review()"),
    in_model("def __init__(s, **kw): s.tolerance = 1; super().__init__(**kw); s.x = s.tolerance"),
    in_model("title = 'My model'", "Helper = dict"),
    in_person(
        "sizes = [1, 2]",
        "count = 0",
        "min_tolerance = 0.3",
        "def tolerates_circle(s): return s.count < s.min_tolerance < s.sizes[0]",
    ),
    in_person("@column", "def level(self): return 1", "def review(self): super().review()"),
    in_model("@property", "def twice(self): return 2", "@column", "def c(self): return self.twice"),
    in_model("def review(self): self.herd = True; super().review()"),
    in_model('@stage(after="interact")', "def act(self): self.fitness = self.fitness"),
    "class Own(Insider):\n    def tolerates_circle(self): return 0.5\n"
    "class Kid(Own):\n    def tolerates_circle(self): return super().tolerates_circle() > 0\n"
    + in_model("insider_class = Kid"),
    in_person("def choose_side(self, f): return super().choose_side(f)"),
    in_model('@stage(before="replicate")', "def act(self): self.fitness = self.fitness"),
    in_model('@stage(after="check_herd")', "def act(self): self.herd = self.steps == 1"),
]


@pytest.mark.filterwarnings("error::popper_model.inputs.user_code.ModelWarning")
@pytest.mark.parametrize("source", SOUND)
def test_code_that_only_looks_like_a_mistake_gets_no_warning(source):
    assert len(run(source)) > 1


@pytest.mark.filterwarnings("error")
def test_mesas_way_of_stepping_agents_gets_no_warning():
    source = "class Own(Insider):\n    def step(self): self.tolerance = 1\n" + in_model(
        "insider_class = Own", "def step(self): self.agents.shuffle_do('step'); super().step()"
    )
    assert run(source).radical_fraction[1] < run(source).radical_fraction[0]


def test_a_class_without_source_runs_with_fewer_checks_and_no_false_ones():
    source = in_stage("self.helper(self.warmth)") + "    warmth = Parameter(0.1, (0, 1))\n"
    source += "    def helper(self, x): self.tolerence = x\n"
    with pytest.warns(ModelWarning, match="sets tolerence"):
        rows = run(source)
    with warnings.catch_warnings(action="error"):
        assert run(source.replace("x", "y"), has_source=False).equals(rows)


def test_a_parameter_that_is_whole_by_accident_is_named():
    class Whole(PopperModel):
        warmth = Parameter(0, (0, 1))

    keys = {"model": Whole, "design": "one_at_a_time"}
    with pytest.raises(InputError, match=r"only 0 and 1.*Parameter\(0.0"):
        Scenario(**keys, sweep={"warmth": {"low": 0.0, "high": 1.0}})
    with pytest.warns(ModelWarning, match="only 0 and 1"):
        Scenario(**keys, sweep={"warmth": {"low": 0, "high": 1}})
    with pytest.raises(InputError, match="decimal point"):
        Whole(warmth=0.5)


def test_a_loop_that_changes_what_it_visits_is_told_what_to_write():
    with pytest.raises(RuntimeError) as caught:
        run(in_stage("for node in self.grid.G: self.add_insider()"))
    assert "mine.py, line 4, in act" in fault(caught.value)
    assert "loop over list(...)" in fault(caught.value)
