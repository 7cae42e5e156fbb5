from diary import Diary
from helpers import SMALL


def test_stages_run_in_their_places_in_each_ordinary_step():
    model = Diary(**SMALL, random_seed=1, changes={"step": 2, "herd_threshold": 0.001})
    model.run_model()
    assert model.steps == 3
    assert model.diary == ["review"] + ["sooner", "review", "later", "latest"] * 2
