"""Sweep tolerance against assimilation with Mesa's own batch_run. Copy this and change it.

    python batch/outcomes_with_batch_run.py

Writes outcomes.csv and outcomes.png in the current folder.
"""

import matplotlib.pyplot as plt
import pandas as pd
from mesa import batch_run

from popper_model import PopperModel

STEPS = 200
PARAMETERS = {
    "tolerance_range": [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9],
    "assimilation_rate": [0.01, 0.03, 0.05, 0.08, 0.11, 0.14, 0.17, 0.2],
    "n_agents": 300,
    "random_seed": [1, 2, 3],  # three replicates; sweeps alike on every version of Mesa
}
LOOKS = {
    "mutualism": ("#2B87C8", "o"),
    "outsider_dominance": ("#009E73", "s"),
    "antagonism": ("#D5490A", "^"),
}


def main() -> None:
    rows = batch_run(PopperModel, PARAMETERS, max_steps=STEPS, number_processes=None)
    runs = pd.DataFrame(rows).sort_values("RunId")  # one row a run: its last step
    runs.to_csv("outcomes.csv", index=False)

    settings = runs.groupby(["tolerance_range", "assimilation_rate"])
    usual = settings.outcome.agg(lambda outcomes: outcomes.mode()[0]).reset_index()
    figure, axes = plt.subplots(layout="constrained")
    for outcome, (colour, marker) in LOOKS.items():
        part = usual[usual.outcome == outcome]
        x, y = part.tolerance_range, part.assimilation_rate
        axes.scatter(x, y, s=120, color=colour, marker=marker, label=outcome.replace("_", " "))
    axes.set_title(f"Commonest outcome: up to {runs.population.max()} agents, {STEPS} steps")
    axes.set(xlabel="Tolerance range σ", ylabel="Assimilation rate p₁")
    figure.legend(loc="outside lower center", ncols=3)
    figure.savefig("outcomes.png", dpi=150)
    print(runs.outcome.value_counts().to_string(), "\nWrote outcomes.csv and outcomes.png")


if __name__ == "__main__":  # batch_run's workers import this file, and must not start a sweep too
    main()
