"""Translating `thing.name`: reading it, and assigning to it."""

from ...extending.advice import COMMA, place_of_comma
from ...extending.description import described
from ...extending.reserved_names import MODEL_STATE
from . import containers, expressions, functions
from . import values as v
from .classes import find
from .functions import for_each_group, lacks
from .layout import FIELDS, HISTORY, NUMBERS
from .program import Request
from .values import Type, Value
from .writer import Writer

_OF_MODEL = {
    "steps": Value(f"numbers(w)[{NUMBERS['steps']}]", v.INT),
    "running": Value(f"numbers(w)[{NUMBERS['running']}]", v.BOOL),
    "herd": Value(f"numbers(w)[{NUMBERS['herd']}]", v.BOOL),
    "population": Value("agents_count(w)", v.INT),
    "outsider_fraction": Value("outsider_fraction(w)", v.FLOAT),
    "history": Value(f"{HISTORY:.1f}", v.list_of(v.FLOAT) | v.CONSTANT),
    # A run has only one of each of these. They need no value, since their type says all.
    **{name: Value("0.0", v.type_of(name)) for name in ("random", "rng", "grid", *v.GROUPS)},
}
# In these, {} stands for the person.
_OF_PERSON = {
    "circle": Value("{}", v.type_of("circle")),
    "pos": Value("pos_of(w, {})", v.INT | v.NONE),
    "unique_id": Value("id_of(w, {})", v.INT),
    "model": Value("{}", v.MODEL),
    "random": Value("{}", v.type_of("random")),
    "rng": Value("{}", v.type_of("rng")),
}
_OF_GROUP = {
    ("insider", "tolerance"): Value("tolerance(w)[seat(w, {})]", v.FLOAT | v.PYTHON),
    ("outsider", "arrived"): Value("(arrived(w)[seat(w, {})] * 1.0)", v.INT),
}
_OF_CIRCLE = {
    "outsiders": Value("outsider_count(w, {})", v.INT),
    "outsider_share": Value("outsider_share(w, {})", v.FLOAT),
    "live": Value("{}", v.type_of("live")),
    "severed": Value("{}", v.type_of("severed")),
}
_FLAGS = ("fitness.comparable", "verdict.decided")
_FRACTIONS = ("fitness.insiders", "fitness.outsiders", "census.total_tolerance")
_PLAIN_ONLY = "An attribute can hold a number, a flag, a word or None."
_INSTEAD = {
    "a person": "Keep the person's unique_id, or give people a flag such as is_leader.",
    "a list": "For people, give each a flag such as is_leader. For numbers, keep a running sum or "
    "mean, or one attribute for each.",
}
_ONLY_ON_MESA = (*MODEL_STATE, "datacollector", "random_seed", "time")


def read(writer: Writer, owner: Value, name: str) -> Value:
    kind = owner.type - v.NONE
    owner = owner._replace(code=writer.present(owner), type=kind)
    if not kind:
        return Value(owner.code, v.UNKNOWN)
    if kind == v.STATIC:
        return _of_static(writer, owner.static, name)
    if kind <= v.PERSON:
        return _of_person(writer, owner, name)
    if kind == v.MODEL:
        return _of_model(writer, owner, name)
    if kind == {"circle"} and name in _OF_CIRCLE:
        return _filled(_OF_CIRCLE[name], owner)
    return _of_record(writer, owner, name)


def record(writer: Writer, sort: str) -> Value:
    """Translate a record such as `fitness`. A variable that keeps it gets a copy."""
    if sort == "params":
        fields = [_parameter(writer, name) for name in list(writer.translation.parameters)]
    else:
        paths = [f"{sort}.{field}" for field in FIELDS[sort]]
        kinds = [v.BOOL if p in _FLAGS else v.FLOAT if p in _FRACTIONS else v.INT for p in paths]
        fields = [Value(f"numbers(w)[{NUMBERS[p]}]", k) for p, k in zip(paths, kinds, strict=True)]
    return containers.new_tuple(fields, sort)


def advice_for(kind: Type) -> str:
    """What to write instead of keeping something in an attribute."""
    return f"{_PLAIN_ONLY} {_INSTEAD.get(v.describe(kind), 'Keep each number on its own.')}"


def _of_static(writer: Writer, owner: object, name: str) -> Value:
    if not hasattr(owner, name):
        raise writer.unsupported(f"`{name}`, which does not exist there")
    return expressions.from_python(writer, getattr(owner, name), name)


def _of_person(writer: Writer, person: Value, name: str) -> Value:
    if name in _OF_PERSON:
        return _filled(_OF_PERSON[name], person)
    if name == "is_outsider":
        return v.flag(f"is_outsider(w, {person.code})")

    def of_group(one: Value) -> Value:
        group = min(one.type)
        if (group, name) in _OF_GROUP:
            value = _filled(_OF_GROUP[group, name], one)
            return value._replace(type=writer.translation.widen((group, name), value.type))
        return _own(writer, one, group, name)

    value = for_each_group(writer, person, of_group)
    _check_is_ever_set(writer, value, name)
    return value


def _of_model(writer: Writer, model: Value, name: str) -> Value:
    if name in _OF_MODEL:
        return _OF_MODEL[name]
    if name in v.RECORDS - {"gifts"}:
        return record(writer, name)
    if _is_parameter(writer, name):
        return _parameter(writer, name)
    if name in _ONLY_ON_MESA:
        raise writer.unsupported(f"the model's `{name}`")
    value = _own(writer, model, "model", name)
    _check_is_ever_set(writer, value, name)
    return value


def _of_record(writer: Writer, owner: Value, name: str) -> Value:
    sort = v.sort_of(owner.type)
    if sort == "params" and name in writer.translation.settings.declarations:
        now, place = _parameter(writer, name), list(writer.translation.parameters).index(name)
    elif name in FIELDS.get(sort, ()):
        place = FIELDS[sort].index(name)
        now = record(writer, sort).parts[place]
    else:
        raise writer.unsupported(f"`{name}` of {v.describe(owner.type)}")
    if owner.parts:  # it is read straight from the model
        return now
    return Value(f"item_at(w, {owner.code}, {place})", now.type)


def _own(writer: Writer, owner: Value, role: str, name: str) -> Value:
    """An attribute or a property that the user has added."""
    translation = writer.translation
    member = find(translation.classes[role], name)
    if member and not member.is_ours and isinstance(member.value, property):
        return functions.call_function(writer, member, [owner], {})
    if member and not member.is_ours and type(member.value) in (list, tuple, dict):
        return expressions.from_python(writer, member.value, name)
    kind = _note_first_value(writer, role, name)
    error = writer.here(lacks(writer, role, name))
    return Value(f"is_set(w, {_storage(writer, owner, role, name)}, {error})", kind)


def _note_first_value(writer: Writer, role: str, name: str) -> Type:
    """Note the value that the class body gives an attribute, and return its type."""
    translation = writer.translation
    member = find(translation.classes[role], name)
    if member is None:
        return translation.widen((role, name))
    kind = v.plain_type(member.value)
    if member.is_ours or kind is None:
        advice = "Call it, with brackets." if callable(member.value) else _PLAIN_ONLY
        raise writer.unsupported(f"using `{name}` in this way", "" if member.is_ours else advice)
    translation.first_values[role, name] = translation.words.encode(member.value)
    return translation.widen((role, name), kind)


def _storage(writer: Writer, owner: Value, role: str, name: str) -> str:
    if role == "model":
        return f"numbers(w)[{writer.translation.number_slot(f'self.{name}')}]"
    return f"traits(w)[trait_index(w, {writer.translation.trait_row(role, name)}, {owner.code})]"


def _check_is_ever_set(writer: Writer, value: Value, name: str) -> None:
    if writer.translation.is_last_pass and not value.type:
        raise writer.unsupported(f"reading `{name}`, which no rule sets", "Is it misspelt?")


def _is_parameter(writer: Writer, name: str) -> bool:
    own = described(writer.translation.classes["model"])
    return name in own.settings.declarations and name not in own.reused_names


def _parameter(writer: Writer, name: str) -> Value:
    if (value := writer.translation.parameter(name)) is None:
        raise writer.unsupported(f"the parameter {name}, which is no number, flag or word")
    return value


def _filled(template: Value, owner: Value) -> Value:
    return Value(template.code.format(owner.code), template.type)


def write(writer: Writer, owner: Value, name: str, value: Value) -> None:
    """Translate `owner.name = value`, whose two sides are translated already."""
    owner = Value(writer.present(owner), owner.type - v.NONE)
    if owner.type == v.MODEL and name == "fitness" and v.sort_of(value.type) in (name, ""):
        fields = record(writer, name).parts
        for field, new in zip(fields, containers.unpack(writer, value, len(fields)), strict=True):
            writer.emit(f"{field.code} = {new.code}")
    elif value.type - v.PLAIN:
        advice = COMMA if place_of_comma([writer.function]) else advice_for(value.type)
        raise writer.unsupported(f"{v.describe(value.type)} in `{name}`", advice)
    elif owner.type == v.MODEL:
        _write_to_model(writer, owner, name, value)
    elif owner.type - v.PERSON:
        raise writer.unsupported(f"assigning to `{name}` of {v.describe(owner.type)}")
    for group in sorted(owner.type & v.PERSON):
        is_its_group = f"is_outsider(w, {owner.code}) == {group == 'outsider'}"
        guard = f"if {is_its_group}: " if owner.type == v.PERSON else ""
        writer.emit(guard + _write_to_person(writer, owner, group, name, value))


def _write_to_person(writer: Writer, person: Value, group: str, name: str, value: Value) -> str:
    if (group, name) == ("insider", "tolerance"):
        writer.translation.widen((group, name), value.type & v.NUMPY)
        return f"tolerance(w)[seat(w, {person.code})] = {writer.number(value)}"
    if name in _OF_PERSON or (group, name) in _OF_GROUP:
        raise writer.unsupported(f"assigning to `{name}`")
    return _write_own(writer, person, group, name, value)


def _write_to_model(writer: Writer, model: Value, name: str, value: Value) -> None:
    if name in ("running", "herd"):
        writer.emit(f"{_OF_MODEL[name].code} = {v.flag(expressions.truth(writer, value)).code}")
    elif _is_parameter(writer, name):  # Python checks the value, and puts it in force
        _parameter(writer, name)
        writer.emit(writer.ask_python(Request("assign", name, value.type), value.code))
    elif name in _OF_MODEL or name in _ONLY_ON_MESA:
        raise writer.unsupported(f"assigning to the model's `{name}`")
    else:
        writer.emit(_write_own(writer, model, "model", name, value))


def _write_own(writer: Writer, owner: Value, role: str, name: str, value: Value) -> str:
    _note_first_value(writer, role, name)
    writer.translation.widen((role, name), value.type)
    return f"{_storage(writer, owner, role, name)} = {value.code}"
