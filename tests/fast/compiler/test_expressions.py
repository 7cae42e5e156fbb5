"""Each expression is compiled, and must give what Python itself gives, at the edges too."""

import math
import statistics

import numpy as np
from both_engines import STILL
from helpers import has_mean

from popper_model import simulate

STEPS = range(13)
# `n` runs from -6 to 6, and `x` is a list of one to thirteen numbers, with ties.
NAMES = "n = {} - 6; x = [(7 * i + n) % 5 - 1.5 for i in range(n + 7)]"
EXPRESSIONS = """
x[-1]
x[-len(x)] + 10 * x[len(x) - 1] + 100 * x[n % len(x)]
n // 4 + 100 * (n // -4) + 1000 * (n / 2 // 1)
n % 4 + 10 * (n % -4) + 100 * (n / 2 % 1)
n / 4 - n * 3 + (-n) ** 2 + 2.0**n
int(n / 4) + 10 * round(n / 2) + 100 * math.floor(n / 4) + 1000 * math.ceil(n / 4)
round(n * 0.05, 1) + round(n * 0.335, 2) + round(25 * n, -1)
(n < 2) + 2 * (n <= 2) + 4 * (n > 2) + 8 * (n >= 2) + 16 * (n == 2) + 32 * (n != 2)
(-1 < n <= 3) + 2 * (not n) + 4 * (n in (1, 3)) + 8 * (n not in x) + 16 * (n / 2 in x)
(n and 5) + (n or 70) + (300 if n > 0 else 900)
min(n, 2) + 10 * max(n, -2, 0.5) + abs(n) + float(np.clip(n, -3, 4))
digits(x[n:]) + digits(x[:n]) + digits(x[n::-2]) + digits(x[1:n:3])
digits(sorted(x)) - digits(sorted(x, key=abs, reverse=True))
digits([i for i, _ in sorted(enumerate(x), key=lambda pair: (pair[1], -pair[0] % 3))])
max(range(len(x)), key=lambda i: x[i]) + 100 * min(range(len(x)), key=lambda i: x[i])
max(x[:n], default=77) + (max([(n,), (n, 0), (2,)], key=lambda t: t)[-1])
digits(list(range(n, 4))) + digits(list(range(4, n, -3))) + digits(list(reversed(x)) + x)
sum(a * b for a, b in zip(x, range(n))) + sum(i * a for i, a in enumerate(x, n))
any(a > n for a in x) + 2 * all(a > n for a in x) + 4 * bool(x[:n])
statistics.mean([a / 3 for a in x]) + statistics.fmean(x)
np.sum([a / 7 for a in x + x]) + np.mean(x)
{0: 5, 2: 7}.get(n, 9) + PAYS[n % 2, 1]
math.sqrt(n + 6) + math.log(n + 7, 2) + 0.0 ** abs(n)
""".strip().splitlines()
DIGITS = """
PAYS = {(1,): 3, (0, 1): 1, (1, 0): 4, (1, 1): 2}
def digits(numbers):
    result = 0
    for each in numbers:
        result = (31 * result + 2 * each + 5) % 1000003
    return result
"""


def test_compiled_expressions_give_what_python_gives(load):
    columns = (
        f"    @column\n    def c{number}(self):\n        {NAMES.format('self.steps')}\n"
        f"        return {expression}\n"
        for number, expression in enumerate(EXPRESSIONS)
    )
    model = load(f"import statistics\n{DIGITS}class Mine(Still):\n{''.join(columns)}")
    rows = simulate("fast", STEPS[-1], 1, model=model, **STILL)
    for step in STEPS:
        names = {"math": math, "np": np, "statistics": statistics}
        exec(DIGITS + NAMES.format(step), names)
        found = {each: rows.loc[step, f"c{number}"] for number, each in enumerate(EXPRESSIONS)}
        assert found == {each: eval(each, names) for each in EXPRESSIONS}


ORDERS = """
class Queues(Outsider):
    def line_up(self):
        self.model.order = 10 * self.model.order + self.unique_id // 4 + 1

class Mine(Still):
    outsider_class = Queues
    order = 0
    @hook("founders")
    def keep_three(self):
        for each in list(self.outsiders)[3:]:
            each.remove()
    @column
    def shuffled(self):
        items = [1, 2, 3]
        self.random.shuffle(items)
        return 100 * items[0] + 10 * items[1] + items[2]
    @column
    def sampled(self):
        first, second = self.random.sample([1, 2, 3], 2)
        return 100 * first + 10 * second + 6 - first - second
    @stage(after="review")
    def queue(self):
        self.order = 0
        self.outsiders.shuffle_do("line_up")
    @column
    def done(self):
        return self.order
"""


def test_every_order_of_three_is_equally_likely(load):
    rows = simulate("fast", 3000, 1, model=load(ORDERS), **STILL).iloc[1:]
    for name in ("shuffled", "sampled", "done"):
        assert set(rows[name]) == {123, 132, 213, 231, 312, 321}
        assert all(has_mean(rows[name] == order, 1 / 6) for order in set(rows[name]))
