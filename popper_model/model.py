"""The Mesa model. `step` lists the paper's stages, and the methods below it spell each out."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np

from .agents import Insider, Outsider, Stance
from .bookkeeping.friendships import Friendships
from .bookkeeping.mesa_versions import choose_seed
from .bookkeeping.turnover import make_turnover
from .inputs.checks import InputError
from .rules import columns, demography, outcomes, payoffs, peers
from .settings.changes import shifted
from .settings.network_choice import measured_tolerance
from .settings.parameters import Parameters, explains_parameters, lists_parameters
from .subclassing import audit, calls
from .subclassing.base_model import BaseModel, begin_when_ready, has_own_classes, keeps_stock_rules
from .subclassing.base_person import Group
from .subclassing.decorators import stage
from .subclassing.reporters import Collector, free_graph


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

        self._welcome(self.turnover.found(self.params))
        begin_when_ready(self)  # calls `_begin`

    def _begin(self) -> None:
        """Row 0: the founders, after stages 3 to 6."""
        calls.run_hooks(self, "founders")
        self.review()
        self.gather_support()
        self.check_herd()
        self.interact()
        self.record()

    def step(self) -> None:
        """Advance one step and record a row. A subclass's stages run beside those called here."""
        if not self.running:
            return
        self._apply_changes()
        if self.verdict.decided:
            self.follow_herd()
        else:
            self.replicate()
            self.assimilate()
            self.review()
            self.gather_support()
            self.check_herd()
        self.interact()
        self.record()

    @stage
    def replicate(self) -> None:
        """Stage 1. The fitter group grows. In a full society, it does so as the other shrinks."""
        audit.check_fitness(self.fitness, self.steps)
        groups = list(self.insiders), list(self.outsiders)
        capacity, influx = self.turnover.capacity(self.params), self.params.influx_at(self.steps)
        targets = demography.replicated_counts(
            self.rng, len(self.insiders), len(self.outsiders), self.fitness, capacity, influx
        )
        leavers, arrivals = [], []
        for members, target in zip(groups, targets, strict=True):
            leavers += self.random.sample(members, max(0, len(members) - target))
            arrivals.append(max(0, target - len(members)))
        self._welcome(self.turnover.exchange(leavers, arrivals, self.params))

    @stage
    def assimilate(self) -> None:
        """Stage 2. p1·f(t − τ)·N outsiders become insiders, and severed ties to them return."""
        rate, delay = self.params.assimilation_rate, self.params.assimilation_delay
        quota = demography.assimilating_share(self.history, rate, delay) * self.population
        # Those resident for τ steps come first, in random order, then the next longest resident.
        cutoff = self.steps - delay
        draw = self.random.random
        queue = sorted(self.outsiders, key=lambda outsider: max(outsider.arrived, cutoff) + draw())
        if self.params.peer_assimilation:
            chosen = self._choose_by_peers(queue, cutoff, quota)
        else:
            chosen = queue[: demography.round_at_random(self.rng, quota)]
        for outsider in chosen:
            self._turn_insider(outsider)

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
        gifts = self._draw_gifts()
        cost, differential = self.params.cost_benefit_ratio, self.params.benefit_differential
        totals = calls.hooked_payoffs(self, gifts, payoffs.net_payoffs(gifts, cost, differential))
        self.fitness = payoffs.fitness_from(gifts, *totals)

    def record(self) -> None:
        """Judge the run so far, and hand the row to the `DataCollector`."""
        audit.check_people(self)
        audit.check_fitness(self.fitness, self.steps)
        if has_own_classes(self):  # their code may have changed people or ties since the count
            audit.check_each_person(self)
            self.census, self.links = self.take_census(), self.friendships.count_links()
        self.friendships.forget_leavers()
        self.history.append(self.outsider_fraction)
        self.verdict = outcomes.judge(
            self.history, self.population, self.herd, self.verdict, self.params.last_influx
        )
        if not self.running:  # a subclass has ended the run
            self.verdict = outcomes.stopped(self.verdict)
        self.running = self.verdict.running
        measures = columns.measure(self.census, self.links, self.fitness)
        self.row = dict(zip(columns.MEASURES, measures, strict=True))
        self.row.update(population=self.population, mixed_links=self.links.mixed)  # whole
        self.row.update(outcome=self.outcome, settled=self.settled, ending=self.ending)
        self.datacollector.collect(self)

    def take_census(self) -> columns.Census:
        """Count the groups and the stances as they stand."""
        if not self.population:
            raise InputError("Nobody is left in the society. A step needs at least one person.")
        insiders = list(self.insiders)
        stances = Counter([insider.stance for insider in insiders])
        return columns.Census(
            insiders=len(insiders),
            outsiders=len(self.outsiders),
            radicals=stances[Stance.RADICAL],
            tacit=stances[Stance.TACIT],
            total_tolerance=sum([insider.tolerance for insider in insiders]),
        )

    def add_insider(self, tolerance: float | None = None) -> Insider:
        """Add an insider who knows nobody yet. Its tolerance is drawn unless you give one."""
        node = self.friendships.add_person(is_outsider=False)
        if tolerance is None:
            return self._add_insider(node, uniform=False)
        return self.insider_class(self, node, tolerance)

    def add_outsider(self) -> Outsider:
        """Add an outsider who knows nobody yet."""
        return self.outsider_class(self, self.friendships.add_person(is_outsider=True))

    def to_networkx(self) -> nx.Graph:
        """A free-standing graph of people, with their state, and of ties, marked if `severed`."""
        return free_graph(self)

    def reset_rng(self, rng: Any = None) -> None:
        """Reseed both of Mesa's generators: with the model's own seed, unless given another."""
        seed = self.random_seed if rng is None else choose_seed(None, rng)
        self.random.seed(seed)
        self.rng.bit_generator.state = np.random.default_rng(seed).bit_generator.state

    def has_stock_rules(self) -> bool:
        """Whether subclasses have left the rules alone, so that our theory and words apply."""
        return keeps_stock_rules(self)

    @property
    def population(self) -> int:
        return len(self.insiders) + len(self.outsiders)

    @property
    def outsider_fraction(self) -> float:
        return len(self.outsiders) / (self.population or 1)

    @property
    def outcome(self) -> str:
        """The outcome if the run ended now."""
        return outcomes.OUTCOMES[self.verdict.outcome]

    @property
    def settled(self) -> bool:
        return self.verdict.settled

    @property
    def ending(self) -> str:
        """Why the run stops, or "" while it goes on."""
        return outcomes.ENDINGS[self.verdict.ending]

    def _apply_changes(self) -> None:
        """Put in force the change that is due at this step, if there is one."""
        self._put_in_force(self.params.entering(self.steps))

    def _put_in_force(self, new: Parameters) -> None:
        """Use other parameters from now on. A new lowest tolerance moves everyone's with it."""
        old, self.params = self.params, new
        if new.min_tolerance != old.min_tolerance:
            for insider in self.insiders:
                insider.tolerance = shifted(insider.tolerance, old.min_tolerance, new.min_tolerance)

    def _choose_by_peers(self, queue: list[Outsider], cutoff: int, quota: float) -> list[Outsider]:
        friends = np.array([len(each.circle.live) for each in queue])
        outsider_friends = np.array([each.circle.outsiders for each in queue])
        resident = sum(each.arrived <= cutoff for each in queue)
        places = peers.draw(
            self.rng, friends, outsider_friends, resident, quota, len(self.insiders)
        )
        return [queue[place] for place in places]

    def _turn_insider(self, outsider: Outsider) -> None:
        outsider._deregister()
        self.friendships.assimilate(outsider.unique_id)
        uniform = self.params.assimilated_tolerance == "uniform"
        insider = self._add_insider(outsider.unique_id, uniform)
        insider.assimilated_at = self.steps
        calls.run_hooks(self, "assimilation", outsider, insider)

    def _draw_gifts(self) -> payoffs.Gifts:
        count = self.params.interactions_per_agent * self.population
        return payoffs.draw_gifts(self.rng, self.links, count)

    def _welcome(self, nodes: Iterable[int]) -> None:
        for node in nodes:
            if node in self.friendships.outsiders:
                self.outsider_class(self, node)
            elif (tolerance := measured_tolerance(self.params.network, node)) is not None:
                self.insider_class(self, node, tolerance)
            else:
                self._add_insider(node, uniform=False)

    def _add_insider(self, node: int, uniform: bool) -> Insider:
        low, width = demography.tolerance_span(
            self.params.min_tolerance, self.params.tolerance_range, uniform
        )
        tolerance = calls.hooked_tolerance(self, low + width * self.random.random())
        return self.insider_class(self, node, tolerance)
