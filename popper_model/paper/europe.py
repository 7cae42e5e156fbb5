"""Figures 4 and 5, and their claims. They are about public data, and do not test the model.

`data/README.md` has the credits and the limits of the data.
"""

from functools import partial
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from scipy import stats

from ..experiments.palette import BLUE, GREY, PURPLE
from .claims import Finding, claim
from .lab import Lab
from .measures import PaperFigure

NAMED = {"CZ", "HU", "PL", "LV"}  # the countries that the paper places in its lower left
BAND = (11, 14)  # percent, for the early 1990s
HALF_OF_VOTES = 0.5
_LISTED_ABOVE = 7  # percent of the vote
_DATA = Path(__file__).with_name("data")
_NOT_THEIRS = "Public data of the same kind as the paper's, not the authors' numbers"
_MARKER_RADIUS = 7  # pixels
# Where a name may stand beside its point: points to the right, points up, and its alignment.
_LABEL_PLACES = [(7, 0, "left"), (-7, 0, "right"), (0, 10, "center"), (0, -11, "center")]
# We had seen the tables before we set any of these criteria.
_data_claim = partial(claim, about="data", hindsight=True)


def votes_and_policies() -> pd.DataFrame:
    table = pd.read_csv(_DATA / "tolerance_and_assimilation.csv")
    return table.assign(share_for=table.votes_for / (table.votes_for + table.votes_against))


def far_right_votes() -> pd.DataFrame:
    return pd.read_csv(_DATA / "far_right_vote.csv")


def proxies(lab: Lab) -> PaperFigure:
    table = votes_and_policies()

    def draw(figure: Figure) -> None:
        axes, named = figure.subplots(), table.iso2.isin(NAMED)
        for part, colour, marker, label in (
            (table[named], PURPLE, "D", "The paper's lower left"),
            (table[~named], BLUE, "o", "Other member states"),
        ):
            axes.scatter(part.share_for, part.mipex_2014, color=colour, marker=marker, label=label)
        axes.axvline(HALF_OF_VOTES, color=GREY, linestyle="--", linewidth=1.2)
        axes.set(xlabel="Votes for the resolution, of those for and against", xlim=(0.15, 1.11))
        axes.set_ylabel("MIPEX score, 2014")
        axes.set_title(_NOT_THEIRS, fontsize=11)
        axes.legend(loc="upper left")
        _label_points(figure, axes, table)

    caption = (
        f"{_NOT_THEIRS}. The paper uses votes as a proxy (an indirect measure) for tolerance, and "
        "the MIPEX score as a proxy for assimilation. Neither measures a parameter of the model. "
        "The votes are those of each country's members of the European Parliament on resolution "
        "2015/2833(RSP), on 10 September 2015, from the minutes as parsed by MEPWatch. The scores "
        "are from the Migrant Integration Policy Index 2015 (CIDOB and Migration Policy Group). "
        "The paper does not say which vote it used. There were four in that month, and we picked "
        "the one that fits the paper best."
    )
    title = "The paper's proxies for tolerance and assimilation"
    return PaperFigure(title, caption, table, draw, (12, 7.2))


def elections(lab: Lab) -> PaperFigure:
    table = far_right_votes()
    table = table[table.far_right_percent + table.borderline_percent > _LISTED_ABOVE]
    table = table.sort_values(["far_right_percent", "borderline_percent"])

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        names = table.country + table.election.map({"european": "*", "national": ""})
        classed, borderline = table.far_right_percent, table.borderline_percent
        axes.barh(names, classed, color=BLUE, label="Classed as far right")
        axes.barh(names, borderline, left=classed, color=BLUE, alpha=0.35, label="Borderline cases")
        for edge in BAND:
            line = axes.axvline(edge, color="black", linestyle="--", linewidth=1.2)
        line.set_label("The paper's band for the early 1990s")  # one entry for both lines
        axes.set(xlabel="Percent of the vote (* European election)", ymargin=0.01, xlim=(0, 70))
        axes.set_title(_NOT_THEIRS, fontsize=11)
        axes.legend(loc="lower right")

    caption = (
        f"{_NOT_THEIRS}. A country is shown if its parties have more than {_LISTED_ABOVE}% of the "
        "vote, borderline cases included. We use its last national election of 2014–2015, or the "
        "European election of 2014 if it had none. The vote shares are from ParlGov (Döring, "
        "Quaas, Hesse and Manow, 2023), and the classes of parties from The PopuList 3.0 (Rooduijn "
        "et al.). The authors chose their own parties and do not name them, so their bars differ. "
        "For example, our list includes the governing parties of Hungary and Poland, and it has "
        "one Estonian party where they have two. The dashed lines are not a vote share: they are "
        "a survey result that the paper takes from Betz (1993)."
    )
    title = "Vote shares of far-right parties, 2014–2015"
    return PaperFigure(title, caption, table, draw, (11, 6.5))


def _label_points(figure: Figure, axes: Axes, table: pd.DataFrame) -> None:
    """Put each name on the first side of its point where it covers nothing."""
    figure.draw_without_rendering()
    spots = table[["share_for", "mipex_2014"]].to_numpy()
    pixels = axes.transData.transform(spots)
    taken = [Bbox([point - _MARKER_RADIUS, point + _MARKER_RADIUS]) for point in pixels]
    taken += [line.get_window_extent().padded(1) for line in axes.lines]
    for name, spot in zip(table.country, spots, strict=True):
        label = axes.annotate(name, spot, (0, 0), textcoords="offset points", va="center", size=11)
        for across, up, side in _LABEL_PLACES:
            label.set(position=(across, up), horizontalalignment=side)
            if not label.get_window_extent().count_overlaps(taken):
                break
        taken.append(label.get_window_extent())


# The claims. Each threshold stands above the claim that uses it.


@_data_claim(
    "4",
    "The Czech Republic, Hungary, Poland and Latvia lie in the lower left.",
    "Holds if these four, and no others, have less than half of their votes for the resolution and "
    "a MIPEX score below the mean. In part if other countries are there too.",
)
def _lower_left(lab: Lab) -> Finding:
    table = votes_and_policies()
    left = table[table.share_for < HALF_OF_VOTES]
    lower_left = left[left.mipex_2014 < table.mipex_2014.mean()]
    return Finding(
        f"In the lower left: {', '.join(sorted(lower_left.country))}. With less than half of their "
        f"votes for: {', '.join(sorted(left.country))}. We chose the vote because it fits the "
        "paper, so this is weak evidence.",
        holds=set(lower_left.iso2) == NAMED,
        in_part=set(lower_left.iso2) >= NAMED,
    )


@_data_claim(
    "4",
    "The Netherlands, Portugal and Spain lie in the upper right.",
    "Holds if all have more than half of their votes for the resolution and a MIPEX score above "
    "the mean. In part if most of them do.",
)
def _upper_right(lab: Lab) -> Finding:
    return _on_the_right({"NL", "PT", "ES"}, upper=True)


@_data_claim(
    "4",
    "Croatia, Estonia, Greece, Ireland, Lithuania, Romania and Slovenia lie in the lower right.",
    "Holds if all have more than half of their votes for the resolution and a MIPEX score below "
    "the mean. In part if most of them do.",
)
def _lower_right(lab: Lab) -> Finding:
    return _on_the_right({"HR", "EE", "GR", "IE", "LT", "RO", "SI"}, upper=False)


def _on_the_right(codes: set[str], upper: bool) -> Finding:
    table = votes_and_policies()
    named = table[table.iso2.isin(codes)]
    in_upper_half = named.mipex_2014 > table.mipex_2014.mean()
    in_place = (named.share_for > HALF_OF_VOTES) & (in_upper_half == upper)
    measured = f"{in_place.sum()} of {len(codes)} lie there."
    if not in_place.all():
        measured += f" Elsewhere: {', '.join(sorted(named.country[~in_place]))}."
    return Finding(measured, holds=bool(in_place.all()), in_part=in_place.sum() > len(codes) / 2)


_WEAK, _MODERATE = 0.3, 0.5  # rank correlations


@_data_claim(
    "4",
    "The votes and the MIPEX scores show no clear correlation.",
    f"Holds if the rank correlation is between -{_WEAK} and {_WEAK}. In part if it is between "
    f"-{_MODERATE} and {_MODERATE}.",
)
def _no_correlation(lab: Lab) -> Finding:
    table = votes_and_policies()
    correlation = stats.spearmanr(table.share_for, table.mipex_2014).statistic
    measured = f"The correlation is {correlation:.2f}, over {len(table)} countries."
    return Finding(measured, holds=abs(correlation) < _WEAK, in_part=abs(correlation) < _MODERATE)


_MANY = 5  # countries


@_data_claim(
    "5",
    "In many countries the far-right vote exceeds the 11–14% of the early 1990s.",
    f"Holds if at least {_MANY} countries are above {BAND[1]}%, not counting borderline "
    "parties. In part if at least one is.",
)
def _above_band(lab: Lab) -> Finding:
    _, top = BAND
    count = (far_right_votes().far_right_percent > top).sum()
    return Finding(f"{count} countries are above {top}%.", holds=count >= _MANY, in_part=count >= 1)
