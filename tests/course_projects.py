"""Six kinds of course project, written as for Mesa and without a thought for the compiler."""

import statistics

import numpy as np

from popper_model import Insider, Parameter, PopperModel, column, hook, stage

REGIONS = {"coast": 0.15, "plain": 0.0, "hills": -0.3}


class Worker(Insider):
    def __init__(self, model, node, tolerance):
        super().__init__(model, node, tolerance)
        self.years_left = self.random.randrange(5, 45, 5)


class Retirement(PopperModel):
    insider_class = Worker

    @stage(before="replicate")
    def pass_a_year(self):
        for worker in list(self.insiders):
            worker.years_left -= 1
            worker.tolerance *= 0.97
            if not worker.years_left:
                worker.remove()

    @column
    def median_years_left(self):
        return statistics.median(self.insiders.get("years_left"))


class Compromise(PopperModel):
    reach = Parameter(0.6, (0, 1), "How far apart two people may be, and still talk.")

    @stage(after="assimilate")
    def talk(self):
        people = list(self.insiders)
        self.random.shuffle(people)
        for one, other in zip(people[::2], people[1::2], strict=False):
            if abs(one.tolerance - other.tolerance) < self.reach:
                one.tolerance = other.tolerance = (one.tolerance + other.tolerance) / 2

    @column
    def spread(self):
        return np.std([each.tolerance for each in self.insiders])


class Follower(Insider):
    def follow(self):
        friends = [each for each in self.acquaintances() if not each.is_outsider]
        star = max(friends, key=lambda each: (len(each.circle.live), each.tolerance), default=self)
        self.tolerance += 0.1 * (star.tolerance - self.tolerance)


class Prestige(PopperModel):
    insider_class = Follower

    @stage(after="interact")
    def learn(self):
        self.insiders.shuffle_do("follow")


class Reader(Insider):
    alarm = 0

    def sides_with_radicals(self, outsider_fraction):
        return self.random.random() < outsider_fraction + self.alarm


class Headlines(PopperModel):
    insider_class = Reader

    @stage(before="gather_support")
    def publish(self):
        self.insiders.set("alarm", 0)
        readers = sorted(self.insiders, key=lambda each: each.tolerance)
        weights = [1 / rank for rank, _ in enumerate(readers, start=1)]
        for source in self.random.choices(readers, weights, k=self.rng.poisson(3)):
            for each in [source] + source.acquaintances():  # noqa: RUF005
                if not each.is_outsider:
                    each.alarm = 0.5


class Local(Insider):
    def __init__(self, *args, **kwargs):
        super().__init__(*args, **kwargs)
        self.region = self.rng.choice(list(REGIONS), p=[0.2, 0.2, 0.6])

    def tolerates_circle(self):
        return self.circle.outsider_share <= self.tolerance + REGIONS[self.region]


class Regions(PopperModel):
    insider_class = Local

    @hook("tolerance")
    def narrow(self, tolerance):
        return round(tolerance, 1)


class Watcher(Insider):
    def sides_with_radicals(self, outsider_fraction):
        recent = self.model.history[-4:]
        rises = [later - earlier for earlier, later in zip(recent, recent[1:])]  # noqa: B905, RUF007
        return self.random.random() < outsider_fraction + 30 * max(rises, default=0)


class Trends(PopperModel):
    insider_class = Watcher


PROJECTS = [Retirement, Compromise, Prestige, Headlines, Regions, Trends]
