"""`Parameter`: how the stock model and a user's model declare a parameter."""

import math
import numbers
from copy import copy
from typing import TYPE_CHECKING, Any

from ..inputs.checks import Choice, Flag, InputError, Kind, Like, Number, brief

if TYPE_CHECKING:  # so that a declaration may stand where its value is expected
    _Value = Any
else:
    _Value = object


class Parameter(_Value):
    """A parameter, declared in a model's class body. Its flag and its slider follow from this.

    Args:
        default: The value that it has unless another is given.
        range: The lowest and the highest number, or a list of the words that are allowed. If the
            default and both ends have no decimal point, only whole numbers are allowed. A default
            of True or False needs no range.
        help: One line that says what it means.
        changeable: Whether it may change in mid-run.
        label: Its name in the dashboard and in plots. By default this follows from its own name.
        symbol: A short sign for it, which is shown after the label.
        slider: The lowest value, the highest value and the step of its slider.
        folded: Whether the dashboard keeps it under "More settings".

    Returns:
        The declaration. On a model, the attribute holds the value.

    Example:
        >>> from popper_model import Parameter, PopperModel
        >>> class Contact(PopperModel):
        ...     warmth = Parameter(0.01, (0, 0.1), "How fast contact raises tolerance.")
        >>> Contact(warmth=0.05).warmth
        0.05
    """

    def __init__(
        self,
        default: Any,
        range: Any = None,
        help: str = "",
        *,
        changeable: bool = False,
        label: str = "",
        symbol: str = "",
        slider: tuple[float, float, float] | None = None,
        folded: bool = False,
    ) -> None:
        self.kind = _kind(default, range)
        # A ready-made kind is ours, and its default is already in the standard form.
        self.default = default if self.kind is range else self.kind.clean("The default", default)
        self.help, self.changeable, self.folded = help, changeable, folded
        self.label, self.symbol, self.slider = label, symbol, slider or _slider(self.kind)

    def __set_name__(self, owner: type, name: str) -> None:
        self.label = self.label or label_for(name)

    def __get__(self, instance: object, owner: type) -> Any:
        return self.default

    def with_default(self, name: str, default: Any) -> "Parameter":
        other = copy(self)
        other.default = self.kind.clean(name, default)
        return other

    @property
    def title(self) -> str:
        return f"{self.label} {self.symbol}".strip()


def declared_in(owner: type) -> dict[str, Parameter]:
    """The parameters in one class's own body."""
    return {name: each for name, each in vars(owner).items() if isinstance(each, Parameter)}


def label_for(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _kind(default: Any, span: Any) -> Kind:
    match span:
        case Kind():
            return span
        case _ if isinstance(default, bool) and span in (None, (False, True), (True, False)):
            return Flag()
        case None:
            return Like(default)
        case [numbers.Real() as low, numbers.Real() as high] if low < high:
            ends = [end for end in (default, low, high) if end not in (math.inf, -math.inf)]
            whole = all(isinstance(end, numbers.Integral) for end in ends)
            highest = None if high == math.inf else high
            return Number(low, highest, whole, whole_by_spelling=whole)  # type: ignore[arg-type]
        case [_, *_] if all(isinstance(word, str) for word in span):
            return Choice(tuple(span))
    raise InputError(
        f"A parameter's range must be (lowest, highest) or a list of words, not {brief(span)}. "
        'Write Parameter(default, range, "a line of help"), or help="..." if there is no range.'
    )


def _slider(kind: Kind) -> tuple[float, float, float] | None:
    if not isinstance(kind, Number) or kind.high is None or kind.low == -math.inf:
        return None
    step = 1 if kind.whole else 10.0 ** math.floor(math.log10((kind.high - kind.low) / 50))
    return kind.low, kind.high, step
