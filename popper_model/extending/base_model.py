"""The base class of `PopperModel`: its parameters, its seed, and the tools of a subclass."""

import copy
import inspect
from abc import ABCMeta
from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
from mesa import Model

from ..inputs.checks import InputError
from ..inputs.user_code import users_classes
from ..rules import outcomes
from ..rules.engines import ENGINES
from ..rules.network_choice import tolerances_for_newcomers
from ..rules.parameters import Parameters
from . import assignments, run_checks, run_state, turnover
from .advice import add_advice
from .class_checks import ClassBody, check_model_class
from .description import describe_afresh, described
from .friendships import Friendships
from .groups import IS_PRESENT, Group, note_departure
from .mesa_versions import choose_seed, keep_agents_in_a_group, without_blank_scenario, wrap_step
from .recording import free_graph
from .reserved_names import FIRST_STEP
from .run_checks import note_late_stop
from .run_state import RunState, state_of
from .user_calls import StageCall, run_hooks


class ModelClass(ABCMeta):
    """The class of model classes. It checks a class when it is written, and each new model."""

    @classmethod
    def __prepare__(cls, *args: Any, **kwargs: Any) -> ClassBody:
        return ClassBody()

    def __init__(cls, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if users_classes(cls):
            check_model_class(cls)

    def __call__(cls, *args: Any, **kwargs: Any) -> Any:
        description = describe_afresh(cls)
        try:
            model = super().__call__(*args, **kwargs)
            run_checks.check_new_model(model)
            if description.declares_something:
                _take_row_0(model)
        except Exception as error:
            add_advice(error)
            raise
        state_of(model).in_init = False
        return model

    @property
    def _Parameters(cls) -> type[Parameters]:
        """The class of the model's `params`. It has a name by which pickle can find it."""
        settings = describe_afresh(cls).settings
        if settings is not Parameters:
            settings.__module__ = cls.__module__
            settings.__qualname__ = f"{cls.__qualname__}._Parameters"
        return settings

    @property
    def __signature__(cls) -> inspect.Signature:
        return inspect.signature(partial(cls.__init__, None))  # type: ignore[misc]


class BaseModel(Model, metaclass=ModelClass):
    """Checks the parameters, seeds Mesa's generators, and has the tools that a subclass uses.

    Attributes:
        params: The parameters in force. Each is also an attribute of the model.
        initial_params: Those of step 0.
        random_seed: The seed, which is drawn if none is given.
    """

    # `PopperModel.__init__` sets these. They stand here so that an editor knows a person's `model`.
    insiders: Group
    outsiders: Group
    friendships: Friendships
    history: list[float]
    verdict: outcomes.Verdict

    def __new__(cls, *args: Any, **kwargs: Any) -> "BaseModel":
        model, description = super().__new__(cls), described(cls)
        vars(model)[run_state.KEY] = RunState(reused_names=set(description.reused_names))
        vars(model).update({name: StageCall(model, name) for name in description.stages})
        return model

    def __init__(
        self, parameters: dict[str, Any], random_seed: Any, rng: Any, **classes: type | None
    ) -> None:
        set_early = dict(vars(self))  # by a subclass, before it called `super().__init__()`
        if (seed := parameters.pop("seed", None)) is not None:  # Mesa's older name for `rng`
            if rng is not None:
                raise InputError("Give seed or rng, not both.")
            rng = seed
        params = type(self)._Parameters.of(**without_blank_scenario(parameters))
        ENGINES["mesa"].check(params)
        self.params = self.initial_params = params
        state_of(self).measured = tolerances_for_newcomers(params.network)
        for name, kind in classes.items():
            setattr(self, name, kind or getattr(self, name))
        self.random_seed = choose_seed(random_seed, rng)
        super().__init__(rng=self.random_seed)
        keep_agents_in_a_group(self)
        wrap_step(self, partial(run_checks.checked_step, self))
        for name in sorted(set_early.keys() & vars(params).keys()):
            setattr(self, name, set_early[name])

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "agent_id_counter":  # Mesa sets this for each new person, so it must be quick
            object.__setattr__(self, name, value)
        elif assignments.is_parameter(self, name):
            assignments.assign_parameter(self, name, value)
        else:
            assignments.check_assignment(self, name, value)
            is_stage = name in described(type(self)).stages
            super().__setattr__(name, StageCall(self, name, value) if is_stage else value)
            if name == "params":
                assignments.show_parameters(self)

    def add_insider(self, tolerance: float | None = None) -> Any:
        """Add an insider who knows nobody yet. Its tolerance is drawn unless you give one."""
        node = self.friendships.add_person(is_outsider=False)
        if tolerance is None:
            return turnover.new_insider(self, node, turnover.draw_tolerance(self))
        return self.insider_class(self, node, tolerance)

    def add_outsider(self) -> Any:
        """Add an outsider who knows nobody yet."""
        return self.outsider_class(self, self.friendships.add_person(is_outsider=True))

    def to_networkx(self) -> nx.Graph:
        """Return a new graph of the people and their ties. Each tie says if it is `severed`."""
        return free_graph(self)

    def reset_rng(self, rng: Any = None) -> None:
        """Reseed both of Mesa's generators: with the model's own seed, unless given another."""
        seed = self.random_seed if rng is None else choose_seed(None, rng)
        self.random.seed(seed)
        self.rng.bit_generator.state = np.random.default_rng(seed).bit_generator.state

    def reset_randomizer(self, seed: Any = None) -> None:
        """The same as `reset_rng`."""
        self.reset_rng(seed)

    def __copy__(self) -> "BaseModel":
        """Copy everything. A shallow copy would share its people, and step the original."""
        return copy.deepcopy(self)

    def register_agent(self, agent: Any) -> None:
        setattr(agent, IS_PRESENT, True)
        super().register_agent(agent)

    def deregister_agent(self, agent: Any) -> None:
        note_departure(agent)
        super().deregister_agent(agent)

    if hasattr(Model, "schedule_event"):

        def schedule_event(self, function: Any, *args: Any, **kwargs: Any) -> Any:
            return _book(self, super().schedule_event, function, *args, **kwargs)

        def schedule_recurring(self, function: Any, *args: Any, **kwargs: Any) -> Any:
            return _book(self, super().schedule_recurring, function, *args, **kwargs)

    def has_stock_rules(self) -> bool:
        """Whether subclasses have left the rules alone, so that our theory and words apply."""
        model, *people = map(described, (type(self), self.insider_class, self.outsider_class))
        replaced = model.overrides.union(*(each.overrides for each in people))
        return replaced <= {"explain"} and not (model.hooks or model.added_stages)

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

    @property
    def agents_by_type(self) -> dict[type, Any]:
        return _AgentsByType(self, super().agents_by_type)


class _AgentsByType(dict[type, Any]):
    """Mesa's `agents_by_type`, except that the key `Insider` also finds its subclasses."""

    def __init__(self, model: BaseModel, exact: dict[type, Any]) -> None:
        super().__init__(exact)
        self.model = model

    def __missing__(self, kind: type) -> Any:
        if not hasattr(kind, "is_outsider"):
            raise KeyError(kind)
        return self.model.agents.select(agent_type=kind)


def record_founders(model: Any) -> None:
    """Take row 0 now. If the class declares something, its own `__init__` ends first.

    A seed must keep its run, so each kind of subclass keeps the order that it has always had.
    """
    if not described(type(model)).declares_something:
        _take_row_0(model)
        if users_classes(type(model)):
            state_of(model).people_at_row_0 = run_checks.describe_people(model)


def _take_row_0(model: Any) -> None:
    run_hooks(model, "founders")
    for name in FIRST_STEP:
        getattr(model, name)()


class Booking:
    """Keeps an event's function alive. A copy cannot restore a weak reference that has died."""

    event: Any  # Mesa's event, or its generator of events

    def __init__(self, model: Any, function: Callable[..., Any]) -> None:
        self.model, self.function = model, function

    def __call__(self, *args: Any, **kwargs: Any) -> None:
        model, owner = self.model, getattr(self.function, "__self__", None)
        has_left = not getattr(owner, IS_PRESENT, True)
        if has_left:
            (getattr(self.event, "cancel", None) or self.event.stop)()
        elif model.running or model.time <= model.steps:  # Mesa's clock goes on after the run
            self.function(*args, **kwargs)
            note_late_stop(model)
        if has_left or not hasattr(self.event, "schedule"):  # it will not come again
            state_of(model).bookings.discard(self)


def _book(model: Any, schedule: Any, function: Any, *args: Any, **kwargs: Any) -> Any:
    """Call one of Mesa's two methods, with a `Booking` in the place of the function."""
    if not callable(function) or getattr(function, "__name__", "") == "<lambda>":
        return schedule(function, *args, **kwargs)  # Mesa refuses it
    booking = Booking(model, function)
    booking.event = schedule(booking, *args, **kwargs)
    state_of(model).bookings.add(booking)
    return booking.event
