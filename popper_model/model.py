"""The Mesa model. `step` lists the paper's stages, and each method below it is one stage."""

from collections import Counter
from typing import Any

from .agents import Insider, Outsider
from .extending import machinery
from .extending.decorators import stage
from .rules import columns, demography, outcomes, payoffs


@machinery.lists_parameters
class PopperModel(machinery.BaseModel):
    """An open society of insiders and outsiders on a friendship network. It is a Mesa `Model`.

    Args:
        insider_class: A subclass of `Insider`, for every insider. A class body may name it too.
        outsider_class: The same for outsiders.
        random_seed: The same seed gives the same run. By default one is drawn.
        rng: Mesa's name for the seed.
        **kwargs: Any of the model's parameters.

    Returns:
        A model at step 0. Call `step()`, and read its `datacollector`.

    Example:
        >>> from popper_model import PopperModel
        >>> model = PopperModel(n_agents=100, random_seed=1)
        >>> model.step()
        >>> len(model.datacollector.get_model_vars_dataframe())
        2
    """

    insider_class: type[Insider] = Insider
    outsider_class: type[Outsider] = Outsider

    def __init__(
        self,
        *,
        insider_class: type[Insider] | None = None,
        outsider_class: type[Outsider] | None = None,
        random_seed: int | None = None,
        rng: Any = None,
        **kwargs: Any,
    ) -> None:
        # This checks the parameters, keeps them as `self.params`, and seeds `random` and `rng`.
        super().__init__(
            kwargs, random_seed, rng, insider_class=insider_class, outsider_class=outsider_class
        )

        # The people, who knows whom, and how the ties change when people come and go.
        self.insiders = machinery.Group([], random=self.random)
        self.outsiders = machinery.Group([], random=self.random)
        self.friendships = machinery.Friendships(remember_severed=self.params.reconcile)
        self.grid = self.friendships.grid
        self.turnover = machinery.make_turnover(self.friendships, self.rng, self.params)

        # What the stages find out. Each step replaces these.
        self.census = columns.Census(0, 0, 0, 0, 0.0)  # head counts
        self.herd = False  # whether support has reached the threshold
        self.links = payoffs.Links(0, 0, 0)  # live links, by kind
        self.fitness = payoffs.Fitness(0.0, 0.0, comparable=False)

        # What is recorded.
        self.history: list[float] = []  # the outsider fraction at each step
        self.verdict = outcomes.NOT_STARTED
        self.running: bool = True  # Mesa's tools stop when this is False
        self.row: dict[str, Any] = {}  # the newest row
        self.datacollector = machinery.Collector(self)

        founders = self.turnover.add_founders(self.params)  # their nodes, with ties between them
        machinery.make_people(self, founders)
        machinery.record_founders(self)  # run stages 3 to 6 once, and record the result as step 0

    def step(self) -> None:
        """Advance one step and record a row. A subclass's stages run beside those called here.

        A change in mid-run that is due has been put in force already.
        """
        if not self.running:
            return
        if self.verdict.decided:  # the last row has decided the outcome, so this is the last step
            self.follow_herd()
        else:
            self.replicate()
            self.assimilate()
            self.review()
            self.gather_support()
            self.check_herd()
        self.interact()
        self.record()  # this ends the run if a group is gone, or the herd has been followed

    @stage
    def replicate(self) -> None:
        """Stage 1. The fitter group grows. If the society is full, the other group shrinks."""
        machinery.check_fitness(self.fitness, self.steps)
        groups = list(self.insiders), list(self.outsiders)
        capacity, influx = self.turnover.capacity(self.params), self.params.influx_at(self.steps)
        targets = demography.replicated_counts(
            self.rng, len(self.insiders), len(self.outsiders), self.fitness, capacity, influx
        )
        leavers, arrivals = [], []
        for members, target in zip(groups, targets, strict=True):
            leavers += self.random.sample(members, max(0, len(members) - target))
            arrivals.append(max(0, target - len(members)))
        newcomers = self.turnover.exchange(leavers, arrivals, self.params)  # nodes, with their ties
        machinery.make_people(self, newcomers)  # each new insider draws a tolerance

    @stage
    def assimilate(self) -> None:
        """Stage 2. p1·f(t − τ)·N outsiders become insiders, and severed ties to them return."""
        rate, delay = self.params.assimilation_rate, self.params.assimilation_delay
        quota = demography.assimilating_share(self.history, rate, delay) * self.population
        # Those who have been here for τ steps come first, in random order. Then come the others,
        # in the order in which they arrived.
        cutoff = self.steps - delay
        draw = self.random.random
        queue = sorted(self.outsiders, key=lambda outsider: max(outsider.arrived, cutoff) + draw())
        if self.params.peer_assimilation:  # those with more insider friends are more likely
            chosen = machinery.chosen_by_peers(self, queue, cutoff, quota)
        else:
            chosen = queue[: demography.round_at_random(self.rng, quota)]
        uniform = self.params.assimilated_tolerance == "uniform"  # from 0 to 1
        for outsider in chosen:
            machinery.turn_insider(self, outsider, machinery.draw_tolerance(self, uniform))

    @stage
    def review(self) -> None:
        """Stage 3. Each insider compares the outsider share of its circle with its tolerance."""
        self.insiders.do("review")  # the oldest insider goes first

    @stage
    def gather_support(self) -> None:
        """Stage 4. Each insider who is not a radical may side with them."""
        self.insiders.do("choose_side", self.outsider_fraction)

    @stage
    def check_herd(self) -> None:
        """Stage 5. If radicals and their supporters reach the threshold, the herd is set off."""
        self.census = self.take_census()
        self.herd = outcomes.sets_off_herd(columns.support(self.census), self.params.herd_threshold)

    @stage
    def follow_herd(self) -> None:
        """The closing step: every insider severs its links to outsiders, whatever its stance."""
        self.insiders.do("sever_links")
        self.census = self.take_census()

    @stage
    def interact(self) -> None:
        """Stage 6. Gifts pass along live links, and set each group's fitness."""
        self.links = self.friendships.count_links()
        count = self.params.interactions_per_agent * self.population
        gifts = payoffs.draw_gifts(self.rng, self.links, count)
        cost, differential = self.params.cost_benefit_ratio, self.params.benefit_differential
        totals = payoffs.net_payoffs(gifts, cost, differential)
        totals = machinery.hooked_payoffs(self, gifts, totals)  # a subclass may change them
        self.fitness = payoffs.fitness_from(gifts, *totals)

    def take_census(self) -> columns.Census:
        """Count the people in each group and in each stance."""
        machinery.check_someone_is_left(self)
        insiders = list(self.insiders)
        stances = Counter([insider.stance for insider in insiders])
        return columns.Census(
            insiders=len(insiders),
            outsiders=len(self.outsiders),
            radicals=stances["radical"],
            tacit=stances["tacit"],
            total_tolerance=sum([insider.tolerance for insider in insiders]),
        )

    def record(self) -> None:
        """Judge the run so far, and give this step's row to the `DataCollector`."""
        machinery.prepare_row(self)  # after a subclass's own rules, this takes the census again
        self.history.append(self.outsider_fraction)
        self.verdict = outcomes.judge(
            self.history, self.population, self.herd, self.verdict, self.params.last_influx
        )
        if not self.running:  # a subclass has ended the run
            self.verdict = outcomes.stopped(self.verdict)
        self.running = self.verdict.running

        measures = columns.measure(self.census, self.links, self.fitness)
        self.row = dict(zip(columns.MEASURES, measures, strict=True))
        self.row.update(population=self.population, mixed_links=self.links.mixed)  # not as floats
        self.row.update(outcome=self.outcome, settled=self.settled, ending=self.ending)
        self.datacollector.collect(self)
