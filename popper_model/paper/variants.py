"""The variants of `--thorough`. Each changes the seed, or one choice that the paper leaves open."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Variant:
    """The defaults are our main choices, from which the figures are drawn."""

    seed: int = 1
    parameters: dict[str, Any] = field(default_factory=dict)
    steps_factor: float = 1  # multiplies the length of every run
    sigma_shift: float = 0  # is added to the values of σ that we chose

    @property
    def reconciles(self) -> bool:
        return self.parameters.get("reconcile", True)

    @property
    def kind(self) -> str:
        if self.seed != Variant.seed:
            return SEED
        return NUMBERS if self.reconciles else READING

    def steps(self, usual: int) -> int:
        return int(usual * self.steps_factor)

    def sigma(self, usual: float) -> float:
        return round(usual + self.sigma_shift, 6)


NO_RECONCILING = "reconcile=False"
# The kinds of variant. A verdict that the seed alone can change is the weakest.
KINDS = SEED, NUMBERS, READING = "the seed", "our numbers", "ties that never return"
VARIANTS = {
    **{f"seed {seed}": Variant(seed=seed) for seed in range(2, 9)},
    **{f"N = {size}": Variant(parameters={"n_agents": size}) for size in (250, 2000)},
    **{f"m = {m}N": Variant(parameters={"interactions_per_agent": m}) for m in (10, 1000)},
    "half the steps": Variant(steps_factor=0.5),
    "twice the steps": Variant(steps_factor=2),
    "our σ − 0.05": Variant(sigma_shift=-0.05),
    "our σ + 0.05": Variant(sigma_shift=0.05),
    NO_RECONCILING: Variant(parameters={"reconcile": False}),
}
