"""How the run stands: the banner's outcome, and the gauge of support for the herd."""

from operator import countOf

from ...experiments.palette import GREY, OUTCOME_COLOURS, PEOPLE
from ...extending.turnover import count_remaining_founders
from ...model import PopperModel
from ...networks.network import Network
from ...rules.declarations import label_for
from ...rules.network_choice import remaining
from ..history.view import view_of
from .marks import Mark


def banner(model: PopperModel) -> Mark:
    (headline, colour, detail), network = _verdict(model), model.params.network
    if isinstance(network, Network):
        detail += f" {remaining(network, count_remaining_founders(model))}"
    return {"headline": headline, "colour": colour, "detail": detail}


def _verdict(model: PopperModel) -> tuple[str, str, str]:
    rows = model.datacollector.model_vars
    if len(model.history) <= model.steps:  # between two stages
        detail = f"Outsiders are now {model.outsider_fraction:.0%} of the society."
        return f"Step {model.steps:,} is under way", GREY, f"{detail} ({model.population:,} people)"
    step, outcome, f = len(rows["outcome"]) - 1, model.outcome, rows["outsider_fraction"][-1]
    size = f"step {step:,}, {rows['population'][-1]:,} people"
    if not model.settled:
        return "Still changing", GREY, f"Outsiders are {f:.0%} of the society. ({size})"
    if outcome == "antagonism":
        when, herd = rows["outcome"].index(outcome), "severs" if model.running else "severed"
        detail = f"The herd was set off at step {when}."
        if model.has_stock_rules():
            detail = f"Support reached the threshold at step {when},"
            detail += f" and the herd {herd} every mixed link."
    elif model.ending == "stopped":
        detail = f"The model's own rule stopped the run, with outsiders at {f:.0%} of the society."
    elif f in (0, 1):
        detail = f"No {'insider' if f else 'outsider'} is left."
    else:
        detail = f"Outsiders have settled at about {f:.0%} of the society. That may not last."
    return label_for(outcome), OUTCOME_COLOURS[outcome], f"{detail} ({size})"


def gauge(model: PopperModel) -> Mark:
    """Radicals and tacit supporters, as shares of everyone, against the herd threshold."""
    kinds, threshold = view_of(model).kinds.values(), model.params.herd_threshold
    # The parts are head counts, because rounded shares would not always add up.
    counts = {kind: countOf(kinds, kind) for kind in ("radical", "tacit")}
    supporters, everyone = sum(counts.values()), len(kinds)
    support = supporters / everyone
    places = next((n for n in range(3) if f"{support:.{n}%}" != f"{threshold:.{n}%}"), 0)
    stock = type(model).check_herd is PopperModel.check_herd
    return {
        "support": support,
        "threshold": threshold,
        "reading": f"{support:.{places}%}: {supporters:,} of {everyone:,} people",
        "limit": f"{'Herd' if stock else 'Unchanged model’s herd'} at {100 * threshold:g}%",
        "parts": [
            {"label": f"{PEOPLE[k].label}s {n:,}", "size": n / everyone, "colour": PEOPLE[k].colour}
            for k, n in counts.items()
        ],
    }
