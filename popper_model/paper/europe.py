"""Figures 4 and 5, from public data. `data/README.md` has the credits and caveats in full."""

from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from ..display.palette import BLUE, GREY, PURPLE
from .lab import Exhibit, Lab

NAMED = {"CZ", "HU", "PL", "LV"}  # the countries that the paper places in its lower left
BAND = (11, 14)  # percent, for the early 1990s
_LISTED_ABOVE = 7
_DATA = Path(__file__).with_name("data")
_NOT_THEIRS = "Public data of the same kind as the paper's, not the authors' numbers"


def votes_and_policies() -> pd.DataFrame:
    table = pd.read_csv(_DATA / "tolerance_and_assimilation.csv")
    return table.assign(share_for=table.votes_for / (table.votes_for + table.votes_against))


def far_right_votes() -> pd.DataFrame:
    return pd.read_csv(_DATA / "far_right_vote.csv")


def proxies(lab: Lab) -> Exhibit:
    table = votes_and_policies()

    def draw(figure: Figure) -> None:
        axes, named = figure.subplots(), table.iso2.isin(NAMED)
        for part, colour, marker, label in (
            (table[named], PURPLE, "D", "The paper's lower left"),
            (table[~named], BLUE, "o", "Other member states"),
        ):
            axes.scatter(part.share_for, part.mipex_2014, color=colour, marker=marker, label=label)
        axes.axvline(0.5, color=GREY, linestyle="--", linewidth=1.2)
        axes.set(
            xlabel="Votes for the resolution, of those for and against",
            ylabel="MIPEX score, 2014",
            xlim=(0.15, 1.11),
        )
        axes.set_title(_NOT_THEIRS, fontsize=11)
        axes.legend(loc="upper left")
        _label_points(figure, axes, table)

    caption = (
        f"{_NOT_THEIRS}. Votes: each country's members in the European Parliament's roll call of "
        "10 September 2015 on resolution 2015/2833(RSP), from the minutes as parsed by MEPWatch. "
        "Scores: Migrant Integration Policy Index 2015 (CIDOB and Migration Policy Group). The "
        "paper does not name its vote; of four that month, this one was picked as the best fit. "
        "Neither axis measures a parameter of the model."
    )
    return Exhibit(
        "The paper's proxies for tolerance and assimilation", caption, table, draw, (12, 7.2)
    )


def elections(lab: Lab) -> Exhibit:
    table = far_right_votes()
    table = table[table.far_right_percent + table.borderline_percent > _LISTED_ABOVE]
    table = table.sort_values(["far_right_percent", "borderline_percent"])

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        names = table.country + table.election.map({"european": "*", "national": ""})
        axes.barh(names, table.far_right_percent, color=BLUE, label="Classed as far right")
        axes.barh(
            names,
            table.borderline_percent,
            left=table.far_right_percent,
            color=BLUE,
            alpha=0.35,
            label="Borderline cases",
        )
        for edge, label in zip(BAND, ("The paper's band for the early 1990s", None), strict=True):
            axes.axvline(edge, color="black", linestyle="--", linewidth=1.2, label=label)
        axes.set(xlabel="Percent of the vote (* European election)", ymargin=0.01, xlim=(0, 70))
        axes.set_title(_NOT_THEIRS, fontsize=11)
        axes.legend(loc="lower right")

    caption = (
        f"{_NOT_THEIRS}. Countries above {_LISTED_ABOVE}% with borderline cases included, at their "
        "last national election of 2014–2015, or else the European one of 2014. Shares: ParlGov "
        "(Döring, Quaas, Hesse and Manow, 2023). Classes: The PopuList 3.0 (Rooduijn et al.). The "
        "authors chose their own parties and do not name them, so their bars differ: this list has "
        "the governing parties of Hungary and Poland, and one Estonian party to their two. The "
        "band is a survey figure that the paper takes from Betz (1993), not a vote share."
    )
    return Exhibit("Vote shares of far-right parties, 2014–2015", caption, table, draw, (11, 6.5))


def _label_points(figure: Figure, axes: Axes, table: pd.DataFrame) -> None:
    """Put each name on the first side of its point where it covers nothing."""
    figure.draw_without_rendering()
    spots = table[["share_for", "mipex_2014"]].to_numpy()
    taken = [Bbox([point - 7, point + 7]) for point in axes.transData.transform(spots)]
    taken += [line.get_window_extent().padded(1) for line in axes.lines]
    sides = [(7, 0, "left"), (-7, 0, "right"), (0, 10, "center"), (0, -11, "center")]
    for name, spot in zip(table.country, spots, strict=True):
        label = axes.annotate(name, spot, (0, 0), textcoords="offset points", va="center", size=11)
        for across, up, side in sides:
            label.set(position=(across, up), horizontalalignment=side)
            if not label.get_window_extent().count_overlaps(taken):
                break
        taken.append(label.get_window_extent())
