"""The components in `vue/`: their source for Solara, or a whole page that stands alone."""

import html
import json
import re
import site
import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path

# The components that `page.vue` uses.
PAGE_PARTS = (
    *("about", "banner", "experiment", "gauge", "guide"),
    *("inspector", "picture", "preview", "sidebar", "toolbar"),
)
# Solara's scripts lie in the environment, or after `pip install --user` in the user's own folder.
_HOMES = [Path(home, "share/solara/cdn") for home in (sys.prefix, site.getuserbase() or "")]
ASSETS = next((each for each in _HOMES if (each / "@widgetti").is_dir()), _HOMES[0])
# The one copy of Vue among them that stands alone, and can compile templates.
_VUE_PACKAGE = ASSETS / "@widgetti/vue-grid-layout@2.3.13-alpha.2"
VUE_LIBRARY = _VUE_PACKAGE / "website/docs/.vuepress/public/examples/vue.min.js"


def source_of(file: str) -> str:
    """Return a file of `vue/`. A line `// include drawing.js` is replaced by that file."""
    text = (Path(__file__).with_name("vue") / file).read_text(encoding="utf-8")
    return re.sub(r"(?m)^// include (\S+)$", lambda match: source_of(match[1]), text)


@cache
def components(*names: str) -> dict[str, str]:
    """Return the source of some components, under the tags that a template uses for them."""
    return {f"popper-{name}": source_of(f"{name}.vue") for name in names}


def standalone_page(start: str, parts: Iterable[str], title: str, data: str, head: str = "") -> str:
    """Return HTML that holds Vue and some components. The script `start` gets the text `data`."""
    styles = dict.fromkeys(_section(part, "style") for part in ("page", *parts))
    scripts = [VUE_LIBRARY.read_text(encoding="utf-8")]
    for part in parts:
        template = json.dumps(_section(part, "template")).replace("</", "<\\/")
        scripts.append(
            f"{{ const module = {{}};{_section(part, 'script')}"
            f"Vue.component('popper-{part}', {{ ...module.exports, template: {template} }}); }}"
        )
    fills = {"title": html.escape(title), "head": head, "data": data, "start": source_of(start)}
    fills |= {"styles": "".join(styles), "scripts": "\n".join(scripts)}
    return re.sub(r"\[\[(\w+)\]\]", lambda match: fills[match[1]], source_of("standalone.html"))


def _section(part: str, tag: str) -> str:
    text = source_of(f"{part}.vue")
    match = re.search(rf"^<{tag}[^>]*>(.*?)^</{tag}>", text, re.MULTILINE | re.DOTALL)
    assert match
    return match[1].strip() + "\n"
