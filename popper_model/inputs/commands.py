"""Writing a `popper` command that a user can copy."""

import re
import shlex
from collections.abc import Iterable

_BARE = re.compile(r"[\w./:=+-]+")
_SAFE_IN_QUOTES = re.compile(r'[^"$`%!\\\n]+')  # some shell reads each of these, even in quotes


def flag_for(name: str) -> str:
    return "--" + name.replace("_", "-")


def suits_every_shell(word: str) -> bool:
    """Whether bash, zsh, PowerShell and cmd.exe all read this word in the same way."""
    return bool(_SAFE_IN_QUOTES.fullmatch(word))


def command_line(words: Iterable[str]) -> str:
    """Join words into a command. A word that does not suit every shell is quoted for bash."""
    return " ".join(map(_quoted, words))


def _quoted(word: str) -> str:
    if _BARE.fullmatch(word):
        return word
    return f'"{word}"' if suits_every_shell(word) else shlex.quote(word)
