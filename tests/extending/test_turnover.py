import numpy as np
from helpers import circles_graph, has_mean

from popper_model import PopperModel


def test_circles_stay_a_random_graph_through_growth():
    means, variances = [], []
    for seed in range(20):
        model = PopperModel(
            n_agents=80,
            max_growth=4,
            initial_outsider_fraction=0.15,
            mean_degree=12,
            random_seed=seed,
            herd_threshold=1,
        )
        for _ in range(60):
            model.step()
        assert model.population == 320
        degrees = [degree for _, degree in circles_graph(model).degree]
        means.append(np.mean(degrees))
        variances.append(np.var(degrees, ddof=1))
    assert has_mean(means, 12)
    assert has_mean(variances, 12 * (1 - 12 / 319))
