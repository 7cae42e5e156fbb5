"""The bridge to the components in `vue/`."""

from functools import cache
from pathlib import Path

from .offline import stay_offline

stay_offline()  # the page and every panel come through here

_VUE = Path(__file__).with_name("vue")


@cache
def components(*names: str) -> dict[str, str]:
    """Their source, under the tags that a template calls them by."""
    return {f"popper-{n}": (_VUE / f"{n}.vue").read_text(encoding="utf-8") for n in names}
