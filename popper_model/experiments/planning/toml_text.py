"""The text of a scenario file, with messages for the slips that people make in TOML."""

import re
import tomllib
from typing import Any

import tomli_w

from ...inputs.checks import InputError, Number, brief
from ...inputs.files import decode
from ...rules.parameters import Parameters

_DECIMAL_COMMA = "Write numbers with a decimal point, and put a space after each comma in a list."
_HINTS = {
    r"\d,\d": _DECIMAL_COMMA,
    "[“”‘’„]": 'Use straight quotation marks: ".',
    r"\b(True|False|TRUE|FALSE)\b": "Write true and false in lower case.",
    r"[=,\[]\s*\.\d": "Write a 0 before the decimal point.",
    r"\\": "Write a path with forward slashes.",
    r"=\s*[A-Za-z]": "Put words in quotation marks.",
}


def read(data: bytes, name: str, settings: type[Parameters] = Parameters) -> dict[str, Any]:
    text = decode(data, name)[0].replace("\xa0", " ")
    lines = text.split("\n")
    try:
        table = tomllib.loads(text)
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


def write(table: dict[str, Any]) -> str:
    """tomli-w would put short changes inline, where a reader would not find `[[changes]]`."""
    head = {key: value for key, value in table.items() if key != "changes"}
    changes = ["[[changes]]\n" + tomli_w.dumps(each) for each in table.get("changes", [])]
    try:
        return "\n".join([tomli_w.dumps(head, multiline_strings=True), *changes])
    except TypeError as error:  # a keyword of a user's model takes anything
        raise InputError(f"A scenario holds only numbers, text and lists. {error}.") from None


def _lists_decimal_commas(line: str, settings: type[Parameters]) -> bool:
    """`[0,1, 0,5]` is valid TOML for four numbers, and was surely meant as two."""
    match = re.match(r"\s*(\w+)\s*=\s*\[([^\]#]*)", line)
    declared = settings.declarations
    kind = declared[match[1]].kind if match and match[1] in declared else None
    if not (match and isinstance(kind, Number) and not kind.whole):
        return False
    return bool(re.search(r"(?<![\d.])\d+,\d+(?![\d.])", match[2]) and ", " in match[2])
