"""`popper reproduce`: run the sweeps, draw the figures, check the claims, write the report."""

import base64
import re
import tomllib
from pathlib import Path

import jinja2
import pandas as pd

from .. import __version__
from ..display.plots import figure
from ..inputs.checks import InputError, check_names
from ..inputs.files import write_text
from . import cascade, checks, curves, delay, europe, maps, scale, warning  # noqa: F401
from .claims import CHECKS, Claim, headline, judge, with_firmness
from .lab import VARIANTS, Lab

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
_DEPARTURES = Path(__file__).with_name("departures.toml")


def replicate(
    wanted: list[str],
    out: Path,
    quick: bool,
    workers: int | None,
    scheduler: str | None,
    thorough: bool = False,
) -> list[Claim]:
    """Make the wanted figures, or all of them, and return the claims that rest on those."""
    wanted = [re.sub(r"^FIG(URE)?_?|(?<=2)[AB]$", "", name.upper()) for name in wanted]
    check_names(wanted, FIGURES, "figure")
    names = [name for name in FIGURES if name in wanted or not wanted]
    lab = Lab(out / "sweeps", quick, workers, scheduler)
    if not lab.folder.is_dir() and (out.is_file() or any(out.glob("[!.]*"))):
        raise InputError(f"{out} holds files that are not a replication's. Use a new folder.")
    lab.folder.mkdir(parents=True, exist_ok=True)

    shown = [_make(name, lab, out) for name in names]
    stated = [each for name in names for each in CHECKS if each.figure == name]
    claims = [judge(each, lab) for each in stated]
    if thorough:
        claims = _repeat(stated, claims, lab, out)
    write_text(out / "claims.csv", pd.DataFrame(claims, columns=Claim._fields).to_csv(index=False))
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=jinja2.select_autoescape(),
        keep_trailing_newline=True,
        trim_blocks=True,
    )
    departures = tomllib.loads(_DEPARTURES.read_text(encoding="utf-8"))
    for page in ("index.html", "replication.md"):
        text = templates.get_template(page).render(
            figures=shown,
            claims=claims,
            headline=headline(claims),
            variants=VARIANTS if thorough else (),
            quick=quick,
            version=__version__,
            **departures,
        )
        write_text(out / page, text)
    return claims


def _repeat(stated: list[Claim], claims: list[Claim], lab: Lab, out: Path) -> list[Claim]:
    """Judge the claims about the model again under each variant."""
    found: dict[Claim, dict[str, Claim]] = {each: {} for each in stated if each.about == "model"}
    for varied in map(lab.varied, VARIANTS):
        for each in found:
            found[each][varied.name] = judge(each, varied)
    rows = [
        (c.says, name, c.verdict, c.measured) for by in found.values() for name, c in by.items()
    ]
    table = pd.DataFrame(rows, columns=["says", "variant", "verdict", "measured"])
    write_text(out / "variants.csv", table.to_csv(index=False))
    return [
        with_firmness(plain, found[each]) if each in found else plain
        for each, plain in zip(stated, claims, strict=True)
    ]


def _make(name: str, lab: Lab, out: Path) -> dict[str, str]:
    exhibit, stem = FIGURES[name](lab), out / f"figure_{name}"
    title = f"Figure {name}. {exhibit.title}"
    coarse = lab.quick and FIGURES[name].__module__ != europe.__name__
    picture = stem.with_suffix(".png")
    with figure(picture, stem.with_suffix(".pdf"), size=exhibit.size) as drawing:
        drawing.suptitle(title + (" (coarse)" if coarse else ""))
        exhibit.draw(drawing)
    write_text(stem.with_suffix(".csv"), exhibit.table.to_csv(index=False))
    encoded = base64.b64encode(picture.read_bytes()).decode()
    return {"title": title, "caption": exhibit.caption, "file": picture.name, "png": encoded}
