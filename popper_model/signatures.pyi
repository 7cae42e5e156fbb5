# For editors only. The code is in model.py and experiments/simulation.py.
# docs/make_reference.py writes this file.
from collections.abc import Callable
from typing import Any

from pandas import DataFrame

from . import agents, model

class PopperModel(model.PopperModel):
    """An open society of insiders and outsiders on a friendship network. It is a Mesa `Model`.

    Args:
        insider_class: A subclass of `Insider`, for every insider. A class body may name it too.
        outsider_class: The same for outsiders.
        random_seed: The same seed gives the same run. By default one is drawn.
        rng: Mesa's name for the seed.
        **kwargs: Any of the model's parameters.
            n_agents: People at step 0. Must be above the mean degree. It is a whole number, at
                least 10. Default: 500.
            max_growth: Capacity, as a multiple of the starting population. It is a number, at least
                1. Default: 2.0.
            mean_degree: Acquaintances per person, on average. It is a number, above 0. Default:
                50.0.
            initial_outsider_fraction: Their share at step 0. Above 0 gives at least one. It is a
                number from 0 to 1. Default: 0.02.
            min_tolerance: The outsider share that every native insider accepts. It is a number from
                0 to 1. Default: 0.05.
            tolerance_range: How far tolerances spread above the lowest. It is a number from 0 to 2.
                Default: 0.7.
            assimilation_rate: The share of outsiders who become insiders each step. It is a number
                from 0 to 1. Default: 0.1.
            assimilation_delay: How many steps pass before a newcomer can assimilate. It is a whole
                number, at least 0. Default: 0.
            assimilated_tolerance: Drawn like a native's, or uniformly from 0 to 1. It is "native"
                or "uniform". Default: 'native'.
            cost_benefit_ratio: What a donor pays per unit of benefit. c + Δc must stay below b. It
                is a number, at least 0. Default: 0.1.
            benefit_differential: The extra that an outsider gets from an insider's gift. It is a
                number, at least 0. Default: 0.25.
            herd_threshold: The support, as a share of everyone, that sets off the herd. It is a
                number, above 0 and at most 1. Default: 0.5.
            interactions_per_agent: Interactions per person and step. Fewer make fitness noisier. It
                is a whole number, at least 1. Default: 100.
            reconcile: Whether radicals can relent and severed ties return. It is true or false.
                Default: True.
            homophily: How much less likely a newcomer is to befriend the other group. It is a
                number, at least 0 and below 1. Default: 0.0.
            peer_assimilation: Whether outsiders with more insider friends assimilate sooner. It is
                true or false. Default: False.
            network: Who knows whom. Any network but the random one keeps its size. It is "random",
                "small_world", "scale_free", a networkx graph or a file. Default: 'random'.
            changes: New values, an influx of outsiders, or a change to one person, at given steps.
                It is a list like [{"step": 40, "assimilation_rate": 0.15}]. Default: ().
            collect_agents: Adds Mesa agent reporters, of which batch_run makes a row each. It is
                true or false. Default: False.

    Returns:
        A model at step 0. Call `step()`, and read its `datacollector`.

    Example:
        >>> from popper_model import PopperModel
        >>> model = PopperModel(n_agents=100, random_seed=1)
        >>> model.step()
        >>> len(model.datacollector.get_model_vars_dataframe())
        2
    """

    n_agents: Any
    max_growth: Any
    mean_degree: Any
    initial_outsider_fraction: Any
    min_tolerance: Any
    tolerance_range: Any
    assimilation_rate: Any
    assimilation_delay: Any
    assimilated_tolerance: Any
    cost_benefit_ratio: Any
    benefit_differential: Any
    herd_threshold: Any
    interactions_per_agent: Any
    reconcile: Any
    homophily: Any
    peer_assimilation: Any
    network: Any
    changes: Any
    collect_agents: Any
    def __init__(
        self,
        *,
        insider_class: Any = None,
        outsider_class: Any = None,
        random_seed: Any = None,
        rng: Any = None,
        n_agents: Any = 500,
        max_growth: Any = 2.0,
        mean_degree: Any = 50.0,
        initial_outsider_fraction: Any = 0.02,
        min_tolerance: Any = 0.05,
        tolerance_range: Any = 0.7,
        assimilation_rate: Any = 0.1,
        assimilation_delay: Any = 0,
        assimilated_tolerance: Any = 'native',
        cost_benefit_ratio: Any = 0.1,
        benefit_differential: Any = 0.25,
        herd_threshold: Any = 0.5,
        interactions_per_agent: Any = 100,
        reconcile: Any = True,
        homophily: Any = 0.0,
        peer_assimilation: Any = False,
        network: Any = 'random',
        changes: Any = (),
        collect_agents: Any = False,
        **kwargs: Any,
    ) -> None: ...
    def add_insider(self, tolerance: float | None = None) -> agents.Insider: ...
    def add_outsider(self) -> agents.Outsider: ...

def simulate(
    engine: Any = ...,
    steps: Any = ...,
    random_seed: Any = None,
    *,
    model: Any = None,
    on_step: Callable[[int], object] | None = None,
    n_agents: Any = 500,
    max_growth: Any = 2.0,
    mean_degree: Any = 50.0,
    initial_outsider_fraction: Any = 0.02,
    min_tolerance: Any = 0.05,
    tolerance_range: Any = 0.7,
    assimilation_rate: Any = 0.1,
    assimilation_delay: Any = 0,
    assimilated_tolerance: Any = 'native',
    cost_benefit_ratio: Any = 0.1,
    benefit_differential: Any = 0.25,
    herd_threshold: Any = 0.5,
    interactions_per_agent: Any = 100,
    reconcile: Any = True,
    homophily: Any = 0.0,
    peer_assimilation: Any = False,
    network: Any = 'random',
    changes: Any = (),
    collect_agents: Any = False,
    **parameters: Any,
) -> DataFrame:
    """Run the model once.

    Args:
        engine: "mesa" (the agents), "fast" (the same rules, compiled) or "theory" (their limit for
            a large population).
        steps: The most steps to take. A run may end sooner.
        random_seed: The same seed gives the same run on the same engine. By default one is drawn.
        model: A subclass of `PopperModel`, `Insider` or `Outsider`. The theory cannot run one.
        on_step: A function that is called now and then, with the step that has been reached.
        **parameters: Any of the model's parameters.
            n_agents: People at step 0. Must be above the mean degree. It is a whole number, at
                least 10. Default: 500.
            max_growth: Capacity, as a multiple of the starting population. It is a number, at least
                1. Default: 2.0.
            mean_degree: Acquaintances per person, on average. It is a number, above 0. Default:
                50.0.
            initial_outsider_fraction: Their share at step 0. Above 0 gives at least one. It is a
                number from 0 to 1. Default: 0.02.
            min_tolerance: The outsider share that every native insider accepts. It is a number from
                0 to 1. Default: 0.05.
            tolerance_range: How far tolerances spread above the lowest. It is a number from 0 to 2.
                Default: 0.7.
            assimilation_rate: The share of outsiders who become insiders each step. It is a number
                from 0 to 1. Default: 0.1.
            assimilation_delay: How many steps pass before a newcomer can assimilate. It is a whole
                number, at least 0. Default: 0.
            assimilated_tolerance: Drawn like a native's, or uniformly from 0 to 1. It is "native"
                or "uniform". Default: 'native'.
            cost_benefit_ratio: What a donor pays per unit of benefit. c + Δc must stay below b. It
                is a number, at least 0. Default: 0.1.
            benefit_differential: The extra that an outsider gets from an insider's gift. It is a
                number, at least 0. Default: 0.25.
            herd_threshold: The support, as a share of everyone, that sets off the herd. It is a
                number, above 0 and at most 1. Default: 0.5.
            interactions_per_agent: Interactions per person and step. Fewer make fitness noisier. It
                is a whole number, at least 1. Default: 100.
            reconcile: Whether radicals can relent and severed ties return. It is true or false.
                Default: True.
            homophily: How much less likely a newcomer is to befriend the other group. It is a
                number, at least 0 and below 1. Default: 0.0.
            peer_assimilation: Whether outsiders with more insider friends assimilate sooner. It is
                true or false. Default: False.
            network: Who knows whom. Any network but the random one keeps its size. It is "random",
                "small_world", "scale_free", a networkx graph or a file. Default: 'random'.
            changes: New values, an influx of outsiders, or a change to one person, at given steps.
                It is a list like [{"step": 40, "assimilation_rate": 0.15}]. Default: ().
            collect_agents: Adds Mesa agent reporters, of which batch_run makes a row each. It is
                true or false. Default: False.

    Returns:
        A row for each step, from step 0. The seed that was used is in its `attrs["random_seed"]`.

    Example:
        >>> from popper_model import simulate
        >>> rows = simulate(tolerance_range=0.2, assimilation_rate=0.01, random_seed=1)
        >>> rows.outcome.iloc[-1]
        'antagonism'
    """
