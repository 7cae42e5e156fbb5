"""`popper reproduce`: run the sweeps, draw the figures, check the claims, write the report."""

import base64
import re
import tomllib
from collections import Counter
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from .. import __version__
from ..experiments.plots import figure
from ..inputs.checks import InputError, check_names
from ..inputs.files import write_text
from . import cascade, curves, delay, europe, maps, scale, warning
from .claims import CHECKS, FAILS, HOLDS, IN_PART, UNTESTED, Claim, judge, with_firmness
from .lab import Lab
from .sweeps import NUMBERS, READING, SEED, VARIANTS

FIGURES = {
    "1": curves.benevolence,
    "2": curves.radicals_and_herd,
    "3": maps.outcomes,
    "4": europe.proxies,
    "5": europe.elections,
    "S1": delay.oscillations,
    "S2": delay.critical_tolerance,
    "S3": maps.outcomes_with_delay,
    "X1": scale.moving_border,
    "X2": scale.convergence,
    "X3": maps.outcomes_without_reconciling,
    "X4": cascade.waves,
    "X5": cascade.unions,
    "X6": warning.early_warning,
}
_FROM_DATA = ("4", "5")  # these figures use no runs, so --quick does not make them coarse
_SHARED_TEXT = Path(__file__).with_name("templates") / "shared_text.toml"


def replicate(
    wanted: list[str], out: Path, quick: bool, workers: Any, scheduler: Any, thorough: bool = False
) -> list[Claim]:
    """Make the wanted figures, or all of them, and return the claims that rest on those."""
    names = _figure_names(wanted)
    lab = Lab(out / "sweeps", quick, workers, scheduler)
    has_files = out.is_file() or any(out.glob("[!.]*"))
    if has_files and not lab.folder.is_dir():
        raise InputError(f"{out} holds files that are not a replication's. Use a new folder.")
    lab.folder.mkdir(parents=True, exist_ok=True)

    figures = [_write_figure(name, lab, out) for name in names]
    stated = [each for name in names for each in CHECKS if each.figure == name]
    claims = [judge(each, lab) for each in stated]
    if thorough:
        findings = _judge_variants(stated, lab)
        write_text(out / "variants.csv", findings.to_csv(index=False))
        claims = [_compared(each, findings) for each in claims]
    write_text(out / "claims.csv", pd.DataFrame(claims, columns=Claim._fields).to_csv(index=False))
    _write_pages(out, figures, claims, quick, thorough)
    return claims


def _figure_names(wanted: list[str]) -> list[str]:
    """The figures to make, in order. "fig3" and "figure_3" mean "3", and "2A" means "2"."""
    if not wanted:
        return list(FIGURES)
    names = [re.sub(r"^FIG(URE)?_?", "", name.upper()) for name in wanted]
    names = [re.sub(r"2[AB]$", "2", name) for name in names]
    check_names(names, FIGURES, "figure")
    return [name for name in FIGURES if name in names]


def _write_figure(name: str, lab: Lab, out: Path) -> dict[str, str]:
    """Write a figure as PNG, PDF and CSV, and return what the pages need to show it."""
    paper_figure = FIGURES[name](lab)
    title = f"Figure {name}. {paper_figure.title}"
    coarse = lab.quick and name not in _FROM_DATA
    png, pdf, csv = (out / f"figure_{name}.{ending}" for ending in ("png", "pdf", "csv"))
    with figure(png, pdf, size=paper_figure.size) as drawing:
        drawing.suptitle(f"{title} (coarse)" if coarse else title)
        paper_figure.draw(drawing)
    write_text(csv, paper_figure.table.to_csv(index=False))
    encoded = base64.b64encode(png.read_bytes()).decode()
    return {"title": title, "caption": paper_figure.caption, "file": png.name, "png": encoded}


def _judge_variants(stated: list[Claim], lab: Lab) -> pd.DataFrame:
    """A row for each claim about the model under each variant."""
    on_model = [each for each in stated if each.about == "model"]
    rows_of: dict[Claim, list[tuple[str, ...]]] = {each: [] for each in on_model}
    for name in VARIANTS:  # one variant at a time, so that only its runs are in memory
        varied = lab.with_variant(name)
        for each in on_model:
            judged = judge(each, varied)
            rows_of[each].append((each.says, name, judged.verdict, judged.measured))
    rows = [row for each in on_model for row in rows_of[each]]
    return pd.DataFrame(rows, columns=["says", "variant", "verdict", "measured"])


def _compared(main: Claim, findings: pd.DataFrame) -> Claim:
    if main.about != "model":
        return main
    own = findings[findings.says == main.says]
    return with_firmness(main, dict(zip(own.variant, own.verdict, strict=True)))


def _write_pages(
    out: Path, figures: list[dict[str, str]], claims: list[Claim], quick: bool, thorough: bool
) -> None:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=jinja2.select_autoescape(),
        keep_trailing_newline=True,
        trim_blocks=True,
    )
    shared = tomllib.loads(_SHARED_TEXT.read_text(encoding="utf-8"))
    on_model = [each for each in claims if each.about == "model"]
    for page in ("index.html", "replication.md"):
        text = templates.get_template(page).render(
            figures=figures,
            model_claims=on_model,
            data_claims=[each for each in claims if each.about == "data"],
            supported=[] if quick else supported(shared["conclusions"], on_model),
            headline=headline(on_model),
            changes=what_changes_them(on_model),
            thorough=thorough,
            variants=VARIANTS,
            quick=quick,
            version=__version__,
            **shared,
        )
        write_text(out / page, text)


def supported(conclusions: list[dict[str, Any]], claims: list[Claim]) -> list[str]:
    """The conclusions whose claims all have the verdicts that they need."""

    def has(words: str, verdict: str) -> bool:
        return any(each.says.startswith(words) and each.verdict == verdict for each in claims)

    return [each["text"] for each in conclusions if all(has(*n) for n in each["needs"].items())]


def headline(claims: list[Claim]) -> str:
    """Count the verdicts on the model, and those whose criterion we set with hindsight."""
    counts = Counter(each.verdict for each in claims)
    line = (
        f"Of {len(claims)} claims about the model, {_counted(counts[HOLDS], 'hold')}, "
        f"{_counted(counts[IN_PART], 'hold')} in part and {_counted(counts[FAILS], 'fail')}, "
        "under our main reading of the paper."
    )
    if counts[UNTESTED]:
        line += f" {counts[UNTESTED]} could not be tested."
    if hindsight := sum(each.hindsight for each in claims):
        line += f" For {hindsight} of them, we set the criterion after we had seen the result."
    return line


def what_changes_them(claims: list[Claim]) -> list[str]:
    """A sentence for each kind of variant. Each verdict is counted once."""
    counts = Counter(each.changed_by for each in claims)
    reading = sum(each.without_reconciling not in (each.verdict, UNTESTED) for each in claims)
    return [
        f"{_counted(counts[''], 'stay')} the same in every variant that can test the claim.",
        f"{_counted(counts[SEED], 'change')} with the seed alone.",
        f"{_counted(counts[NUMBERS], 'change')} with a number that we chose, but not with the "
        "seed: the size, the number of interactions, the length of a run, or the tolerance range.",
        f"{_counted(counts[READING], 'change')} only if severed ties never return. That reading "
        f"changes {reading} in all.",
    ]


def _counted(count: int, verb: str) -> str:
    return f"1 {verb}s" if count == 1 else f"{count} {verb}"
