"""The stock model, with the random draws of the compiled side.

The script says who comes, who goes and who meets whom. `self.random` and `self.rng` draw what
compiled code draws.
"""

import math
import random
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from ....agents import Stance
from ....extending import run_checks, turnover, user_calls
from ....model import PopperModel
from ....rules import columns, payoffs
from ..engine import Job
from ..library.draws import COMPILED, is_compiled
from ..runtime import draws
from ..storage import OwnRandom
from ..words import NONE_CODE


class Scripted(PopperModel):
    __trial: Any  # the tracer of `python_side.py`. Private names cannot collide with the user's.

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(
            name, SimpleNamespace(add_founders=self.__found) if name == "turnover" else value
        )

    def __found(self, params: Any) -> list[int]:
        self.__trial.model, in_any_order = self, self.grid.get_cell_list_contents
        self.grid.get_cell_list_contents = lambda nodes: in_any_order(sorted(nodes))
        self.__dict__.update(random=self.__trial.random, rng=self.__trial.rng)
        for group in (self.insiders, self.outsiders, self.agents):
            group.random = self.random
        self.__exchange(Job.FOUND)
        return []  # nobody is left to be made

    def replicate(self) -> None:
        run_checks.check_fitness(self.fitness, self.steps)
        self.__exchange(Job.REPLICATE)

    def assimilate(self) -> None:
        for node, tolerance in self.__trial.drawn(Job.ASSIMILATE).items():
            turnover.turn_insider(self, self.grid.get_cell_list_contents([node])[0], tolerance)

    def gather_support(self) -> None:
        if "each chooses" in self.__trial.program.entries:
            super().gather_support()
        else:
            tacit = self.__trial.drawn(Job.GATHER_SUPPORT)
            for each in self.insiders.select(lambda insider: insider.stance != Stance.RADICAL):
                each.stance = Stance.TACIT if each.unique_id in tacit else Stance.BENEVOLENT

    def interact(self) -> None:
        self.links, gifts = self.friendships.count_links(), self.__trial.drawn(Job.GIVE_GIFTS)
        cost, differential = self.params.cost_benefit_ratio, self.params.benefit_differential
        totals = user_calls.hooked_payoffs(
            self, gifts, payoffs.net_payoffs(gifts, cost, differential)
        )
        self.fitness = payoffs.fitness_from(gifts, *totals)
        self.__trial.drawn(Job.SET_FITNESS)

    def take_census(self) -> columns.Census:
        """Take the census, but with the compiled side's sum if only its last digits differ."""
        census = super().take_census()
        total = self.__trial.drawn(Job.CHECK_HERD, Job.TAKE_CENSUS, Job.RECORD)
        is_same = math.isclose(total, census.total_tolerance, abs_tol=1e-12)
        return census._replace(total_tolerance=total) if is_same else census

    def __exchange(self, job: Job) -> None:
        stayers, groups, tolerances, ties = self.__trial.drawn(job)
        for person in [each for each in self.agents if each.unique_id not in stayers]:
            person.remove()
        nodes = [self.friendships.add_person(is_outsider) for is_outsider in groups]
        for tie in set(self.friendships.ties()) - ties:
            self.friendships.drop_tie(*tie)
        for tie in ties:
            self.friendships.add_tie(*tie)
        for node, is_outsider in zip(nodes, groups, strict=True):
            if is_outsider:
                self.outsider_class(self, node)
            else:
                turnover.new_insider(self, node, tolerances[node])


class SameRandom:
    source = "random"

    def __init__(self, stream: np.random.Generator) -> None:
        self.stream = stream
        self.library: Any = OwnRandom(stream) if self.source == "random" else stream

    def __getattr__(self, name: str) -> Any:
        if (self.source, name) in COMPILED:
            return partial(self._draw, name)
        return getattr(self.library, name)

    def _draw(self, name: str, *arguments: Any, **keywords: Any) -> Any:
        if not is_compiled(self.source, name, len(arguments), keywords):
            return getattr(self.library, name)(*arguments, **keywords)
        function, defaults = COMPILED[self.source, name]
        given = defaults | dict(zip(defaults, arguments, strict=False)) | keywords
        if self.source == "random" and any(isinstance(each, float) for each in given.values()):
            getattr(random.Random(0), name)(*arguments, **keywords)  # randint refuses a float
        numbers = [NONE_CODE if each is None else float(each) for each in given.values()]
        value = getattr(draws, f"draw_{function}")(self.stream, *numbers, 0)
        if function in ("randint", "randrange"):
            return int(value) if self.source == "random" else np.int64(value)
        return value

    def choice(self, items: Any) -> Any:
        return items[int(len(items) * self.stream.random())]

    def sample(self, population: Any, k: int) -> list[Any]:
        items = list(population)
        if not 0 <= k <= len(items):
            raise ValueError("Sample larger than population or is negative")
        self.shuffle(items, k)
        return items[:k]

    def shuffle(self, items: list[Any], count: int | None = None) -> None:
        for one in range(len(items) if count is None else count):
            other = one + int((len(items) - one) * self.stream.random())
            items[one], items[other] = items[other], items[one]


class SameRng(SameRandom):
    source = "rng"

    def choice(self, a: Any, p: Any = None, replace: bool = True) -> Any:  # type: ignore[override]
        if p is not None:
            return self.stream.choice(a, p=p)
        return super().choice(np.arange(a) if isinstance(a, int | np.integer) else np.array(a))
