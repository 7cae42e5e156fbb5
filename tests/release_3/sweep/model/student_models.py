"""Models of the kind that students write. The benchmark times them, and the tests hold their runs.

Do not edit one: a release has recorded its rows.
"""

from typing import Any

from popper_model import Insider, Parameter, PopperModel, Stance, column, stage


class Polarised(Insider):
    def __init__(self, model: Any, node: int, tolerance: float) -> None:
        super().__init__(model, node, tolerance)
        peak = 0.4 + (model.distance if self.random.random() < 0.5 else -model.distance) / 2
        self.tolerance = max(0.0, self.random.gauss(peak, 0.04))


class TwoPeaks(PopperModel):
    """Each tolerance is drawn near one of two peaks."""

    insider_class = Polarised
    distance = Parameter(0.4, (0, 0.8), "How far apart the two peaks are.")


class Habituated(Insider):
    def __init__(self, model: Any, node: int, tolerance: float) -> None:
        super().__init__(model, node, tolerance)
        self.habit: float = 0

    def tolerates_circle(self) -> bool:
        return self.circle.outsider_share <= self.tolerance + self.habit

    def adapt(self) -> None:
        friends = self.model.grid.get_neighbors(self.pos)
        contact = len([each for each in friends if each.is_outsider]) / max(len(self.circle), 1)
        self.habit += self.model.pace * (contact - self.habit)


class Habit(PopperModel):
    """Each insider has a number of its own, which follows its live links to outsiders."""

    insider_class = Habituated
    pace = Parameter(0.1, (0, 1), "How fast habit follows contact.", changeable=True)

    @stage(after="interact")
    def adapt(self) -> None:
        """Insiders get used to their friends."""
        self.insiders.shuffle_do("adapt")

    @column
    def mean_habit(self) -> float:
        return sum(each.habit for each in self.insiders) / max(len(self.insiders), 1)


class Listener(Insider):
    def sides_with_radicals(self, outsider_fraction: float) -> bool:
        known: list[Any] = self.acquaintances()
        worried = sum(1 for each in known if not each.is_outsider and each.stance != "benevolent")
        nearby = worried / len(known) if known else 0
        chance = self.model.hearsay * nearby + (1 - self.model.hearsay) * outsider_fraction
        return self.random.random() < chance


class Rumour(PopperModel):
    """Support spreads through acquaintances, so the order of the insiders matters."""

    insider_class = Listener
    hearsay = Parameter(0.3, (0, 1), "The weight of acquaintances against the overall share.")


class Leaving(PopperModel):
    """Removes people, and counts them on the model."""

    least_live = Parameter(0.6, (0, 1), "The share of its ties that an outsider needs live.")
    gone = 0

    @stage(after="review")
    def leave(self) -> None:
        """Outsiders with few live links leave."""
        for person in list(self.outsiders):
            if len(person.circle.live) < self.least_live * len(person.circle):
                person.remove()
                self.gone += 1

    @column
    def leavers(self) -> int:
        return self.gone


class NewTies(PopperModel):
    """Makes and drops ties."""

    swap_chance = Parameter(0.05, (0, 1), "The chance that a radical swaps a severed tie.")

    @stage(after="review")
    def swap_ties(self) -> None:
        """Radicals swap severed ties for ties to insiders."""
        insiders = list(self.insiders)
        for radical in [each for each in insiders if each.stance is Stance.RADICAL]:
            for old in radical.acquaintances():
                if old.is_outsider and self.random.random() < self.swap_chance:
                    new = self.random.choice(insiders)
                    if new is not radical and new not in radical.circle:
                        radical.unfriend(old)
                        radical.befriend(new)
