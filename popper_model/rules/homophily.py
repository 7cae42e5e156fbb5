"""Homophily: newcomers prefer their own group. Compiled by the fast engine too."""

from .demography import tie_chance


def tie_chances(own: int, other: int, mean_degree: float, homophily: float) -> tuple[float, float]:
    """A newcomer's chance of knowing each member of its own group, and each of the other.

    `own` counts the newcomer. The second chance is (1 − homophily) times the first, and together
    they give ⟨k⟩ acquaintances. If its own group is too small for that, the newcomer knows all of
    it and makes up the number from the other.
    """
    chance = tie_chance(own + other, mean_degree)
    if homophily == 0 or other == 0:
        return chance, chance
    degree = chance * (own - 1 + other)
    within = min(1.0, degree / (own - 1 + (1 - homophily) * other))
    return within, min(1.0, max(0.0, (degree - within * (own - 1)) / other))
