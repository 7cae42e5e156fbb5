"""Text that is not in UTF-8 or UTF-16. Its bytes do not say which letters they stand for."""

import re

from ..inputs.files import decode, is_unicode
from .choices import ENCODINGS, Choices


def decoded(data: bytes, name: str, choices: Choices) -> tuple[str, list[str]]:
    """The text, and a doubt if nobody has said what its encoding is."""
    if choices.encoding or is_unicode(data):
        return decode(data, name, choices.encoding), []
    encoding = next((each for each in ENCODINGS if _shows_chosen_words(data, each, choices)), None)
    doubt = (
        f"{name} is not in UTF-8, and was read as {encoding or ENCODINGS[0]}. If its letters look "
        "wrong, choose encoding."
    )
    return decode(data, name, encoding if encoding != ENCODINGS[0] else None), [doubt]


def _shows_chosen_words(data: bytes, encoding: str, choices: Choices) -> bool:
    """Whether it then holds the headings and values that the user has typed."""
    typed = ",".join(value for value in vars(choices).values() if isinstance(value, str))
    words = [word.strip().casefold() for word in re.split("[,=]", typed) if not word.isascii()]
    try:
        text = data.decode(encoding).casefold()
    except UnicodeDecodeError:
        return False
    return all(word in text for word in words)
