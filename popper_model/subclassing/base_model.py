"""What lies between Mesa's `Model` and ours: parameters, the seed, and the moment of row 0."""

import inspect
from abc import ABCMeta
from functools import lru_cache, partial
from typing import Any

from mesa import Model

from ..bookkeeping.mesa_versions import (
    STEP_COUNTERS,
    choose_seed,
    without_blank_scenario,
    wrap_step,
)
from ..inputs.checks import InputError, brief
from ..inputs.user_code import users_classes
from ..settings.engines import ENGINES
from ..settings.parameters import Parameters
from . import attributes, audit
from .declared import ClassBody, check_model_class, declared, forget, overrides, stock_class
from .progress import Progress, warn
from .stages import Stage
from .unused_code import unused_code


class ModelClass(ABCMeta):
    """The class of model classes. It checks a class when it is written, and each new model."""

    @classmethod
    def __prepare__(cls, *args: Any, **kwargs: Any) -> ClassBody:
        return ClassBody()

    def __init__(cls, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in declared(cls).stages:  # an override of a stage is a stage too
            if inspect.isfunction(method := getattr(cls, name)):
                setattr(cls, name, Stage(name, method))
        if users_classes(cls):
            check_model_class(cls)
            attributes.check_class_body(cls)

    def __setattr__(cls, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        if not name.startswith("__"):  # as pickle's own notes on a class do
            forget(cls)

    def __call__(cls, *args: Any, **kwargs: Any) -> Any:
        try:
            model = super().__call__(*args, **kwargs)
            _finish_init(model)
        except AttributeError as error:
            if isinstance(error.obj, cls):
                error.add_note(
                    f"The start of the run needs {error.name}. If it is yours, give it a value in "
                    "the class body, or before super().__init__()."
                )
            raise
        return model

    @property
    def _Parameters(cls) -> type[Parameters]:
        """The class of its `params`, under a name by which pickle can find it."""
        settings = declared(cls).settings
        if settings is not Parameters:
            settings.__module__ = cls.__module__
            settings.__qualname__ = f"{cls.__qualname__}._Parameters"
        return settings

    @property
    def __signature__(cls) -> inspect.Signature:
        return inspect.signature(partial(cls.__init__, None))  # type: ignore[misc]


class BaseModel(Model, metaclass=ModelClass):
    """Checks the parameters, and seeds Mesa's generators.

    Attributes:
        params: The parameters in force. Each is also an attribute of the model.
        initial_params: Those of step 0.
        random_seed: The seed, which is drawn if none is given.
    """

    def __new__(cls, *args: Any, **kwargs: Any) -> "BaseModel":
        model = super().__new__(cls)
        vars(model)["_progress"] = Progress(reused_names=set(declared(cls).reused_names))
        return model

    def __init__(
        self, parameters: dict[str, Any], random_seed: Any, rng: Any, **classes: type | None
    ) -> None:
        set_early = dict(vars(self))  # by a subclass, before it called `super().__init__()`
        params = type(self)._Parameters.of(**without_blank_scenario(parameters))
        ENGINES["mesa"].check(params)
        self.params = self.initial_params = params
        for name, kind in classes.items():
            setattr(self, name, checked_person_class(type(self), name, kind or getattr(self, name)))
        self.random_seed = choose_seed(random_seed, rng)
        super().__init__(rng=self.random_seed)
        wrap_step(self, partial(audit.checked_step, self))
        self.__dict__.setdefault("insiders", ())  # `_put_in_force` finds nobody to change yet
        for name in sorted(set_early.keys() & vars(params).keys()):
            setattr(self, name, set_early[name])

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "agent_id_counter":  # Mesa sets this for each new person, so it must be quick
            object.__setattr__(self, name, value)
            return
        if attributes.is_parameter(self, name):
            attributes.assign_parameter(self, name, value)
            return
        attributes.check_assignment(self, name, value)
        super().__setattr__(name, value)
        if name == "params":
            attributes.show_parameters(self)

    @property
    def agents_by_type(self) -> dict[type, Any]:
        return _AgentsByType(self, super().agents_by_type)


class _AgentsByType(dict[type, Any]):
    """Mesa lists people under their exact class. Here `Insider` finds its subclasses too."""

    def __init__(self, model: BaseModel, exact: dict[type, Any]) -> None:
        super().__init__(exact)
        self.model = model

    def __missing__(self, kind: type) -> Any:
        if not hasattr(kind, "is_outsider"):
            raise KeyError(kind)
        return self.model.agents.select(agent_type=kind)


def begin_when_ready(model: Any) -> None:
    """Record row 0 now, unless the class declares something: then its `__init__` comes first.

    A seed must keep its run, and so each kind of subclass keeps the order that it has always had.
    """
    if not declares_something(type(model)):
        model._begin()
        if users_classes(type(model)):
            model._progress.people_at_row_0 = audit.describe_people(model)


def _finish_init(model: Any) -> None:
    kind, progress = type(model), model._progress
    if "friendships" not in vars(model):
        raise InputError(f"{kind.__name__}.__init__ must call super().__init__(**kwargs).")
    for name in STEP_COUNTERS:
        if getattr(model, name) and len(model.history) <= 1:
            raise attributes.name_in_use(model, name)
    _warn_of_unused_code(model)
    before, progress.people_at_row_0 = progress.people_at_row_0, None
    if before and not model.steps and audit.people_changed(before, audit.describe_people(model)):
        warn(
            model,
            f"{kind.__name__}.__init__ changes people after row 0 was recorded, so row 0 does not "
            'describe them. Move that code to a method under @hook("founders").',
        )
    if declares_something(kind):
        model._begin()
    progress.in_init = False


def hand_to_tool(model: Any) -> None:
    """From now on only one of our tools steps this model, so the checks can be stricter."""
    model._progress.run_by_tool = True
    _warn_of_unused_code(model)


def _warn_of_unused_code(model: Any) -> None:
    if has_own_classes(model):
        classes = type(model), model.insider_class, model.outsider_class
        for message in unused_code(*classes, thorough=model._progress.run_by_tool):
            warn(model, message)


def has_own_classes(model: Any) -> bool:
    """Whether the model, its insiders or its outsiders are of a user's class."""
    return bool(users_classes(type(model), model.insider_class, model.outsider_class))


def keeps_stock_rules(model: Any) -> bool:
    kind: Any = type(model)
    return _keep_stock_rules(kind, model.insider_class, model.outsider_class)


@lru_cache(maxsize=8)  # the inspector asks for each person
def _keep_stock_rules(kind: type, insider: type, outsider: type) -> bool:
    replaced = overrides(kind) | overrides(insider) | overrides(outsider)
    adds_rules = declared(kind).hooks or _adds_stages(kind)
    return replaced <= {"explain"} and not adds_rules


def declares_something(kind: type) -> bool:
    declarations = declared(kind)
    return bool(
        declarations.own_parameters
        or declarations.columns
        or declarations.hooks
        or _adds_stages(kind)
    )


def _adds_stages(kind: type) -> bool:
    return declared(kind).stages != declared(stock_class(kind)).stages


def checked_person_class(model_class: type, name: str, kind: Any) -> Any:
    stock = getattr(stock_class(model_class), name)
    if not (isinstance(kind, type) and issubclass(kind, stock)):
        raise InputError(f"{name} must subclass {stock.__name__}, not {brief(kind)}.")
    declarations = declared(kind)
    for parameter in declarations.parameters:
        raise InputError(f"Declare {parameter} in a model, and read it as self.model.{parameter}.")
    for method in declarations.hooks:
        raise InputError(f"@hook works only in a model. Move {kind.__name__}.{method} there.")
    return kind
