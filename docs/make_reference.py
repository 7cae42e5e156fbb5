"""Write the files that follow from the docstrings and the declarations. A test holds them to it.

python docs/make_reference.py
"""

import inspect
import re
import textwrap
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from popper_model import PopperModel, simulate
from popper_model.rules.parameters import ANY_PARAMETER, DECLARATIONS

ROOT = Path(__file__).parents[1]
MODULES = ("popper_model", "popper_model.theory", "popper_model.dashboard")
_INTRODUCTION = """# Reference

Each public name, as `help()` describes it. `docs/make_reference.py` writes this page from the
docstrings, and the tests run every example. Every panel is used like `Banner`.
"""


def public_names() -> Iterator[tuple[str, str, Any]]:
    for module in MODULES:
        for name in import_module(module).__all__:
            yield module, name, getattr(import_module(module), name)


def sections(thing: Any) -> dict[str, str]:
    """The parts of a docstring by their headings. The first has none."""
    summary, *rest = re.split(r"^(\w+):\n", inspect.cleandoc(thing.__doc__), flags=re.MULTILINE)
    parts = zip(["", *rest[::2]], [summary, *rest[1::2]], strict=True)
    return {heading: textwrap.dedent(text).strip() for heading, text in parts}


def reference() -> str:
    lines, said = [_INTRODUCTION], set[str]()
    for module, name, thing in public_names():
        if (heading := f"## `{module}`\n") not in lines:
            lines.append(heading)
            said.clear()
        parts = sections(thing)
        lines += [f"### `{name}`\n", parts[""] + "\n"]
        usage = f"{parts['Returns']}{parts['Example']}".replace(name, "")
        arguments = list(_arguments(parts["Args"]))
        new = [each for each in arguments if each not in said]
        if usage in said:  # the panels differ only in what they show
            lines += [*new, ""] if new else []
            continue
        if old := [each.split("`")[1] for each in arguments if each in said]:
            new.append(f"- {', '.join(f'`{each}`' for each in old)}: as above.")
        lines += [*new, "", f"**Returns:** {parts['Returns']}\n"]
        lines.append(f"```pycon\n{parts['Example']}\n```\n")
        said |= {usage, *arguments}
    return "\n".join(lines)


def _arguments(text: str) -> Iterator[str]:
    for entry in re.split(r"\n(?=\S)", text):
        name, _, meaning = entry.partition(": ")
        if meaning.startswith(ANY_PARAMETER):
            meaning = "Any of the model's [parameters](parameters.md#parameters)."
        yield (
            f"- `{name}`: {meaning}".replace("\n    ", "\n  ")
            if meaning
            else "It takes no arguments."
        )


def signatures() -> str:
    """Editors do not run code, so they cannot see the keywords that `lists_parameters` adds."""
    keywords = "".join(
        f"\n        {n}: Any = {each.default!r}," for n, each in DECLARATIONS.items()
    )
    attributes = "".join(f"\n    {name}: Any" for name in DECLARATIONS)
    model_help, simulate_help = (
        textwrap.indent(inspect.cleandoc(each.__doc__ or ""), "    ").lstrip()
        for each in (PopperModel, simulate)
    )
    return f'''# For editors only. The code is in model.py and experiments/simulation.py.
# docs/make_reference.py writes this file.
from collections.abc import Callable
from typing import Any

from pandas import DataFrame

from . import agents, model

class PopperModel(model.PopperModel):
    """{model_help}
    """
{attributes}
    def __init__(
        self,
        *,
        insider_class: Any = None,
        outsider_class: Any = None,
        random_seed: Any = None,
        rng: Any = None,{keywords}
        **kwargs: Any,
    ) -> None: ...
    def add_insider(self, tolerance: float | None = None) -> agents.Insider: ...
    def add_outsider(self) -> agents.Outsider: ...

def simulate(
    engine: Any = ...,
    steps: Any = ...,
    random_seed: Any = None,
    *,
    model: Any = None,
    on_step: Callable[[int], object] | None = None,{keywords.replace("        ", "    ")}
    **parameters: Any,
) -> DataFrame:
    """{simulate_help}
    """
'''


FILES = {"docs/reference.md": reference, "popper_model/signatures.pyi": signatures}

if __name__ == "__main__":
    for path, write in FILES.items():
        (ROOT / path).write_text(write(), encoding="utf-8", newline="\n")
