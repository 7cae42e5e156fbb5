"""Reading outsiders and tolerances from people's attributes, and finding attributes to offer."""

import math
import re
from collections import Counter
from collections.abc import Hashable
from dataclasses import replace
from itertools import islice, pairwise

from ..inputs.checks import InputError, brief, in_words, spelled
from .cells import is_blank, loosely, number, plain_id, tie_value
from .choices import ABSENT, Choices
from .headers import FRIEND, IDENTIFYING, OTHER_PERSON, means, stem, word
from .listing import Listing, Undecided, listed
from .network import NEWCOMERS, PLACEMENTS, Network, split_group, split_scale, split_values

_MOST_GROUPS = 50  # values of one attribute; a longer menu is of no use
_MOST_OFFERED = 300  # attributes
_MOST_NOTED = 5  # attributes named in a network's repr
_HIGHEST_TOLERANCE = 3  # that the parameters can give. Above it, a value is on another scale.
_LAYOUT = {"x", "y", "z", "r", "g", "b", "size", "color", "colour", "shape"}  # of a drawing
_FLAGS = {"true": "1", "false": "0"}  # formats differ in how they write these

Columns = dict[str, list[str]]  # each attribute's cells, by person


def with_traits(
    network: Network, listing: Listing, people: list[Hashable], choices: Choices
) -> Network:
    """The network with its outsiders and tolerances. Notes, doubts and offers go to `listing`."""
    # Only so many are filled out to everyone, unless they are chosen.
    measure, scale = split_scale(choices.tolerance or "", listing.traits)
    chosen = (split_group(choices.outsiders or "", listing.traits)[0], measure)
    names = [*islice(listing.traits, _MOST_OFFERED), *(spelled(c, listing.traits) for c in chosen)]
    columns = {name: [listing.traits[name].get(p, "") for p in people] for name in names if name}
    groups = _offer(listing, columns, network.labels)
    if choices.outsiders is None:
        _say_what_is_unused(listing, groups, "outsiders")
    else:
        network = replace(network, outsiders=_outsiders(listing, columns, choices.outsiders))
        listing.offers["placement"] = list(PLACEMENTS)
    if choices.tolerance is None:
        _say_what_is_unused(listing, listing.offers.get("tolerance", []), "tolerance")
    else:
        name = _column(listing, columns, measure, "tolerance")
        _ask_about_gaps(listing, name, columns[name], network, choices)
        tolerances = _tolerances(listing, name, columns[name], network, scale)
        network = replace(network, tolerances=tolerances)
        listing.offers["newcomers"] = list(NEWCOMERS)
        if choices.newcomers is None:
            listing.doubts.append(
                "New insiders draw their tolerance from min_tolerance and tolerance_range, not "
                "from the measured ones, and they soon replace these people. Choose newcomers "
                '"measured" to draw from those, or "drawn" to keep this.'
            )
    return network.with_placement(choices.placement).with_newcomers(choices.newcomers or "drawn")


def _offer(listing: Listing, columns: Columns, labels: tuple[str, ...]) -> list[str]:
    """Offer what could serve, and return the attributes that divide people into groups."""
    usable = _not_identifying(columns, labels)
    groups = {name: values for name, cells in usable.items() if (values := _groups(cells))}
    shares = [name for name, cells in usable.items() if _could_be_tolerances(name, cells)]
    groups = {name: values for name, values in groups.items() if name not in shares}
    if groups:
        listing.offers["outsiders"] = [f"{n}={value}" for n in groups for value in groups[n]]
    if shares:
        listing.offers["tolerance"] = shares
    return list(groups)


def _not_identifying(columns: Columns, labels: tuple[str, ...]) -> Columns:
    """Leave out the attributes that hold anybody's name or id, and those of a drawing."""
    if not columns:
        return {}
    names = set(labels).union(*(cells for n, cells in columns.items() if means(n, IDENTIFYING)))
    # Small numbers are ids in one column and codes in the next.
    names = {loosely(name) for name in names if number(name) is None and not is_blank(name)}
    long_ids = {label for label in labels if label.isdecimal() and int(label[:9]) > _MOST_GROUPS}

    def identifies(name: str, values: set[str]) -> bool:
        if means(name, IDENTIFYING, OTHER_PERSON) or FRIEND.fullmatch(stem(name)):
            return True
        only_ids = bool(values) and values <= long_ids
        return only_ids or any(not names.isdisjoint(_phrases(value)) for value in values)

    traits = {name: cells for name, cells in columns.items() if word(name) not in _LAYOUT}
    return {name: cells for name, cells in traits.items() if not identifies(name, {*cells} - {""})}


def _phrases(value: str) -> list[str]:
    """The value, and each word or pair of words in it, since a note may mention somebody."""
    words = re.findall(r"[^\W\d]{2,}", loosely(value))
    return [loosely(value), *words, *map(" ".join, pairwise(words))]


def _groups(cells: list[str]) -> list[str]:
    """An attribute's values, if they divide people into groups and do not tell them apart."""
    filled = [cell for cell in cells if not is_blank(cell)]
    sizes = Counter(map(_value, filled))
    values = list({_value(cell): plain_id(cell) for cell in reversed(filled)}.values())
    if len(sizes) == 1:  # a tick for some people, and a gap for the others
        is_a_tick = len(filled) > 1 or tie_value(filled[0]) == 1
        return values if is_a_tick and len(filled) < len(cells) else []
    in_company = sum(size for size in sizes.values() if size > 1)
    if len(sizes) > _MOST_GROUPS or 2 * in_company <= len(filled):
        return []
    return sorted(values, key=_value)


def _could_be_tolerances(name: str, cells: list[str]) -> bool:
    values = [_share(cell) for cell in set(cells) if not is_blank(cell)]
    shares = [value for value in values if value is not None]
    if not shares or len(shares) < len(values):
        return False
    in_range = all(0 <= share <= 1 for share in shares) and not set(shares) <= {0, 1}
    return in_range or "toleran" in word(name)


def _say_what_is_unused(listing: Listing, names: list[str], choice: str) -> None:
    if choice == "outsiders" and "outsider" in listing.traits.get("group", {}).values():
        listing.doubts.append(
            "Its attribute group marks outsiders, but they are placed at random and their number "
            'is not kept. To keep them, use read_network with outsiders="group=outsider".'
        )
    if names:
        shown = in_words(names[:_MOST_NOTED], "or")
        listing.notes.append(f"{choice} not chosen (could come from {shown})")


def _column(listing: Listing, columns: Columns, asked: str, choice: str) -> str:
    name = spelled(asked, columns)
    if name is None and not columns:
        raise InputError(
            f"{choice} needs a column about people, and it has none. Give a roster as people, or "
            'choose layout "nominations" if each row is one person.'
        )
    if name is None:
        reason = f"it has no attribute {brief(asked)}. Its people have {listed(columns)}."
        raise _ask(listing, choice, reason)
    if name in listing.changing_traits:
        listing.doubts.append(f"{name} changes over time. Each person's first value is used.")
    return name


def _ask(listing: Listing, choice: str, reason: str) -> InputError:
    if choice in listing.offers:
        return Undecided(reason, **{choice: listing.offers[choice]})
    return InputError(reason)


def _value(cell: str) -> str:
    """Spell a value in one way, so that Abroad equals abroad, and 1 equals 1.0 and True."""
    value = loosely(plain_id(cell.strip()))
    return _FLAGS.get(value, value)


def _outsiders(listing: Listing, columns: Columns, choice: str) -> tuple[int, ...]:
    asked, values = split_group(choice, columns)
    name = _column(listing, columns, asked, "outsiders")
    cells = columns[name]
    if not values and choice != asked:  # as in "origin="
        raise _ask(listing, "outsiders", f"which answers to {name} mean an outsider?")
    wanted = _named_values(listing, name, cells, values) if values else _yes(listing, name, cells)
    outsiders = tuple(at for at, cell in enumerate(cells) if _value(cell) in wanted)
    others = [cell for cell in cells if _value(cell) not in wanted]
    unknown = sum(map(is_blank, others))
    only_ticks = not any(others) and wanted <= {"1", "x", "yes"}
    if unknown and not only_ticks:
        listing.doubts.append(
            f"People with no value in {name} count as insiders: it has {unknown:,}."
        )
    if not outsiders or not others:
        listing.doubts.append(
            f"By {name}, {'everybody' if outsiders else 'nobody'} is an outsider."
        )
    listing.notes.append(f"outsiders by {name}")
    return outsiders


def _named_values(listing: Listing, name: str, cells: list[str], values: str) -> set[str]:
    """The values in "abroad", "abroad,mixed" or "abroad,origin=mixed"."""
    present = set(map(_value, cells))
    wanted = split_values(re.sub(rf"(?i),\s*{re.escape(name)}=", ",", values), present, _value)
    for value in wanted:
        if not value.strip() or _value(value) not in present:
            raise _ask(listing, "outsiders", f"nobody has {brief(value.strip())} as {name}.")
    return set(map(_value, wanted))


def _yes(listing: Listing, name: str, cells: list[str]) -> set[str]:
    """The values that mean yes, in a column of yes and no."""
    if any(tie_value(cell) not in (0, 1) for cell in cells):
        reason = f"{name} holds more than true and false. Say which values mean an outsider."
        raise _ask(listing, "outsiders", reason)
    return {_value(cell) for cell in cells if tie_value(cell)}


def _share(cell: str) -> float | None:
    """Read a share that is written as 0.35, 0,35 or 35%. Return None for anything else."""
    value = number(cell.removesuffix("%").strip())
    if value is None or not math.isfinite(value):
        return None
    return round(value / 100, 12) if cell.endswith("%") else value + 0.0  # never -0.0


def _ask_about_gaps(
    listing: Listing, name: str, cells: list[str], network: Network, choices: Choices
) -> None:
    outsiders = set(network.outsiders or ())
    lacking = [at for at, cell in enumerate(cells) if is_blank(cell) and at not in outsiders]
    if lacking and not choices.absent:
        raise Undecided(
            f"{name} is empty for {listed(network.labels[at] for at in lacking)}. Check the "
            "spelling of their names, and choose outsiders if they are outsiders. If they have not "
            "answered, an insider who is kept draws a tolerance, as a newcomer does.",
            absent=list(ABSENT),
        )
    if lacking:
        listing.offers["absent"] = list(ABSENT)
        listing.notes.append(f"{len(lacking):,} insiders without {name} draw one")


def _tolerances(
    listing: Listing, name: str, cells: list[str], network: Network, scale: int
) -> tuple[float | None, ...]:
    tolerances = tuple(
        None if is_blank(cell) else _tolerance(cell, name, label, scale)
        for cell, label in zip(cells, network.labels, strict=True)
    )
    if high := sum(tolerance is not None and tolerance > 1 for tolerance in tolerances):
        listing.doubts.append(
            f"{name} is above 1 for {high:,} people, who accept any circle. A tolerance is a "
            "share: for points on a scale, add /10 or the like to the column's name."
        )
    listing.notes.append(f"tolerances from {name}")
    return tolerances


def _tolerance(cell: str, name: str, person: str, scale: int) -> float:
    share, start = _share(cell), f"{name} of {brief(person)} is {brief(cell)}. A tolerance"
    if share is None or share < 0:
        raise InputError(f"{start} must be a number, at least 0.")
    share = share if cell.endswith("%") or scale == 1 else round(share / scale, 12)
    if share > _HIGHEST_TOLERANCE:
        reason = f"{start} is a share from 0 to 1. Are these percentages, or points out of 10?"
        raise Undecided(reason, tolerance=[f"{name}/100", f"{name}/10"])
    return share
