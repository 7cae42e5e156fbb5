"""The source of the components in `vue/`."""

import re
from functools import cache
from pathlib import Path


def source_of(file: str) -> str:
    """Return a file of `vue/`. A line `// include drawing.js` is replaced by that file."""
    text = (Path(__file__).with_name("vue") / file).read_text(encoding="utf-8")
    return re.sub(r"(?m)^// include (\S+)$", lambda match: source_of(match[1]), text)


@cache
def components(*names: str) -> dict[str, str]:
    """Return the source of some components, under the tags that a template uses for them."""
    return {f"popper-{name}": source_of(f"{name}.vue") for name in names}
