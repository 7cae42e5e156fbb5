"""The colours, shapes and words of every picture. The colours follow Okabe and Ito's safe set."""

from typing import NamedTuple

from ..rules.declarations import label_for
from ..rules.outcomes import OUTCOMES, WINDOW


class Look(NamedTuple):
    label: str
    colour: str
    shape: str


PEOPLE = {
    "benevolent": Look("Benevolent", "#2B87C8", "circle"),
    "tacit": Look("Tacit supporter", "#E6A800", "diamond"),
    "radical": Look("Radical", "#D5490A", "triangle"),
    "outsider": Look("Outsider", "#009E73", "square"),
}
BLUE, YELLOW, RED, GREEN = (look.colour for look in PEOPLE.values())
PURPLE, GREY = "#B35C9A", "#808890"

# For a user's own values: Matplotlib's viridis from low to high, and colours for words.
SCALE_COLOURS = ("#5B3794", "#3B5FA8", "#26828E", "#35B779", "#A0DA39", "#FDE725")
CATEGORY_COLOURS = (BLUE, YELLOW, RED, GREEN, PURPLE, "#8C6D31")

OUTCOME_COLOURS = dict(zip(OUTCOMES, (BLUE, GREEN, RED), strict=True))
# On a map the tints differ in lightness too, so that it reads in grey and to colour-blind eyes.
OUTCOME_STRENGTHS = dict(zip(OUTCOMES, (0.28, 0.55, 0.85), strict=True))

NO_OUTSIDERS = "No outsider left"  # a kind of mutualism, which every map marks

# The three columns that every picture of a run shows.
SERIES = {
    "outsider_fraction": ("Share of outsiders", GREEN),
    "radical_fraction": ("Radicals among insiders", RED),
    "tacit_fraction": ("Tacit among insiders", YELLOW),
}
SUPPORT = ("Support in the society", PURPLE)

# By whether the model has the stock rules, which are all that the theory knows.
THEORY_LABELS = {True: "Theory", False: "Theory of the unchanged model"}
TOO_SHORT = f"Too short to judge the outcome: that needs {WINDOW} steps"


def too_short_note(subject: str) -> str:
    return (
        f"{subject} too short to be judged. The outcome averages the last {WINDOW} rows, which "
        f"here include the start. Use at least {WINDOW} steps, and more until runs have settled."
    )


def verdict_label(outcome: str, ending: str) -> str:
    """The outcome, and why the run ended if that was not the herd."""
    remarks = {
        "no_outsiders": " with no outsider left",
        "no_insiders": " with no insider left",
        "stopped": " when the model's own rule stopped the run",
    }
    return label_for(outcome) + remarks.get(ending, "")
