"""The source of the components in `vue/`."""

import re
from pathlib import Path


def source_of(file: str) -> str:
    """A component cannot import, so a line `// include drawing.js` is replaced by that file."""
    text = (Path(__file__).with_name("vue") / file).read_text(encoding="utf-8")
    return re.sub(r"(?m)^// include (\S+)$", lambda match: source_of(match[1]), text)
