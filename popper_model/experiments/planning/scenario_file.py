"""A scenario's file: its TOML, its format version, the paths in it, and the name of its model."""

import os
import re
import tomllib
from collections.abc import Container, Mapping
from pathlib import Path
from typing import Any

import tomli_w

from ...inputs.checks import Choice, InputError, Number, brief, check_names, spelled
from ...inputs.files import decode, user_path
from ...rules.network_choice import SHAPES
from ...rules.parameters import Parameters
from ..user_models.model_spec import ModelSpec, spec_of
from .settings_table import clean_table

FORMAT = 1
KEYS = (
    "model", "engine", "steps", "seed", "replicates", "design", "samples", "start", "control",
    "parameters", "sweep",
)  # fmt: skip
_DECIMAL_COMMA = "Write numbers with a decimal point, and put a space after each comma in a list."
_HINTS = {
    r"\d,\d": _DECIMAL_COMMA,
    "[“”‘’„]": 'Use straight quotation marks: ".',
    r"\b(True|False|TRUE|FALSE)\b": "Write true and false in lower case.",
    r"[=,\[]\s*\.\d": "Write a 0 before the decimal point.",
    r"\\": "Write a path with forward slashes.",
    r"=\s*[A-Za-z]": "Put words in quotation marks.",
}


def keys_of(
    data: Mapping[str, Any], folder: Path | None, overrides: Mapping[str, Any] | None, model: Any
) -> dict[str, Any]:
    data = dict(data)
    version = Number(1, whole=True).clean("format", data.pop("format", FORMAT))
    if version > FORMAT:
        raise InputError(f"format is {version}, and this release reads up to {FORMAT}. Upgrade it.")
    data["model"] = the_model(data.get("model"), model)
    declared = spec_of(data["model"]).settings.declarations
    if misplaced := [key for key in data if key in declared and key not in ("changes", *KEYS)]:
        raise InputError(f"{misplaced[0]} belongs under [parameters] or [sweep].")
    check_names(data, ["format", *KEYS, "changes"], "key")
    parameters = data["parameters"] = as_table("parameters", data.get("parameters", {}), declared)
    if "changes" in data:
        if "changes" in parameters:
            raise InputError("changes is given twice: as [[changes]] and under [parameters].")
        parameters["changes"] = data.pop("changes")
    if "network" in parameters:
        parameters["network"] = _locate_network(parameters["network"], folder)
    sweep = data.get("sweep", {})
    if is_table(sweep):
        sweep = _locate(sweep, folder) if isinstance(sweep, str) else sweep
        Choice(("table", "grid")).clean("With a table, design", data.get("design", "table"))
        data["design"] = "table"
        sweep = clean_table(sweep, spec_of(data["model"]).settings)
    sweep = data["sweep"] = (
        dict(sweep) if isinstance(sweep, Mapping) else as_table("sweep", sweep, declared)
    )
    if isinstance(sweep.get("network"), list):
        sweep["network"] = [_locate_network(each, folder) for each in sweep["network"]]
    if isinstance(control := data.get("control"), Mapping) and "network" in control:
        data["control"] = {**control, "network": _locate_network(control["network"], folder)}
    if overrides:
        _apply_overrides(data, overrides, declared)
    return data


def _apply_overrides(
    data: dict[str, Any], overrides: Mapping[str, Any], declared: Container[str]
) -> None:
    parameters, sweep = data["parameters"], data["sweep"]
    for name, value in overrides.items():
        if name == "network" and isinstance(value, Mapping):  # choices about the file's network
            old = parameters.get(name, "")
            if not isinstance(old, Mapping):
                old = {"file": old}
            elif "links" in old and "file" in value:  # another file replaces a carried network
                old = {}
            value = {**old, **value}
        sweep.pop(name, None)
        (data if name in KEYS and name not in declared else parameters)[name] = value
    if not sweep.keys() - {"random_seed"}:  # flags have picked one run of a design
        data |= {"design": "grid", "samples": None, "sweep": {}}


def the_model(recorded: Any, given: Any) -> Any:
    """Check the given class against the name in a file. A name never causes an import."""
    if isinstance(recorded, type) or not recorded:
        return given or recorded
    name = recorded.name if isinstance(recorded, ModelSpec) else recorded
    if name != (other := spec_of(given).name):
        if other:
            raise InputError(
                f"It is for the model {brief(name)}, but the model that you gave is {other}. If "
                f'you have renamed the class, write model = "{other}" in the scenario.'
            )
        raise InputError(
            f"It is for the model {brief(name)}. Name the file that defines it with "
            "--model FILE.py, or in Python pass the class as model=."
        )
    return given


def is_table(sweep: Any) -> bool:
    return isinstance(sweep, str | os.PathLike) or hasattr(sweep, "columns")


def as_table(title: str, table: Any, allowed: Container[str]) -> dict[str, Any]:
    if not isinstance(table, Mapping):
        raise InputError(f"{title} must be a table, [{title}], not {brief(table)}.")
    for name in table:
        if name in (*KEYS, "format", "random_seed") and name not in allowed:
            key = "seed" if name == "random_seed" else name
            raise InputError(f"{name} is under [{title}]. Put {key} at the top, above all tables.")
    return dict(table)


def _locate_network(network: Any, folder: Path | None) -> Any:
    if isinstance(network, Mapping) and "file" in network:
        paths = {key: str(network[key]) for key in ("file", "people") if key in network}
        return {**network, **{key: _locate(path, folder) for key, path in paths.items()}}
    is_file = isinstance(network, str) and not spelled(network, SHAPES)
    return _locate(network, folder) if is_file else network


def _locate(file: str, folder: Path | None) -> str:
    if folder is None:
        raise InputError(
            f"It names a file, {brief(file)}, and this page opens no file on its server. "
            f"For a network use {', '.join(SHAPES)}, or leave it out and upload it afterwards."
        )
    return str(folder / user_path(file.replace("\\", "/")))


def read_toml(data: bytes, name: str, settings: type[Parameters] = Parameters) -> dict[str, Any]:
    text = decode(data, name)[0].replace("\xa0", " ")
    lines = text.split("\n")
    try:
        table = tomllib.loads(text, parse_float=_float)
    except (ValueError, RecursionError) as error:
        match = re.search(r"at line (\d+)", str(error))
        number = int(match[1]) if match else len(text.rstrip().split("\n"))
        line = lines[number - 1]
        hints = (hint for sign, hint in _HINTS.items() if re.search(sign, line))
        cause = next(hints, str(error).partition(" (at")[0] + ".")
        raise InputError(f"{name}, line {number}: cannot read {brief(line)}. {cause}") from None
    if not table:
        raise InputError(f"{name} is empty. A scenario needs a key, such as steps = 300.")
    for number, line in enumerate(lines, start=1):
        if _lists_decimal_commas(line, settings):
            raise InputError(f"{name}, line {number}: {brief(line)} is ambiguous. {_DECIMAL_COMMA}")
    return table


class _WithThreeZeros(float):
    """A number such as 1.000. `Number` sees how it was written, since a thousand may be meant."""

    def __str__(self) -> str:
        return f"{self:.3f}"


def _float(text: str) -> float:
    return _WithThreeZeros(text) if text.endswith(".000") else float(text)


def write_toml(table: dict[str, Any]) -> str:
    """Write a scenario's TOML. Each change gets a `[[changes]]` table, which is easy to find."""
    head = {key: value for key, value in table.items() if key != "changes"}
    changes = ["[[changes]]\n" + tomli_w.dumps(each) for each in table.get("changes", [])]
    try:
        return "\n".join([tomli_w.dumps(head, multiline_strings=True), *changes])
    except TypeError as error:  # a keyword of a user's model takes anything
        raise InputError(f"A scenario holds only numbers, text and lists. {error}.") from None


def _lists_decimal_commas(line: str, settings: type[Parameters]) -> bool:
    """Whether a line is like `[0,1, 0,5]`. TOML reads four numbers, but two are meant."""
    match = re.match(r"\s*(\w+)\s*=\s*\[([^\]#]*)", line)
    declared = settings.declarations
    kind = declared[match[1]].kind if match and match[1] in declared else None
    if not (match and isinstance(kind, Number) and not kind.whole):
        return False
    return bool(re.search(r"(?<![\d.])\d+,\d+(?![\d.])", match[2]) and ", " in match[2])
