"""A served model's file is edited while pages run it."""

import pytest
from helpers import edit, started_session

from popper_model.dashboard.controls.actions import act
from popper_model.dashboard.controls.served_model import ServedModel

MODEL = """from popper_model import Parameter, PopperModel, column
from first_value import START

class Mine(PopperModel):
    warmth = Parameter(START, (0.0, 1.0), changeable=True)
    @column
    def total(self):
        return self.warmth
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "first_value.py").write_text("START = 0.25\n")
    (tmp_path / "mine.py").write_text(MODEL)
    return tmp_path / "mine.py"


def test_an_earlier_version_is_read_from_its_copy(file, tmp_path):
    (copies := tmp_path / "copies").mkdir()
    served = ServedModel(str(file), copies)
    version = served.read().version
    edit(tmp_path / "first_value.py", "0.25", "0.5")

    def default_in(version):
        return served.read(version).settings.declarations["warmth"].default

    assert [default_in(each) for each in (version, "", "unknown")] == [0.25, 0.5, 0.5]
    assert len(list(copies.iterdir())) == 2


def test_reset_keeps_the_changes_that_the_edited_model_can_still_make(file):
    session = started_session(None, str(file))
    changes = "step=2,warmth=0.5,assimilation_rate=0.2"
    act(session, "open", f"?n_agents=60&warmth=0.1&changes={changes}")
    edit(file, "warmth", "cold")
    act(session, "reset")
    assert [each.values for each in session.running.changes] == [{"assimilation_rate": 0.2}]
    assert "does not use what you chose for Warmth" in session.notice
