"""The rules about a run's description, and the page's actions that rest on them."""

import base64
import io

import pandas as pd
import pytest
from helpers import SMALL, recorded_rows, started_session

from popper_model import PopperModel, simulate
from popper_model.dashboard.controls import code_listing
from popper_model.dashboard.controls.actions import act
from popper_model.dashboard.controls.sharing import command_of
from popper_model.dashboard.history.timeline import Timeline
from popper_model.dashboard.run_description import ABOUT_PEOPLE, RunDescription
from popper_model.dashboard.saved_page import _setting
from popper_model.networks.reading import parse_network

EDIT = {"step": 5, "person": 3, "tolerance": 0.01}
RUN = RunDescription(values={"changes": [EDIT]}, last_step=9)


def page_at(query, **options):
    page = started_session(**options)
    act(page, "open", query)
    return page


@pytest.mark.parametrize(
    ("edits", "lasts"),
    [
        ({"changes": [EDIT, {"step": 4, "influx": 0.1}]}, False),
        ({"changes": [EDIT, {"step": 5, "influx": 0.1}]}, True),
        ({"changes": [EDIT, {"step": 4, "person": 8, "tolerance": 0.5}]}, False),
        ({"random_seed": 2}, False),
        ({"mean_degree": 49}, False),
        ({"mean_degree": 50, "random_seed": 1}, True),  # the values that it had
    ],
)
def test_a_change_to_a_person_lasts_while_everything_before_it_is_the_same(edits, lasts):
    assert (RUN.changes[0] in RUN.edited(edits).changes) == lasts


def test_the_last_step_lasts_through_a_change_but_not_into_another_setting():
    assert RUN.edited({"changes": []}).last_step == 9
    assert RUN.edited({"network": "small_world"}).last_step is None


def test_an_earlier_change_removes_a_later_one_to_a_person_and_says_so():
    page = page_at("?seed=1&step=40&person=129")
    for request in [("edit_person", 129, "tolerance", "1"), ("step",), ("go_to", 20)]:
        act(page, *request)
    act(page, "edit", "assimilation_rate", "0.15")
    act(page, "apply_now")
    assert page.notice == f"Removed: Person 129's tolerance → 1% at step 41. {ABOUT_PEOPLE}"
    page.timeline.run_to(45)
    expected = simulate("mesa", 45, 1, changes={"step": 21, "assimilation_rate": 0.15})
    assert recorded_rows(page.timeline.model).equals(expected)


def test_an_impossible_change_in_an_address_is_removed_and_does_not_block_play():
    page = page_at("?n_agents=60&changes=step=2,person=999,tolerance=0.1")
    for _ in range(3):
        act(page, "step")
    assert (page.error, page.running.changes, page.timeline.model.steps) == ("", (), 2)
    assert "Person 999 is not in the society" in page.notice


def test_without_its_wave_a_society_without_outsiders_ends_at_once():
    page = page_at("?n_agents=60&initial_outsider_fraction=0&step=3&changes=step=9,influx=0.1")
    act(page, "remove_change", 9)
    assert (page.timeline.model.steps, page.timeline.model.ending) == (0, "no_outsiders")


def test_in_mid_step_a_change_asks_to_finish_the_step():
    page = page_at("?n_agents=60&step=2&step.stage=2")
    act(page, "edit_person", 0, "tolerance", "5")
    assert page.error.startswith("A step is under way. Finish it with Step")
    assert (page.timeline.stage, page.running.changes) == (2, ())


def test_at_step_0_the_csv_has_the_whole_run():
    page = page_at("?n_agents=60&mean_degree=20&tolerance_range=2&initial_outsider_fraction=0.3")
    act(page, "save_csv")
    assert len(pd.read_csv(io.StringIO(page.download["text"]))) == 301
    assert page.timeline.model.steps == 0


def test_the_command_keeps_the_folder_of_a_models_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "week 2").mkdir()
    (tmp_path / "week 2/m.py").write_text("import popper_model\nclass M(popper_model.Insider): ...")
    for name in ("week 2/m.py", str(tmp_path / "week 2/m.py")):
        assert '--model "week 2/m.py"' in command_of(started_session(model_file=name)).text


class WithAWave(PopperModel):
    changes = ({"step": 2, "influx": 0.3},)


def test_a_models_own_change_stays_removed_in_the_scenario(tmp_path):
    page = page_at("?n_agents=60&step=3", model=WithAWave)
    act(page, "remove_change", 2)
    act(page, "save_scenario")
    other = started_session(WithAWave)
    act(other, "load_scenario", "s", base64.b64encode(page.download["text"].encode()).decode())
    assert (other.error, other.timeline.params.changes) == ("", ())


def test_the_rule_says_why_a_radical_stays_one_without_reconciling():
    page = page_at("?n_agents=60&mean_degree=9&reconcile=false&initial_outsider_fraction=0.2")
    radical = next(each for each in page.timeline.model.insiders if each.stance == "radical")
    act(page, "select", radical.unique_id)
    assert "never asked again" in code_listing.listings(page)[0]["place"]


def test_a_saved_page_lists_only_the_values_that_its_run_uses():
    rows = "".join(f"p{n},{n < 3},0.{n + 10},p{(n + 1) % 13},p{(n + 2) % 13}\n" for n in range(13))
    data = f"name,new,tolerance,friend1,friend2\n{rows}".encode()
    network = parse_network(data, "c", outsiders="new", tolerance="tolerance", newcomers="measured")
    setting = dict(_setting(Timeline(RunDescription(values=SMALL | {"network": network}))))
    assert setting["Outsiders at the start f₀"] == "0.2308"
    assert not {"Lowest tolerance Tmin", "Tolerance range σ"} & setting.keys()
