"""Figure X6: how well each signal foretells a collapse, from the rows so far alone."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

from ..display.palette import BLUE, GREEN, GREY, PURPLE, RED, YELLOW
from .lab import Exhibit, Lab

_STEPS = range(5, 61, 5)
_MEMORY = 20  # the latest steps, over which variance and autocorrelation are taken
_SHUFFLES = 100
_FEWEST = 10  # of those that fall, and of those that last


def signals(rows: pd.DataFrame) -> dict[str, pd.Series]:
    """A value for each society, from rows that end at the step of the warning."""
    g, f = (
        rows.pivot(index="step", columns="setting", values=name)
        for name in ("radical_fraction", "outsider_fraction")
    )
    moves = g.diff().iloc[1:].iloc[-_MEMORY:]
    centred = moves - moves.mean()
    return {
        "Radicals": g.iloc[-1],
        "Radicals per outsider": (g * (1 - f) / f).iloc[-1],
        "Outsiders": f.iloc[-1],
        "Variance": moves.var(),
        "Autocorrelation": ((centred * centred.shift()).sum() / (centred**2).sum()).fillna(0),
    }


def area(signal: np.ndarray, falls: np.ndarray) -> dict[str, float]:
    """The area under the ROC curve, with DeLong's 95% interval."""
    ranks = stats.rankdata(signal)
    beaten = [(ranks[own] - stats.rankdata(signal[own])) / (~own).sum() for own in (falls, ~falls)]
    score, error = beaten[0].mean(), np.sqrt(sum(each.var(ddof=1) / len(each) for each in beaten))
    low, high = np.clip(score + error * stats.norm.ppf([0.025, 0.975]), 0, 1)
    return {"score": score, "low": low, "high": high}


def scores(lab: Lab) -> pd.DataFrame:
    rows, rng, found = lab.series("warning"), np.random.default_rng(lab.variant.seed), []
    ever_falls = rows.ending.eq("herd").groupby(rows.setting).any()
    for step in _STEPS:
        still_open = rows.setting[(rows.step == step) & (rows.ending == "")]
        falls = ever_falls[still_open].to_numpy()
        if min(falls.sum(), (~falls).sum()) >= _FEWEST:
            known = signals(rows[(rows.step <= step) & rows.setting.isin(still_open)])
            areas = {name: area(each.to_numpy(), falls) for name, each in known.items()}
            radicals = known["Radicals"].to_numpy()
            null = [area(radicals, rng.permutation(falls))["score"] for _ in range(_SHUFFLES)]
            low, high = np.quantile(null, [0.025, 0.975])
            areas["Shuffled labels"] = {"score": float(np.mean(null)), "low": low, "high": high}
            counts = {"step": step, "open": len(falls), "falling": falls.sum()}
            found += [counts | {"signal": name} | each for name, each in areas.items()]
    return pd.DataFrame(
        found, columns=["step", "open", "falling", "signal", "score", "low", "high"]
    )


def early_warning(lab: Lab) -> Exhibit:
    table = scores(lab)

    def draw(figure: Figure) -> None:
        axes, looks = (
            figure.subplots(),
            zip((RED, PURPLE, GREEN, BLUE, YELLOW, GREY), "^Dsov.", strict=True),
        )
        for (name, part), (colour, marker) in zip(
            table.groupby("signal", sort=False), looks, strict=True
        ):
            axes.fill_between(part.step, part.low, part.high, color=colour, alpha=0.13, linewidth=0)
            axes.plot(part.step, part.score, marker=marker, color=colour, label=name)
        axes.axhline(0.5, color="black", linestyle=":", linewidth=1, label="No better than chance")
        axes.set(xlabel="Step of the warning", ylabel="Area under the ROC curve", ylim=(0, 1.02))
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))

    scenario = lab.results("warning").scenario
    caption = (
        f"{scenario.samples:,} societies, drawn with σ from 0.1 to 1 and p₁ from 0.01 to 0.2, run "
        f"for {scenario.steps} steps. At each step, all that are still open are ranked by a signal "
        "from their rows so far. The score is the chance that one that later falls ranks above one "
        "that does not; bands are DeLong's 95% intervals. Variance and lag-one autocorrelation are "
        f"of the radicals' last {_MEMORY} moves. A step is left out if fewer than {_FEWEST} are "
        f"still to fall. Grey is the radicals' score over {_SHUFFLES} shuffles of who falls. The "
        "scores compare societies of these ranges, in this model."
    )
    return Exhibit("What warns of a breakdown", caption, table, draw, (12, 5.8))
