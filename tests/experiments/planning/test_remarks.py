"""What a command says about a scenario before it runs."""

import pytest

from popper_model import PopperModel, Scenario
from popper_model.experiments.planning.remarks import remarks_on


class Narrow(PopperModel):
    tolerance_range = 0.1


WAVE = {"changes": [{"step": 10, "influx": 0.1}]}


@pytest.mark.parametrize(
    ("keys", "remark"),
    [
        ({"steps": 9, "parameters": WAVE}, "comes after the last step, 9"),
        ({"steps": 10, "parameters": WAVE}, None),
        ({"parameters": {"network": "small_world"}}, "far sooner"),
        ({"parameters": {"network": "small_world"}, "engine": "mesa"}, None),
        ({"model": Narrow, "replicates": 1000}, "far sooner"),
        ({"model": Narrow, "steps": 1, "control": "stock"}, "own default for tolerance_range, and"),
        ({"model": Narrow, "steps": 1, "control": {"homophily": 0}}, None),
    ],
)
def test_a_remark_is_made_only_where_it_helps(keys, remark):
    assert [remark in each for each in remarks_on(Scenario(**keys))] == [True] * bool(remark)
