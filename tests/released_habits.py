"""Subclasses with habits that release 2 allowed. Their runs are stored, and must come back.

PYTHONPATH=<that release> python tests/released_habits.py tests/release_2/habits.csv
"""

import sys
import warnings

import pandas as pd

from popper_model import Insider, PopperModel, simulate, stage


def setting(name, value, moment="step"):
    """A model that sets one attribute after each step, or after its `__init__`."""

    def method(self, **keywords):
        getattr(PopperModel, moment)(self, **keywords)
        setattr(self, name, value(self) if callable(value) else value)

    return type("Setting", (PopperModel,), {moment: method})


class Warming(PopperModel):
    @stage(after="review")
    def warm(self):
        for insider in self.insiders:
            insider.tolerance += 0.04


class Patched(Warming):
    pass


Patched.review = lambda self: self.insiders.shuffle_do("review")


class ReplacedOnTheModel(Warming):
    def __init__(self, **keywords):
        super().__init__(**keywords)
        usual = self.review
        self.review = lambda: (self.random.random(), usual())


class ReviewsAgain(Warming):
    @stage(before="check_herd")
    def think_again(self):
        self.review()


class Cooling:
    def review(self):
        self.insiders.set("tolerance", self.random.random())
        super().review()


class Left(Cooling, PopperModel):
    pass


class Right(Cooling, PopperModel):
    def review(self):
        self.random.random()
        super().review()


class StageDiamond(Left, Right):
    pass


class Fearful(Insider):
    def sides_with_radicals(self, outsider_fraction):
        return self.random.random() < outsider_fraction and self.circle.outsider_share


class Old(Fearful):
    age = 80


class Silent(Fearful):
    def sides_with_radicals(self, outsider_fraction):
        pass


class PersonDiamond(Old, Silent):
    pass


class Attending(Insider):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self._is_present = self._deregister = self.random.random() < 0.5


class EverySecondRow(PopperModel):
    def record(self):
        if self.steps % 2 == 0:
            super().record()


class Noted(PopperModel):
    herd, links = False, 0


class Logging(PopperModel):
    def __init__(self, **keywords):
        super().__init__(**keywords)
        self.changes = []

    def step(self):
        super().step()
        self.changes.append(self.outsider_fraction)


# Each model, with the start of the warning that it gets today.
HABITS = {
    "mean_degree": (setting("mean_degree", lambda m: m.links.mixed / 7), "Setting self.mean_deg"),
    "n_agents": (setting("n_agents", lambda m: m.population + 1), "Setting self.n_agents"),
    "network": (setting("network", lambda m: m.to_networkx()), "Setting self.network"),
    "homophily": (setting("homophily", lambda m: [m.steps]), "Setting self.homophily"),
    "links": (setting("links", lambda m: m.population), "Setting sets links"),
    "herd": (setting("herd", lambda m: list(m.insiders)), "Setting sets herd"),
    "census": (setting("census", {}, "__init__"), "Setting sets census"),
    "add_outsider": (setting("add_outsider", False, "__init__"), "Setting sets add_outsider"),
    "class body": (Noted, "Noted sets"),
    "a list of changes": (Logging, ""),
    "_progress": (setting("_progress", 0.5), ""),
    "_is_present": (Attending, ""),
    "a and b": (Fearful, "sides_with_radicals must return"),
    "person diamond": (PersonDiamond, "sides_with_radicals must return"),
    "stage diamond": (StageDiamond, ""),
    "patched class": (Patched, ""),
    "patched model": (ReplacedOnTheModel, ""),
    "stage calls stage": (ReviewsAgain, ""),
    "every second row": (EverySecondRow, "recorded no row"),
}


def run_of(name):
    size = {"n_agents": 70, "mean_degree": 9, "initial_outsider_fraction": 0.15}
    rows = simulate("mesa", 6, 5, model=HABITS[name][0], **size)
    return rows[["population", "outsider_fraction", "support", "mixed_links", "outcome"]]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    pd.concat({name: run_of(name) for name in HABITS}, names=["habit"]).to_csv(sys.argv[1])
