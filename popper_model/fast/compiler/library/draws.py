"""The draws of `self.random` and `self.rng`. Python itself makes those that are seldom used."""

import ast
import sys
from functools import partial
from typing import Any

from .. import containers, loops
from .. import values as v
from ..loops import known, listed, parse_at
from ..program import short
from ..values import Type, Value
from ..words import NONE_CODE
from ..writer import Writer
from . import arguments
from .arguments import NEEDED, Arguments, exactly, nodes_by_name, not_this_call
from .lists import numbers_in

# Each draw that is compiled: its function in `runtime/draws.py`, and its arguments.
COMPILED: dict[tuple[str, str], tuple[str, dict[str, Any]]] = {
    ("random", "random"): ("random", {}),
    ("random", "uniform"): ("uniform", {"a": NEEDED, "b": NEEDED}),
    ("random", "gauss"): ("gauss", {"mu": 0.0, "sigma": 1.0}),
    ("random", "normalvariate"): ("gauss", {"mu": 0.0, "sigma": 1.0}),
    ("random", "lognormvariate"): ("lognormvariate", {"mu": NEEDED, "sigma": NEEDED}),
    ("random", "expovariate"): ("expovariate", {"lambd": 1.0}),
    ("random", "gammavariate"): ("gammavariate", {"alpha": NEEDED, "beta": NEEDED}),
    ("random", "betavariate"): ("betavariate", {"alpha": NEEDED, "beta": NEEDED}),
    ("random", "triangular"): ("triangular", {"low": 0.0, "high": 1.0, "mode": None}),
    ("random", "randint"): ("randint", {"a": NEEDED, "b": NEEDED}),
    ("random", "randrange"): ("randrange", {"start": NEEDED, "stop": None}),
    ("rng", "random"): ("random", {}),
    ("rng", "uniform"): ("uniform", {"low": 0.0, "high": 1.0}),
    ("rng", "normal"): ("gauss", {"loc": 0.0, "scale": 1.0}),
    ("rng", "integers"): ("randrange", {"low": NEEDED, "high": None}),
    ("rng", "beta"): ("betavariate", {"a": NEEDED, "b": NEEDED}),
}
# The others, each with the most arguments that it takes for one value.
_BY_PYTHON = {
    "random": {"paretovariate": 1, "vonmisesvariate": 2, "weibullvariate": 2}
    | {"binomialvariate": 2, "getrandbits": 1, "randrange": 3},
    "rng": dict.fromkeys(("standard_cauchy", "standard_exponential", "standard_normal"), 0)
    | dict.fromkeys(("chisquare", "exponential", "geometric", "logseries", "pareto", "poisson"), 1)
    | dict.fromkeys(("power", "rayleigh", "standard_gamma", "standard_t", "weibull", "zipf"), 1)
    | dict.fromkeys(("binomial", "f", "gamma", "gumbel", "laplace", "logistic", "lognormal"), 2)
    | dict.fromkeys(("negative_binomial", "noncentral_chisquare", "vonmises", "wald"), 2)
    | {"hypergeometric": 3, "noncentral_f": 3, "triangular": 3, "integers": 2},
}
_WHOLE = ["randint", "randrange", "binomialvariate", "getrandbits", "integers", "binomial", "zipf"]
_WHOLE += ["geometric", "logseries", "poisson", "negative_binomial", "hypergeometric"]
_ONE_AT_A_TIME = "Draw one value at a time."


def _result(name: str) -> Type:
    return v.INT | v.NUMPY if name == "integers" else v.INT if name in _WHOLE else v.FLOAT


def is_compiled(source: str, name: str, count: int, keywords: Any) -> bool:
    """Whether a call with so many arguments, and these keywords, has a compiled form."""
    _, defaults = COMPILED.get((source, name), ("", None))
    return defaults is not None and count <= len(defaults) and set(keywords) <= set(defaults)


def _draw(source: str, name: str, writer: Writer, node: ast.Call) -> Value:
    keywords = [each.arg for each in node.keywords]
    if not is_compiled(source, name, len(node.args), keywords):
        if "size" in keywords or len(node.args) > _BY_PYTHON[source].get(name, -1):
            raise not_this_call(writer, node, _ONE_AT_A_TIME)
        return arguments.by_python(writer, node, f"{source}.{name}", _result(name))
    function, defaults = COMPILED[source, name]
    given = Arguments(writer, nodes_by_name(writer, node, defaults))
    needs_int = name in ("randint", "randrange") and sys.version_info >= (3, 12)
    codes = [
        containers.number_or_none(writer, known(node, given[each]))
        if default is None and (given[each].type & v.NONE or not needs_int)
        else (writer.whole if needs_int else writer.number)(given[each])
        for each, default in defaults.items()
    ]
    code = f"draw_{function}({', '.join(['w', *codes])}, {writer.here()})"
    return given.then(Value(code, _result(name)))


def _choice(writer: Writer, node: ast.Call) -> Value:
    items = loops.consumed(writer, *exactly(writer, node, 1))
    return Value(f"draw_choice(w, {items.code}, {writer.here()})", v.item_of(items.type))


def _sample(writer: Writer, node: ast.Call) -> Value:
    nodes = nodes_by_name(writer, node, {"population": NEEDED, "k": NEEDED})
    given = Arguments(writer, nodes, population=loops.consumed)
    items, count = given["population"], writer.whole(given["k"])
    code = f"draw_sample(w, {items.code}, {count}, {writer.here()})"
    return given.then(Value(code, v.list_of(v.item_of(items.type)), is_new=True))


def _weights(writer: Writer, node: ast.expr) -> Value:
    is_none = isinstance(node, ast.Constant) and node.value is None
    return Value(repr(NONE_CODE), v.NONE) if is_none else numbers_in(writer, node)


def _choices(writer: Writer, node: ast.Call) -> Value:
    defaults = {"population": NEEDED, "weights": None, "cum_weights": None, "k": 1}
    readings = {"population": loops.consumed, "weights": _weights, "cum_weights": _weights}
    given = Arguments(writer, nodes_by_name(writer, node, defaults), **readings)
    items, weights, sums = given["population"], given["weights"], given["cum_weights"].code
    if len(node.args) > 2 or v.NONE not in (weights.type, given["cum_weights"].type):
        raise not_this_call(writer, node)
    if weights.type != v.NONE:
        sums = f"running_sums(w, {weights.code}, False, {writer.here()})"
    code = f"draw_choices(w, {items.code}, {sums}, {writer.whole(given['k'])}, {writer.here()})"
    return given.then(Value(code, v.list_of(v.item_of(items.type)), is_new=True))


def _options(writer: Writer, node: ast.expr) -> Value:
    """Translate what `rng.choice` chooses from. A number n stands for `range(n)`."""
    value = writer.stored(node)
    if not value.type & v.INT:
        return containers.as_plain_list(writer, value)
    call = parse_at(node, "range(_)").value
    call.func, call.args = known(node, Value("0.0", v.STATIC, static=range)), [known(node, value)]
    return listed(writer, call)


def _numpy_choice(writer: Writer, node: ast.Call) -> Value:
    if len(node.args) > 1 or any(each.arg == "size" for each in node.keywords):
        raise not_this_call(writer, node, _ONE_AT_A_TIME)
    nodes = nodes_by_name(writer, node, {"a": NEEDED, "p": None, "replace": True})
    if "p" in [each.arg for each in node.keywords] and short(nodes["replace"]) != "True":
        raise not_this_call(writer, node, "For one value, leave out `replace`.")
    given = Arguments(writer, nodes, a=_options, p=_weights)
    items, sums, kind = given["a"], given["p"].code, v.item_of(given["a"].type)
    if kind - v.PLAIN - v.PERSON or (kind & v.WORD and kind & v.NUMBER):  # NumPy would convert
        raise not_this_call(writer, node, "Use self.random.choice.")
    if given["p"].type != v.NONE:
        sums = f"running_sums(w, {sums}, True, {writer.here()})"
    code = f"item_at(w, draw_choices(w, {items.code}, {sums}, 1.0, {writer.here()}), 0)"
    return given.then(Value(code, kind - v.PYTHON | v.NUMPY if kind & v.NUMBER else kind))


def write_shuffle(writer: Writer, node: ast.Call) -> None:
    writer.emit(
        f"shuffled(w, {arguments.kept_in_place(writer, node, *exactly(writer, node, 1)).code})"
    )


_ALL = [*COMPILED, *((source, name) for source, names in _BY_PYTHON.items() for name in names)]
METHODS: dict[tuple[str, str], arguments.CallTranslator] = {
    **{(source, name): partial(_draw, source, name) for source, name in _ALL},
    ("random", "choice"): _choice,
    ("random", "choices"): _choices,
    ("random", "sample"): _sample,
    ("rng", "choice"): _numpy_choice,
}
