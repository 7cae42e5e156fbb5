"""Writing a command that a user can copy into bash, zsh, PowerShell or cmd.exe."""

import re
import shlex
import sys
from collections.abc import Sequence

_BARE = re.compile(r"[\w./:=+-]+")
# Some shell reads each of these even in quotes. A single backslash, as in a Windows path, is safe.
_SPECIAL = re.compile(r'["“”„$`%!\n]|\\\\|\\$|^$')


def flag_for(name: str) -> str:
    return "--" + name.replace("_", "-")


def suits_every_shell(word: str) -> bool:
    return not _SPECIAL.search(word)


def command_line(words: Sequence[str]) -> str:
    """Join words into a command. If no spelling suits every shell, say which shell it is for."""
    if all(map(suits_every_shell, words)):
        return " ".join(word if _BARE.fullmatch(word) else f'"{word}"' for word in words)
    if sys.platform != "win32":
        return f"# For bash or zsh:\n  {shlex.join(words)}"
    quoted = (w if _BARE.fullmatch(w) else "'" + re.sub("(['‘’])", r"\1\1", w) + "'" for w in words)
    return f"# For PowerShell:\n  {' '.join(quoted)}"
