"""The Mesa model. `step` lists the paper's stages, and the methods below it spell each out."""

from typing import Any

from .agents import Insider, Outsider
from .extending.assignments import put_in_force
from .extending.base_model import BaseModel, record_founders
from .extending.base_person import Group
from .extending.decorators import stage
from .extending.friendships import Friendships
from .extending.newcomers import chosen_by_peers, draw_tolerance, turn_insider, welcome
from .extending.recording import Collector
from .extending.run_checks import check_fitness
from .extending.turnover import make_turnover
from .extending.user_calls import hooked_payoffs
from .rules import columns, demography, outcomes, payoffs
from .rules.parameters import explains_parameters, lists_parameters


@explains_parameters
class PopperModel(BaseModel):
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

    @lists_parameters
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

        # The people, and who knows whom.
        self.insiders = Group([], random=self.random)
        self.outsiders = Group([], random=self.random)
        self.friendships = Friendships(remember_severed=self.params.reconcile)
        self.grid = self.friendships.grid
        self.turnover = make_turnover(self.friendships, self.rng, self.params)  # ties of newcomers

        # What the stages find out, in each step anew.
        self.census = columns.Census(0, 0, 0, 0, 0.0)  # head counts
        self.herd = False  # whether support has reached the threshold
        self.links = payoffs.Links(0, 0, 0)  # live links, by kind
        self.fitness = payoffs.Fitness(0.0, 0.0, comparable=False)

        # What is recorded.
        self.history: list[float] = []  # the outsider fraction at each step
        self.verdict = outcomes.NOT_STARTED
        self.running: bool = True  # Mesa's tools stop when this is False
        self.row: dict[str, Any] = {}  # the newest row
        self.datacollector = Collector(self)

        welcome(self, self.turnover.found(self.params))
        record_founders(self)  # row 0 shows them after stages 3 to 6

    def step(self) -> None:
        """Advance one step and record a row. A subclass's stages run beside those called here."""
        if not self.running:
            return
        put_in_force(self, self.params.entering(self.steps))  # a change in mid-run, if one is due
        if self.verdict.decided:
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
        """Stage 1. The fitter group grows. In a full society, it does so as the other shrinks."""
        check_fitness(self.fitness, self.steps)
        groups = list(self.insiders), list(self.outsiders)
        capacity, influx = self.turnover.capacity(self.params), self.params.influx_at(self.steps)
        targets = demography.replicated_counts(
            self.rng, len(self.insiders), len(self.outsiders), self.fitness, capacity, influx
        )
        leavers, arrivals = [], []
        for members, target in zip(groups, targets, strict=True):
            leavers += self.random.sample(members, max(0, len(members) - target))
            arrivals.append(max(0, target - len(members)))
        # Each newcomer gets ties. Each new insider draws a tolerance, evenly from its range.
        welcome(self, self.turnover.exchange(leavers, arrivals, self.params))

    @stage
    def assimilate(self) -> None:
        """Stage 2. p1·f(t − τ)·N outsiders become insiders, and severed ties to them return."""
        rate, delay = self.params.assimilation_rate, self.params.assimilation_delay
        quota = demography.assimilating_share(self.history, rate, delay) * self.population
        # Those resident for τ steps come first, in random order, then the next longest resident.
        cutoff = self.steps - delay
        draw = self.random.random
        queue = sorted(self.outsiders, key=lambda outsider: max(outsider.arrived, cutoff) + draw())
        if self.params.peer_assimilation:  # the more insiders among its friends, the likelier
            chosen = chosen_by_peers(self, queue, cutoff, quota)
        else:
            chosen = queue[: demography.round_at_random(self.rng, quota)]
        uniform = self.params.assimilated_tolerance == "uniform"  # from 0 to 1
        for outsider in chosen:
            turn_insider(self, outsider, draw_tolerance(self, uniform))

    @stage
    def review(self) -> None:
        """Stage 3. Each insider holds its circle against its tolerance, oldest first."""
        self.insiders.do("review")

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
        totals = hooked_payoffs(self, gifts, payoffs.net_payoffs(gifts, cost, differential))
        self.fitness = payoffs.fitness_from(gifts, *totals)

    @property
    def population(self) -> int:
        return len(self.insiders) + len(self.outsiders)

    @property
    def outsider_fraction(self) -> float:
        return len(self.outsiders) / (self.population or 1)
