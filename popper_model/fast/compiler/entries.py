"""The functions that the driver calls: one for each stage, and those that make people."""

from ...extending.description import described
from ...inputs.checks import InputError
from ...model import PopperModel
from . import attributes, containers
from . import values as v
from .calls import call_model_init
from .classes import DRIVEN, Member, find, plain_function
from .functions import call_function, call_method, construct_person
from .layout import ASSIMILATED_ROW, NUMBERS
from .values import Value
from .words import UNSET_CODE
from .writer import Translation, Writer

_MODEL, _INSIDER, _OUTSIDER = Value("0.0", v.MODEL), Value("p", v.INSIDER), Value("p", v.OUTSIDER)
_SIDE_TAKING = {"choose_side", "sides_with_radicals"}


def write_entries(translation: Translation) -> dict[str, int]:
    """Add the function `call(w, entry)` to the sources, and return each entry's number."""
    bodies = _Entries(translation).bodies()
    lines = ["def call(w, entry):"]
    for number, body in enumerate(bodies.values()):
        lines += [f"    if entry == {number}:", *(f"        {line}" for line in body)]
    translation.sources.append("\n".join(lines))
    return {name: number for number, name in enumerate(bodies)}


class _Entries:
    def __init__(self, translation: Translation) -> None:
        self.translation, self.model = translation, translation.classes["model"]
        self.description = described(self.model)

    def bodies(self) -> dict[str, list[str]]:
        bodies = {
            "each reviews": self._each_insider("review"),
            "each severs": self._each_insider("sever_links"),
            "welcome": self._welcome(),
            "welcome assimilated": self._welcome_assimilated(),
            "founders": [call.code for _, call in self._hooks("founders")],
            "payoffs": self._payoffs(),
            "columns": self._columns(),
        }
        if _SIDE_TAKING & described(self.translation.classes["insider"]).overrides:
            share = Value("outsider_fraction(w)", v.FLOAT)
            bodies["each chooses"] = self._each_insider("choose_side", share)
        for name in dict.fromkeys([*DRIVEN, *self.description.stages]):
            if not self._member(name).is_ours:
                bodies[name] = [self._call(name)[1].code]
        if not (init := self._member("__init__")).is_ours:
            bodies["__init__"] = [call_model_init(self._writer(init), init).code]
        return {name: body for name, body in bodies.items() if body}

    def _member(self, name: str, role: str = "model") -> Member:
        member = find(self.translation.classes[role], name)
        assert member
        return member

    def _writer(self, member: Member) -> Writer:
        """A writer whose messages name the first line of a method."""
        function = plain_function(getattr(member.value, "fget", member.value))
        return Writer(self.translation, None, function or PopperModel.record)

    def _call(self, name: str, *arguments: Value) -> tuple[Writer, Value]:
        member = self._member(name)
        writer = self._writer(member)
        return writer, call_function(writer, member, [_MODEL, *arguments], {})

    def _hooks(self, moment: str, *arguments: Value) -> list[tuple[Writer, Value]]:
        return [self._call(name, *arguments) for name in self.description.hooks_at(moment)]

    def _each_insider(self, name: str, *arguments: Value) -> list[str]:
        writer = self._writer(self._member(name, "insider"))
        held = [Value(f"argument_{n}", each.type) for n, each in enumerate(arguments)]
        return [
            *(f"{held[n].code} = {each.code}" for n, each in enumerate(arguments)),
            "insiders = members(w, True, False)",
            "for place in range(length(w, insiders)):",
            "    p = item_at(w, insiders, place)",
            "    if is_present(w, p):",
            f"        {call_method(writer, _INSIDER, name, held, {}).code}",
        ]

    def _welcome(self) -> list[str]:
        """Write the code that makes new people. As on Mesa, they are made one at a time."""
        outsider = [*self._first_values("outsider"), *self._construct(_OUTSIDER)]
        return [
            "for place in range(table(w)[PENDING]):",
            "    p = person_in(w, pending(w)[place])",
            "    if is_outsider(w, p):",
            *(f"        {line}" for line in outsider),
            "    else:",
            *(f"        {line}" for line in self._make_insider()),
        ]

    def _welcome_assimilated(self) -> list[str]:
        former = Value("former", v.OUTSIDER)
        hooks = [call.code for _, call in self._hooks("assimilation", former, _INSIDER)]
        has_own_init = "__init__" in described(self.translation.classes["insider"]).overrides
        may_look_around = hooks or has_own_init or self.description.hooks_at("tolerance")
        body = [
            "former = person_in(w, pending(w)[place])",
            "if not is_present(w, former): continue",
            "change_group(w, seat(w, former), False)" if may_look_around else "pass",
            "p = succeed(w, former)",
            *self._make_insider(),
            f"set_trait(w, {ASSIMILATED_ROW}, p, numbers(w)[{NUMBERS['steps']}])",
            *hooks,
        ]
        return [
            "undo_assimilation(w)" if may_look_around else "pass",
            "for place in range(table(w)[PENDING]):",
            *(f"    {line}" for line in body),
        ]

    def _make_insider(self) -> list[str]:
        lines = [*self._first_values("insider"), "drawn = tolerance(w)[seat(w, p)]"]
        drawn = Value("drawn", v.FLOAT)
        for name in self.description.hooks_at("tolerance"):
            writer, call = self._call(name, drawn)
            error = writer.here((InputError, f"{name} must return a number, not nan."))
            hooked = f"not_nan(w, {writer.number(call)}, {error})"
            lines.append(f"if not measured(w)[seat(w, p)]: drawn = {hooked}")
            drawn = Value("drawn", v.FLOAT | call.type & v.NUMPY)
        return [*lines, *self._construct(_INSIDER, drawn)]

    def _first_values(self, group: str) -> list[str]:
        """Write the code that resets a seat's attributes for a new person."""
        translation = self.translation
        return [
            f"set_trait(w, {row}, p, {translation.first_values.get(key, UNSET_CODE)!r})"
            for key, row in translation.trait_rows.items()
            if key[0] == group
        ]

    def _construct(self, person: Value, *more: Value) -> list[str]:
        member = self._member("__init__", min(person.type))
        writer = self._writer(member)
        its_id = Value("id_of(w, p)", v.INT)
        call = construct_person(writer, member, [person, _MODEL, its_id, *more], {})
        forgot = writer.fail(InputError, "A person's __init__ must call super().__init__(...).")
        return [call.code, f"if position(w)[seat(w, p)] == EMPTY: {forgot}"]

    def _payoffs(self) -> list[str]:
        slots = [f"numbers(w)[{NUMBERS[name]}]" for name in ("insider_payoff", "outsider_payoff")]
        gifts = attributes.record(self._writer(self._member("interact")), "gifts")
        lines = []
        for writer, call in self._hooks("payoffs", gifts, *(Value(s, v.FLOAT) for s in slots)):
            pair = containers.as_list(writer, call)
            lines.append(f"pair = {pair.code}")
            items = containers.parts_of(writer, Value("pair", pair.type), len(slots))
            for slot, item in zip(slots, items, strict=True):
                lines.append(f"{slot} = {writer.number(item)}")
        return lines

    def _columns(self) -> list[str]:
        lines, count = [], len(self.description.columns)
        for place, name in enumerate(self.description.columns):
            writer, call = self._call(name)
            if call.type - v.PLAIN:
                raise writer.unsupported(f"a column that returns {v.describe(call.type)}")
            self.translation.columns[name] = call.type
            lines.append(f"own_rows(w)[(table(w)[ROWS] - 1) * {count} + {place}] = {call.code}")
        return lines
