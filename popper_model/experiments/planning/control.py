"""A scenario's control: what each setting is compared with."""

import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from ...inputs.checks import InputError, brief, check_names, spelled
from ...networks.network import Network
from ...rules.changes import Change, changes_as_text
from ...rules.network_choice import NetworkChoice
from ...rules.parameters import DECLARATIONS
from ..user_models.model_spec import ModelSpec

STOCK_CONTROL = "stock"
Control = str | dict[str, Any]


def clean_control(control: Any, spec: ModelSpec) -> Control:
    if spelled(control, [STOCK_CONTROL]):
        if not spec.name:
            raise InputError(
                'control = "stock" needs a model of your own, to compare with the stock model. '
                "Name one with --model, or give values, as in control = { homophily = 0 }."
            )
        return STOCK_CONTROL
    if not (isinstance(control, Mapping) and control):
        raise InputError(
            'control must be "stock", or values as in control = { warmth = 0 }, '
            f"not {brief(control)}."
        )
    declarations = spec.settings.declarations
    check_names(
        control, [n for n in declarations if n != "collect_agents"], "parameter in control:"
    )
    cleaned = {}
    for name, value in control.items():
        is_placement = (
            name == "network" and isinstance(value, Mapping) and [*value] == ["placement"]
        )
        kind = declarations[name].kind
        cleaned[name] = dict(value) if is_placement else kind.clean(f"{name} in control", value)
    return cleaned


def control_values(control: Control, values: Mapping[str, Any], spec: ModelSpec) -> dict[str, Any]:
    """Return the values of a setting's control run. They stay the same for the whole run."""
    if isinstance(control, str):
        kept = {name: value for name, value in values.items() if name in DECLARATIONS}
        if "changes" in kept:
            kept["changes"] = _without(kept["changes"], spec.own_parameters)
        return kept
    changes = values.get("changes", spec.settings.declarations["changes"].default)
    schedule = {"changes": _without(changes, control)} if changes else {}
    if isinstance(network := control.get("network"), dict):  # another placement on the same one
        own = values.get("network", spec.settings.declarations["network"].default)
        control = control | {
            "network": NetworkChoice().clean("network", {"network": own, **network})
        }
    return {**values, **schedule, **control}


def describe_control(control: Control) -> str:
    if isinstance(control, str):
        return "the stock model"
    return ", ".join(f"{name} = {_in_brief(value)}" for name, value in control.items())


def _in_brief(value: Any) -> str:
    if isinstance(value, dict):
        return f"{value['placement']} placement"
    if isinstance(value, Network):
        return value.title
    if isinstance(value, tuple) and all(isinstance(each, Change) for each in value):
        return textwrap.shorten(changes_as_text(value).replace(",", " "), 60) if value else "[]"
    return f"{value:g}" if isinstance(value, float) else str(value)


def _without(changes: tuple[Change, ...], names: Iterable[str]) -> tuple[Change, ...]:
    """A schedule without the changes to some parameters."""
    kept = []
    for change in changes:
        values = {name: value for name, value in change.values.items() if name not in names}
        if values or change.influx is not None or change.edit:
            kept.append(replace(change, values=values))
    return tuple(kept)
