"""Translating lists, tuples and dictionaries: making them, and taking things out of them."""

import ast
from typing import Any

from ...extending.description import LONGEST_CONSTANT
from . import values as v
from .program import short
from .values import Type, Value
from .words import NONE_CODE, UNSET_CODE
from .writer import Writer

CIRCLES = {"circle": "circle_size", "live": "live_count", "severed": "severed_count"}
_BY_PLACE = "Friends come in another order than on Mesa. Use random.choice, or sort them first."


def new_list(items: list[Value]) -> Value:
    return Value(_filled(items), v.list_of(v.type_of_all(items)), is_new=True)


def new_tuple(items: list[Value], sort: str = "list") -> Value:
    """Make a tuple. The code of an item may run twice or never, so it must have no effects."""
    kind = v.tuple_of([each.type for each in items]) - v.LIST | {sort}
    return Value(_filled(items), kind, parts=tuple(items))


def _filled(items: list[Value]) -> str:
    code = f"new_list(w, {len(items)})"
    for item in items:
        code = f"append(w, {code}, {item.code})"
    return code


def literal(writer: Writer, node: ast.List | ast.Tuple) -> Value:
    items = [writer.stored(each) for each in node.elts]
    return new_list(items) if isinstance(node, ast.List) else new_tuple(items)._replace(parts=())


def dictionary(writer: Writer, node: ast.Dict) -> Value:
    keys = [writer.stored(each) for each in node.keys if each]
    if len({each.static for each in keys if each.static is not None}) < max(len(node.keys), 1):
        advice = "A dictionary needs different keys that are fixed numbers or words."
        raise writer.unsupported(f"`{short(node)}`", advice)
    pairs = zip(keys, map(writer.stored, node.values), strict=True)
    listed = new_list([new_tuple(list(pair)) for pair in pairs])
    return Value(listed.code, listed.type - v.LIST | v.DICT)


def constant(writer: Writer, value: Any) -> tuple[float, Type] | None:
    """The code and the type of a list, tuple or dictionary that holds only constants."""
    if kind := v.plain_type(value):
        return writer.translation.words.encode(value), kind
    if type(value) not in (list, tuple, dict, range) or len(value) > LONGEST_CONSTANT:
        return None
    items: Any = [constant(writer, each) for each in getattr(value, "items", value.__iter__)()]
    if None in items:
        return None
    kinds = [kind for _, kind in items]
    kind = v.tuple_of(kinds) if isinstance(value, tuple) else v.list_of(v.UNKNOWN.union(*kinds))
    if isinstance(value, dict):
        kind = kind - v.LIST | v.DICT
    return writer.translation.constant_list([code for code, _ in items]), kind | v.CONSTANT


def as_list(writer: Writer, value: Value) -> Value:
    """Return the list of what a loop over this value would visit."""
    sort = v.sort_of(value.type)
    if sort in v.GROUPS:
        group = v.GROUPS[sort]
        code = f"members(w, {bool(group & v.INSIDER)}, {bool(group & v.OUTSIDER)})"
        return Value(code, v.list_of(group) | v.AGENT_SET, is_new=True)
    if sort in CIRCLES:
        advice = "Use acquaintances(), or model.grid.get_neighbors(pos) for the live links."
        raise writer.unsupported("a loop over the ids in a circle", advice)
    if sort == "dict":
        return column_of(writer, value, 0)
    if sort and sort not in v.LIST | v.NAMED_TUPLES:
        raise writer.unsupported(f"{v.describe(value.type)} where a list is needed")
    kind = value.type - v.NONE - v.NAMED_TUPLES | v.LIST
    return Value(writer.present(value), kind, is_new=value.is_new)


def as_plain_list(writer: Writer, value: Value) -> Value:
    """Like `as_list`, but without the people who have left a group."""
    items = as_list(writer, value)
    if value.type & v.AGENT_SET:
        items = Value(f"still_present(w, {items.code})", items.type, is_new=True)
    return items._replace(type=items.type - v.AGENT_SET)


def copy_of(items: Value) -> Value:
    code = items.code if items.is_new else f"copy_of(w, {items.code})"
    return Value(code, v.list_of(v.item_of(items.type)) | items.type & v.FRIEND_ORDER, is_new=True)


def column_of(writer: Writer, pairs: Value, part: int) -> Value:
    """The keys of a dictionary, or its values."""
    kind = v.list_of(v.item_of(v.item_of(pairs.type), part))
    return Value(f"column_of(w, {writer.present(pairs)}, {part})", kind)


def look_up(writer: Writer, pairs: Value, key: Value, default: Value | None = None) -> Value:
    keys = key.type | v.item_of(v.item_of(pairs.type), 0)
    are_tuples = v.sort_of(keys) == "list" and not (keys & v.NONE or v.is_mixed(keys))
    if (v.item_of(keys) if are_tuples else keys) - v.PLAIN:
        raise writer.unsupported("these keys", "Use words or numbers, or else tuples of them.")
    default = default or Value(repr(UNSET_CODE), v.UNKNOWN)
    code = f"{writer.present(pairs)}, {key.code}, {default.code}, {are_tuples}, {writer.here()}"
    return Value(f"look_up(w, {code})", v.item_of(v.item_of(pairs.type), 1) | default.type)


def size(writer: Writer, value: Value) -> str:
    """Code for `len`."""
    sort = v.sort_of(value.type)
    if sort in CIRCLES:
        return f"{CIRCLES[sort]}(w, {writer.present(value)})"
    if sort in v.GROUPS:
        return f"{sort}_count(w)"
    items = writer.present(value) if sort == "dict" else as_plain_list(writer, value).code
    return f"(length(w, {items}) * 1.0)"


def unpack(writer: Writer, value: Value, count: int) -> list[Value]:
    if len(value.parts) == count:
        return list(value.parts)
    items = writer.hold(as_plain_list(writer, value))
    return [writer.hold(each) for each in parts_of(writer, items, count)]


def parts_of(writer: Writer, items: Value, count: int) -> list[Value]:
    """Return the items of a list that must have `count` items. The list's code runs for each."""
    codes = [f"unpacked(w, {items.code}, {n}, {count}, {writer.here()})" for n in range(count)]
    return [Value(code, v.item_of(items.type, place)) for place, code in enumerate(codes)]


def contains(writer: Writer, whole: Value, part: Value) -> str:
    """Code for `part in whole`."""
    sort, is_person = v.sort_of(whole.type), part.type <= v.PERSON | v.NONE
    if sort in CIRCLES and (part.type <= v.NUMBER | v.NONE or (is_person and sort == "circle")):
        its_id = f"id_of(w, {part.code})" if is_person else part.code
        kinds = f"{sort != 'severed'}, {sort != 'live'}"
        return f"has_tie(w, {its_id}, {writer.present(whole)}, {kinds})"
    if sort in v.GROUPS and is_person:
        return f"is_among(w, {part.code}, {sort != 'outsiders'}, {sort != 'insiders'})"
    items = as_list(writer, whole)
    if v.is_mixed(v.item_of(items.type) | part.type) or part.type - v.PLAIN - v.PERSON:
        raise writer.unsupported(f"looking for {v.describe(part.type)} in this list")
    return f"contains(w, {part.code}, {items.code})"


def joined(writer: Writer, left: Value, right: Value) -> Value:
    """`left + right`, of two lists."""
    for each in (left, right):
        if v.sort_of(each.type) not in ("list", "") or each.type & v.AGENT_SET:
            raise writer.unsupported("this sum", "Only a list can be added to a list.")
    both = left.type | right.type
    code = f"extend(w, copy_of(w, {writer.present(left)}), {writer.present(right)})"
    return Value(code, v.list_of(v.item_of(both)) | both & v.FRIEND_ORDER, is_new=True)


def subscript(writer: Writer, node: ast.Subscript) -> Value:
    whole = writer.stored(node.value)
    if not whole.type - v.NONE and not isinstance(node.slice, ast.Slice):  # it is not known yet
        return Value(f"second({writer.present(whole)}, 0.0)", v.UNKNOWN)
    if whole.type & v.DICT:
        return look_up(writer, whole, writer.stored(node.slice))
    items = as_plain_list(writer, whole)
    if isinstance(node.slice, ast.Slice):
        return _slice(writer, items, node.slice)
    if items.type & v.FRIEND_ORDER and v.holds_people(items.type):
        raise writer.unsupported("picking a friend by its place in a list", _BY_PLACE)
    place = node.slice.value if isinstance(node.slice, ast.Constant) else None
    code = f"item(w, {items.code}, {writer.whole(writer.value(node.slice))}, {writer.here()})"
    return Value(code, v.item_of(items.type, place if type(place) is int else None))


def _slice(writer: Writer, items: Value, node: ast.Slice) -> Value:
    if items.type & v.FRIEND_ORDER:
        raise writer.unsupported("a slice of a list of friends", _BY_PLACE)
    ends = [number_or_none(writer, each) for each in (node.lower, node.upper, node.step)]
    code = f"sliced(w, {items.code}, {', '.join(ends)}, {writer.here()})"
    return Value(code, v.list_of(v.item_of(items.type)), is_new=True)


def number_or_none(writer: Writer, node: ast.expr | None) -> str:
    value = writer.value(node) if node else Value(repr(NONE_CODE), v.NONE)
    return writer.number(value._replace(type=value.type - v.NONE))
