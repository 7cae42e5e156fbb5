"""Places where compiled code could easily mean something else than its Python does."""

import math
import statistics
import warnings

import numpy as np
import pytest
from both_engines import STILL, assert_same_on_both_engines

from popper_model import InputError, simulate

pytestmark = pytest.mark.filterwarnings("ignore::popper_model.inputs.user_code.ModelWarning")
MOVING = {"n_agents": 80, "mean_degree": 8, "initial_outsider_fraction": 0.3, "max_growth": 1}
MOVING |= {"herd_threshold": 1, "changes": [{"step": 2, "influx": 0.2}]}
ENGINES = ("mesa", "fast")

VALUES = """
from enum import Enum
class Mode(str, Enum):
    HARD = "hard"

class Parent(Insider):
    def __init__(self, *args):
        super().__init__(*args)
        self.__level = 1
    def level(self): return self.__level
    def tolerates_circle(self): return False
    def sides_with_radicals(self, f): return self.circle.outsiders

class Aged(Parent):
    age = 70

class Kind(Parent):
    def __init__(self, *args):
        super().__init__(*args)
        self.__level = 2
    def tolerates_circle(self): return not super().tolerates_circle()

class Both(Aged, Kind):
    pass

class Base(Still):
    def __init__(self, strength=0.5, **kwargs):
        self.of_parent = strength
        super().__init__(**kwargs)

class Mine(Base):
    insider_class = Both
    mode = Parameter("hard", ["soft", "hard"])
    rate = Parameter(1.0, (0, 1), changeable=True)
    change = 0

    def __init__(self, strength=0.9, **kwargs):
        self.of_child = strength
        super().__init__(**kwargs)

    def interact(self):
        old, params, history = self.fitness, self.params, self.history
        super().interact()
        self.fitness = self.fitness._replace(outsiders=old.outsiders + 1)
        self.rate /= 2
        self.change = params.rate - self.params.rate + len(history)

    @column
    def keywords(self): return 10 * self.of_parent + self.of_child
    @column
    def saved(self): return self.change + 10 * self.fitness.outsiders
    @column
    def level(self): return max(each.level() for each in self.insiders)
    @column
    def yeses(self): return sum(each.sides_with_radicals(0) for each in self.insiders)
    @column
    def words(self): return (self.mode == Mode.HARD) + 2 * (self.mode is Mode.HARD)
    @column
    def member(self): return Mode.HARD
    @column
    def by_zero(self): return np.mean([1, 2]) / (self.steps - self.steps)
"""


@pytest.mark.filterwarnings("ignore:divide by zero")
def test_saved_values_words_private_names_keywords_and_the_method_order(load):
    last = assert_same_on_both_engines(load(VALUES), steps=2).iloc[-1]
    assert (last.keywords, last.saved, last.level, last.radical_fraction) == (5.9, 32.125, 1, 0)
    assert (last.yeses, last.words, last.member, last.by_zero) == (21, 1, "Mode.HARD", math.inf)


PEOPLE = """
class TurnedAway(Outsider):
    def __init__(self, model, node):
        super().__init__(model, node)
        self.mark = node
        if model.steps and node % 5 == 0:
            self.remove()

class Mine(PopperModel):
    outsider_class = TurnedAway
    wrong = gone = 0

    def move(self):
        self.replicate()
        self.assimilate()

    @stage(after="review")
    def look_back(self):
        people, ids = list(self.agents), [each.unique_id for each in self.agents]
        were_outsiders = [each.is_outsider for each in people]
        self.move()
        for each, its_id, was_outsider in zip(people, ids, were_outsiders):
            self.wrong += each.unique_id != its_id or each.is_outsider != was_outsider
            if each not in self.agents:
                self.gone += 1
                self.wrong += each.pos is not None or (was_outsider and each.mark != its_id)
                each.tolerance = 100
                each.remove()
        newcomers = [each for each in self.outsiders if each not in people]
        self.wrong += sum(each.unique_id <= max(ids) for each in newcomers)

    @hook("assimilation")
    def tidy(self, outsider, insider):
        outsider.remove()
        self.wrong += insider not in self.insiders or len(outsider.circle) != len(insider.circle)

    @column
    def mistakes(self): return self.wrong
    @column
    def leavers(self): return self.gone
"""


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("network", ["random", "small_world"])
def test_a_person_stays_itself_when_its_seat_is_given_away(load, engine, network):
    rows = simulate(engine, 12, 1, model=load(PEOPLE), network=network, **MOVING)
    assert rows.mistakes.iloc[-1] == 0
    assert rows.leavers.iloc[-1] > 20
    assert rows.mean_tolerance.max() < 1


FITNESS = """
class Mine(PopperModel):
    case = Parameter(0, (0, 6))
    @hook("payoffs")
    def spoil(self, gifts, insiders, outsiders):
        return insiders, math.nan if self.case == 3 and self.steps == 2 else outsiders
    @stage(after="interact")
    def after(self):
        if self.case < 3 and self.steps == 2:
            self.fitness = self.fitness._replace(outsiders=[-0.5, math.inf, math.nan][self.case])
    @stage(before="replicate")
    def before(self):
        if self.case == 4 and self.steps == 2:
            self.fitness = self.fitness._replace(insiders=-1)
        if self.case == 5:
            self.fitness = self.fitness._replace(insiders=0, outsiders=0)
"""


@pytest.mark.parametrize("engine", ENGINES)
def test_an_impossible_fitness_stops_the_run_and_two_zeros_change_nothing(load, engine):
    model = load(FITNESS)
    for case, value in enumerate(["-0.5", "inf", "nan", "nan", "-1"]):
        group = "insiders" if case == 4 else "outsiders"
        with pytest.raises(InputError, match=f"^The {group}' fitness is {value} in step 2\\. "):
            simulate(engine, 5, 1, model=model, case=case, **MOVING)
    still = MOVING | {"changes": [], "assimilation_rate": 0, "max_growth": 2}
    rows = simulate(engine, 5, 1, model=model, case=5, **still)
    assert (rows.population.nunique(), rows.outsider_fraction.nunique()) == (1, 1)


MISTAKES = """
class Vague(Insider):
    def tolerates_circle(self):
        is_vague = self.model.steps == 9 and self.model.case == 4
        return 0.5 if is_vague else super().tolerates_circle()

class Mine(Still):
    insider_class = Vague
    case = Parameter(0, (0, 300))
    @stage(after="gather_support")
    def slip(self):
        if self.steps == 9 and 0 < self.case < 4:
            self.insiders.set("stance", ["Radical", "radical", "tacit"][self.case - 1])
    @stage(before="check_herd")
    def too_early(self):
        self.herd = False
"""


def test_both_engines_give_the_same_warnings(load):
    model, starts = load(MISTAKES), ["", "The stance 'Radical'", "An insider's", "A radical's"]
    starts.append("mine.py, line 15: tolerates_circle must return True or False")
    for case, start in enumerate(starts):
        said = []
        for engine in ENGINES:
            with warnings.catch_warnings(record=True, action="always") as caught:
                simulate(engine, 9, 1, model=model, case=case, **STILL)
            said.append([str(w.message) for w in caught if "has not reached" not in str(w.message)])
        assert said[0] == said[1]
        assert said[1][0].startswith("too_early sets self.herd")
        assert said[1][-1].startswith(start)
        assert len(said[1]) == 1 + bool(case)


NUMBERS = """
import statistics
class Mine(Still):
    def numbers(self):
        return [(self.steps + n) % 7 / 10 + n // 9 * 1e-3 for n in range(self.steps % 129 + 1)]
    @column
    def tenths(self): return round((self.steps - 200) / 20, 1)
    @column
    def hundredths(self): return round(self.steps / 1000, 2)
    @column
    def tens(self): return round(self.steps, -1)
    @column
    def by_numpy(self): return round(np.abs(self.steps / 20), 1)
    @column
    def mean(self): return statistics.mean(self.numbers())
    @column
    def numpy_mean(self): return np.mean(self.numbers()[:128])
"""


@pytest.mark.long
@pytest.mark.slow
def test_rounding_and_means_agree_to_the_last_digit(load):
    model = load(NUMBERS)
    rows = simulate("fast", 400, 1, model=model, **STILL)
    steps = rows.index.tolist()
    lists = [[(t + n) % 7 / 10 + n // 9 * 1e-3 for n in range(t % 129 + 1)] for t in steps]
    assert len(steps) == 401
    assert list(rows.tenths) == [round((t - 200) / 20, 1) for t in steps]
    assert list(rows.hundredths) == [round(t / 1000, 2) for t in steps]
    assert list(rows.tens) == [round(t, -1) for t in steps]
    assert list(rows.by_numpy) == [round(np.abs(t / 20), 1) for t in steps]
    assert list(rows["mean"]) == list(map(statistics.mean, lists))
    assert list(rows.numpy_mean) == [np.mean(each[:128]) for each in lists]


LISTS = """
import operator, statistics
TABLE = {"a": (1, 2.5), "b": (3, -1), Stance.TACIT: (0, 0)}
PAYS = {("a", 1): 5, ("a", 2): 7}
ENDS = (None, -9, -2, 0, 1, 4, 9)
def digits(numbers):
    result = 0
    for each in numbers:
        result = (31 * result + each + 1) % 1000003
    return result

class Mine(Still):
    @column
    def slices(self):
        items = [1, 2, 3, 4, 5]
        return digits([digits(items[a:b:c]) for a in ENDS for b in ENDS for c in (None, 2, -1, -3)])
    @column
    def stable(self):
        up = sorted(self.agents, key=lambda p: (p.circle.outsiders % 3, p.is_outsider))
        down = list(self.agents)
        down.sort(key=lambda p: len(p.circle), reverse=True)
        return digits([p.unique_id for p in up + down[:self.steps + 5]])
    @column
    def first_of_ties(self):
        most = max(self.insiders, key=lambda p: p.circle.outsiders // 2)
        place, _ = min(enumerate([3, 1, 1, 2], 1), key=lambda pair: pair[1])
        return 100 * most.unique_id + place + max(-3, 2, key=abs)
    @column
    def table(self):
        near = {"a": self.steps, "b": 0}
        pairs = [near.get(k, 5) * a + b for k, (a, b) in TABLE.items() if k in {"a", "tacit"}]
        return sum(pairs) + TABLE["b"][1] + len(TABLE) + ("c" in TABLE) + PAYS["a", 2]
    @column
    def getters(self):
        richest = max(self.insiders, key=operator.attrgetter("tolerance"))
        return min(richest.pos, float("inf")) + min(PAYS, key=operator.itemgetter(1))[1]
    @column
    def commonest(self):
        words = ["a" if p.is_outsider else "b" for p in self.agents]
        return statistics.mode(words) if words.count("a") == np.argmax([0] + [1, 2]) + 8 else None
    @column
    def lazily(self):
        seen, more = [], [1]
        for n, (a, b) in enumerate(zip(more, reversed(range(5)))):
            more.append(a + b)
            seen += [n, a]
        return digits(seen)
    @column
    def statistic(self):
        values = [len(p.circle) for p in self.agents]
        return statistics.pstdev(values) + np.percentile(values, q=30) + statistics.mode(values)
"""


@pytest.mark.slow
@pytest.mark.long
def test_keys_slices_dictionaries_and_statistics(load):
    assert set(assert_same_on_both_engines(load(LISTS), steps=2).commonest) == {"b"}


def test_what_floats_cannot_hold_is_refused_when_it_is_met(load):
    model = load("""
    class Mine(Still):
        case = Parameter(0, (0, 1))
        @column
        def value(self):
            if self.case:
                return sorted([1, math.nan, 0])[0]
            return (self.steps + 3 ** 30) * 1001 % 7
    """)
    for case, message in enumerate(["a whole number above", "a value that is NaN"]):
        with pytest.raises(InputError, match=message):
            simulate("fast", 1, 1, model=model, case=case, **STILL)
