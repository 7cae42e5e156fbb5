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


def test_the_first_of_two_waves_in_one_step_is_not_dropped_in_silence():
    waves = [{"step": 5, "influx": 0.1}, {"step": 5, "influx": 0.2}]
    with pytest.warns(UserWarning, match=r"The first, 0\.1, is dropped"):
        assert Scenario(parameters={"changes": waves}).setting().influx_at(5) == 0.2


def test_a_point_before_three_zeros_may_mean_thousands(tmp_path):
    (file := tmp_path / "a.toml").write_text("steps = 1.000\n")
    with pytest.warns(UserWarning, match="is read as 1. Did you mean 1000"):
        assert Scenario.load(file).steps == 1


@pytest.mark.filterwarnings("error")
def test_a_share_may_have_three_zeros(tmp_path):
    (file := tmp_path / "a.toml").write_text("[parameters]\ntolerance_range = 1.000\n")
    assert Scenario.load(file).setting().tolerance_range == 1


@pytest.mark.parametrize("replicates", [1, 2])
def test_the_theory_has_no_use_for_replicates(replicates):
    remarks = " ".join(remarks_on(Scenario(engine="theory", replicates=replicates)))
    assert ("are the same run" in remarks) == (replicates > 1)
