"""What the tools need to know about a model class, and how they make a model of it."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ...extending.description import described, stock_class
from ...inputs.checks import InputError, brief, in_words
from ...inputs.files import digest
from ...rules.declarations import Parameter, label_for
from ...rules.parameters import DECLARATIONS, Parameters

if TYPE_CHECKING:
    from ...fast.compiler.program import Program
    from ...model import PopperModel


@dataclass(frozen=True)
class ModelSpec:
    """A model as the tools see it. The stock model has no name, and a stored one no class."""

    name: str = ""
    user_class: type | None = None  # a subclass of `PopperModel`, `Insider` or `Outsider`
    settings: type[Parameters] = field(default=Parameters, compare=False)
    columns: Mapping[str, str] = field(default_factory=dict, compare=False)
    translated: "Program | None" = field(default=None, compare=False)  # sent along to a worker
    files: Mapping[str, str] = field(default_factory=dict, compare=False)  # of a served model

    def build(self, seed: int | None, values: Mapping[str, Any]) -> "PopperModel":
        """Make a model. Only the given values are passed, so a subclass may choose the others."""
        from ...extending.run_checks import warn_of_unused_code
        from ...model import PopperModel

        user_class: Any = self.user_class or PopperModel
        if issubclass(user_class, PopperModel):
            model = self._call(user_class, seed, values)
        else:
            group = "outsider_class" if user_class.is_outsider else "insider_class"
            model = PopperModel(random_seed=seed, **{group: user_class, **values})
        warn_of_unused_code(model, thorough=True)  # in a tool, nobody else calls its methods
        return model

    def _call(self, user_class: type, seed: int | None, values: Mapping[str, Any]) -> Any:
        from ...extending.reserved_names import SEED_NAMES

        named, takes_more = _keywords(user_class)
        seed_name = next((name for name in SEED_NAMES if name in named), SEED_NAMES[0])
        values = {**values, seed_name: seed}
        if not takes_more and (refused := [name for name in values if name not in named]):
            advice = "Give its __init__ **kwargs, and pass them to super().__init__."
            raise InputError(f"{self.name} does not take {in_words(refused)}. {advice}")
        model = user_class(**values)
        if seed is not None and model.random_seed != int(seed):
            raise InputError(f"{self.name} ignores its seed. Pass it on to super().__init__.")
        return model

    def check_engine(self, engine: str) -> None:
        if self.name and engine == "theory":
            raise InputError(
                f'Engine "theory" cannot run {self.name}. Use engine "mesa" or "fast".'
            )
        if self.user_class and engine == "fast":
            self.program()

    def program(self) -> "Program":
        """The model, translated for the fast engine. Raises an error if that cannot be done."""
        from ...fast.compiler.translator import program_of

        assert self.user_class
        return self.translated or program_of(self.user_class, self.settings)

    def checked_program(self, *asked: tuple[Mapping[str, Any], int]) -> "Program":
        """Return the translated model, after a trial with these values and steps has passed."""
        from ...fast.compiler.trial import checked

        assert self.user_class
        return self.translated or checked(self.program(), self.user_class, self.settings, asked)

    def note_on_changes(
        self, given: Mapping[str, Any], first: Parameters, assigned: Mapping[str, Any]
    ) -> str:
        """Name the stock parameters that the model has set itself, perhaps by a clash of names."""
        if not self.name:
            return ""
        asked, changed = self.settings.of(**given), {}
        for name, stock in DECLARATIONS.items():
            value, default = getattr(first, name), self.settings.declarations[name].default
            is_own_default = name not in given and value == default != stock.default
            if name in assigned or is_own_default or value != getattr(asked, name):
                changed[name] = assigned.get(name, value)
        parts = [
            f"{name} to {brief(value)}" if isinstance(value, float | int | str) else name
            for name, value in changed.items()
        ]
        noun = "parameter" if len(parts) == 1 else "parameters"
        return f"{self.name} has set the stock {noun} {in_words(parts)}." if parts else ""

    @property
    def version(self) -> str:
        """A short name for the contents of a served model's files. Any other model has none."""
        contents = "".join(sorted(self.files.values())).encode()
        return digest(contents, 8) if contents else ""

    @property
    def own_parameters(self) -> dict[str, Parameter]:
        return {n: each for n, each in self.settings.declarations.items() if n not in DECLARATIONS}


STOCK = ModelSpec()


def spec_of(model: Any) -> ModelSpec:
    """Read the `model=` argument of any tool."""
    if model is None or isinstance(model, ModelSpec):
        return model or STOCK
    from ...agents import Insider, Outsider  # Mesa is slow to import; other engines do without
    from ...extending.reserved_names import TAKEN
    from ...model import PopperModel

    if model in (PopperModel, Insider, Outsider):
        return STOCK
    if not (isinstance(model, type) and issubclass(model, PopperModel | Insider | Outsider)):
        raise InputError(
            "model must be a class that subclasses PopperModel, Insider or Outsider, "
            f"not {brief(model)}."
        )
    if not issubclass(model, PopperModel):
        return ModelSpec(model.__name__, model)
    settings, from_keywords = model._Parameters, {}
    for name, default in _keywords(model)[0].items():
        default = None if default is inspect.Parameter.empty else default
        is_new = name not in {*settings.declarations, *TAKEN, "insider_class", "outsider_class"}
        has_new_default = name in settings.declarations and default is not None
        if is_new or has_new_default:
            from_keywords[name] = _with_default(name, default, settings, model.__name__)
    settings = settings.extended(from_keywords) if from_keywords else settings
    return ModelSpec(model.__name__, model, settings, described(model).columns)


def remembered(name: str, defaults: Mapping[str, Any]) -> ModelSpec:
    """Describe a model from a sweep's record, so that its results open without its code."""
    more = {key: _with_default(key, default, Parameters, name) for key, default in defaults.items()}
    for key in more.keys() - DECLARATIONS.keys():
        more[key].changeable = True
    return ModelSpec(name, None, Parameters.extended(more))


def _with_default(name: str, default: Any, settings: type[Parameters], owner: str) -> Parameter:
    """A known parameter with another default, or else a new one without a range."""
    if name not in settings.declarations:
        return Parameter(default, help=f"A keyword of {owner}.", label=label_for(name))
    return settings.declarations[name].with_default(name, default)


def _keywords(model: type) -> tuple[dict[str, Any], bool]:
    """Return a subclass's own keywords with their defaults, and whether it takes `**kwargs`."""
    named: dict[str, Any] = {}
    for owner in model.__mro__[: model.__mro__.index(stock_class(model))]:
        if "__init__" in vars(owner):
            arguments = list(inspect.signature(vars(owner)["__init__"]).parameters.values())[1:]
            plain = [a for a in arguments if a.kind in (a.POSITIONAL_OR_KEYWORD, a.KEYWORD_ONLY)]
            named = {each.name: each.default for each in plain} | named
            if not any(each.kind == each.VAR_KEYWORD for each in arguments):
                return named, False
    return named, True
