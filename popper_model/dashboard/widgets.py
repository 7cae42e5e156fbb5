"""The bridge to the components in `vue/`."""

from functools import cache

from .offline import stay_offline
from .vue_files import source_of

stay_offline()  # the page and every panel come through here


@cache
def components(*names: str) -> dict[str, str]:
    """Their source, under the tags that a template calls them by."""
    return {f"popper-{n}": source_of(f"{n}.vue") for n in names}
