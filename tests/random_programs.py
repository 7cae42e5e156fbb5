"""Random whole models, for the trial to hold against their Python. For a long search:

python tests/random_programs.py 0 500
"""

import random
import re
import sys
import tempfile
import textwrap
from pathlib import Path

from popper_model import InputError
from popper_model.experiments.user_models.loading import load_model
from popper_model.experiments.user_models.model_spec import spec_of
from popper_model.fast.compiler.trial import hold_trial, try_as_asked

FRAME = """\
import math
import statistics
from enum import Enum
import numpy as np
from popper_model import *

class Tone(str, Enum):
    SOFT = "soft"
    LOUD = "loud"

WEIGHT = {{"soft": 0.25, "loud": -1, "flat": 2}}
PAIRS = ((1, 0.5), (2, 0.15), (3, 0.35))

def blend(one, other=0.5, *, share=0.25):
    return share * one + (1 - share) * other

class Feeling:
    mood, tone = 0, "flat"
    def feel(self, x):
        model, p = self.model, self
{feel}
        return x

class Base(Feeling, Insider):
    def __init__(self, model, node, tolerance):
        super().__init__(model, node, tolerance / 2)
        self.__level = node % 3
    def level(self):
        return self.__level
    def tolerates_circle(self):
        model, p, x = self.model, self, self.level()
        return super().tolerates_circle() or {tolerates}

class Left(Base):
    age = 1

class Right(Base):
    def __init__(self, *args, **kwargs):
        super().__init__(*args, **kwargs)
        self.__level = 7
    def feel(self, x):
        self.mood += self.__level - self.level()
        return super().feel(x) / 2
    def {decision}:
        model, p, x = self.model, self, self.mood
        return {answer}

class Own(Left, Right):
    pass

class Guest(Feeling, Outsider):
    pass

class Mine(PopperModel):
    insider_class, outsider_class = Own, Guest
    rate = Parameter(0.3, (0, 1), changeable=True)
    count = 0

    def {stock}(self):
        model, x, old, before = self, 0, self.{record}, self.params
        people = list(self.{group})
        super().{stock}()
        self.count += old[0] - self.{record}[0] + before.rate
        for p in people[::{stride}]:
{around}

    @stage({side}="{beside}")
    def act(self):
        model, x = self, self.steps
        for p in self.{other_group}:
{act}
        self.rate = min(1, abs(math.sin(self.count)))

    @hook("assimilation")
    def carry(self, outsider, insider):
        model, x, p = self, outsider.mood, {hooked}
        insider.mood += outsider.arrived + len(outsider.circle)
{hook}

    @column
    def value(self):
        model, x, p = self, self.count, self.random.choice(list(self.agents))
        return {column}
"""
# In these, N is a number, B a flag, W a word, P a person, L a list of numbers and F one of people.
# `model`, a number `x` and a person `p` are always there. The first list of each kind ends a tree.
FORMS = {
    "N": (
        "x; 2; 0; -1.5; 0.15; True; p.mood; p.unique_id; len(p.circle); p.circle.outsiders; "
        "p.circle.outsider_share; len(p.circle.live); model.steps; model.rate; model.links.mixed; "
        "model.history[-1] if model.history else 0; model.census.radicals; WEIGHT[p.tone]; "
        "model.random.random(); model.random.gauss(sigma=2, mu=x); model.rng.poisson(2); "
        "model.random.randrange(1, 9, 2); model.rng.choice(4); model.outsider_fraction",
        "N + N; N - N; N * 0.5; -N; N / (abs(N) + 1); N // 2; N % 3; int(N); round(N); "
        "round(N, 1); min(N, N); abs(N); N if B else N; N or N; blend(N, share=N); P.mood; "
        "sum(L); len(L); max(L, default=N); statistics.fmean(L + [N]); np.mean([N] + L); "
        "statistics.median([N] + L); np.std(L + [1]); (L + [N])[0]; WEIGHT.get(W, N); len(F); "
        "model.random.choices([N, N, 3], weights=[1, 2, 0.5])[0]; sum(a * b for a, b in PAIRS); "
        "sum(i * a for i, a in enumerate(L, start=1)); sum(a - b for a, b in zip(L, L)); "
        "min(L + [1], key=lambda a: abs(a - x)); math.tanh(N); int(B)",
    ),
    "B": (
        "p.is_outsider; p in model.insiders; p.pos is None; model.herd; isinstance(p, Base)",
        "N < N; N <= N < N; N == N; not B; B and B; B or B; W == W; W is Tone.LOUD; W in WEIGHT; "
        "P is P; P in F; P in p.circle; any(a > N for a in L); all(L); N in (0, 2); bool(F); "
        "P.unique_id in p.circle.live",
    ),
    "W": (
        "'soft'; 'flat'; Tone.SOFT; Tone.LOUD; p.tone",
        "W if B else W; model.random.choice(list(WEIGHT)); max(WEIGHT, key=WEIGHT.get); P.tone",
    ),
    "P": (
        "p",
        "model.random.choice(F + [p]); max(F + [p], key=lambda q: q.mood); "
        "min(F, key=lambda q: (q.is_outsider, -len(q.circle)), default=p)",
    ),
    "L": (
        "[1, 0.5]; model.history[-3:]; [x]; list(range(3)); list(WEIGHT.values())",
        "[q.mood for q in F]; [a + N for a in L if a > N]; sorted(L); sorted(L, reverse=B)[:2]; "
        "list(reversed(L)); L + L; [N, N, N][int(N) % 4 - 2 :: -1]",
    ),
    "F": (
        "p.acquaintances(); list(model.outsiders)[:3]; [p]",
        "[q for q in F if q.mood > N]; sorted(F, key=lambda q: q.mood, reverse=True)[1:4]; F + F; "
        "P.acquaintances(); model.random.sample(F + [p], 1)",
    ),
}
STATEMENTS = [
    "x = math.fabs({N}) % 5",
    "p.mood = float({N}) % 7",
    "p.tone = {W}",
    "model.count = (model.count + {N}) % 9",
    "x, p.mood = p.mood, x",
    "other = {P}\nother.mood += 1\nx += other.mood % 2",
    "if {B}:\n{S}\nelse:\n{S}",
    "for a in {L}:\n    if a > {N}: break\n    if {B}: continue\n{S}",
    "for n, other in enumerate({F}):\n    other.mood = (other.mood + n) % 5",
    "turns = 0\nwhile turns < 2 and {B}:\n    turns += 1\n{S}",
    "kept = []\nalias = kept\nfor a in {L}:\n    kept.append(a)\nkept += [x]\nx = len(alias)",
    "mixed = list({L})\nmodel.random.shuffle(mixed)\nx = sum(mixed[0] for a in mixed) % 3",
    "if not p.is_outsider:\n    p.tolerance = abs(math.sin({N}))",
    "if p.unique_id % 13 == model.steps:\n    p.remove()",
    "if model.steps > 7:\n{S}",
    "few = model.outsiders.select(lambda q: q.unique_id % 17 == model.steps)\n"
    "for other in few:\n    other.remove()\nx = len(few)",
    "best = [x]\nfor a in {L}:\n    made = [a] + {L}\n    if a > x: best = made\nx = sum(best) % 3",
    "rows = []\nfor a in {L}:\n    rows.append([a] + {L})\nx = sum(sum(row) for row in rows) % 3",
    "x = float(np.clip({N}, 0, 1)) if {B} else round(np.exp(-abs(x)) if {B} else 0.25, 3)",
    "x = model.random.randint(0, model.steps) + statistics.mean([1, int(model.rng.integers(3))])",
    "other = {P}\nif other is not p and other in model.agents and p in model.agents:\n"
    "    p.befriend(other) if {B} else p.unfriend(other)",
]
STAGES = ["replicate", "assimilate", "review", "gather_support", "check_herd", "interact"]
GROUPS = ["insiders", "outsiders"]


def expression(draw, kind, depth):
    leaves, branches = FORMS[kind]
    form = draw.choice((branches if depth and draw.random() < 0.75 else leaves).split("; "))
    pieces = re.split(r"\b([NBWPLF])\b", form)
    pieces[1::2] = [expression(draw, each, depth - 1) for each in pieces[1::2]]
    return f"({''.join(pieces)})"


def statements(draw, count, depth=1, indent=1):
    lines = []
    for _ in range(count):
        form = draw.choice([each for each in STATEMENTS if depth or "{S}" not in each])
        pieces = re.split(r"\{(\w)\}", form)
        pieces[1::2] = [
            statements(draw, 1, depth - 1) if each == "S" else expression(draw, each, 2)
            for each in pieces[1::2]
        ]
        lines.append("".join(pieces))
    return textwrap.indent("\n".join(lines), "    " * indent)


def program(seed):
    draw = random.Random(seed)
    feels = "\n            x = p.feel(x) % 4"
    return FRAME.format(
        feel=statements(draw, 1, indent=2),
        tolerates=expression(draw, "B", 1),
        decision=draw.choice(["tolerates_circle(self)", "sides_with_radicals(self, f)"]),
        answer=expression(draw, "B", 2),
        stock=draw.choice(STAGES),
        record=draw.choice(["fitness", "links", "census"]),
        group=draw.choice(GROUPS),
        stride=draw.randint(2, 4),
        around=statements(draw, 1, indent=3),
        side=draw.choice(["before", "after"]),
        beside=draw.choice(STAGES),
        other_group=draw.choice(GROUPS),
        act=statements(draw, 2, indent=3) + feels,
        hooked=draw.choice(["outsider", "insider"]),
        hook=statements(draw, 1, depth=0, indent=2),
        column=expression(draw, "N", 3),
    )


def try_program(seed, folder):
    file = Path(folder) / f"random_{seed}.py"
    file.write_text(program(seed))
    spec = spec_of(load_model(f"{file}:Mine"))
    found = hold_trial(spec.program(), spec.user_class, spec.settings)
    untried = set(map(tuple, found["lines"]))  # among them, the rules that act late
    try_as_asked(spec.program(), spec.user_class, spec.settings(), {}, 12, untried)
    return spec.user_class


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for number in range(*map(int, sys.argv[1:])):
            try:
                try_program(number, scratch)
                print(number, "agrees", flush=True)
            except InputError as error:
                print(number, error, flush=True)
