import pytest
from helpers import edit, popper, started_session

from popper_model import (
    InputError,
)
from popper_model.dashboard.controls.actions import act
from popper_model.dashboard.feed import Feed
from popper_model.experiments.user_models.loading import load_model


def whole_page(session):
    session.unfolded.add("charts")
    feed = Feed(session)
    return feed.answer("look", [0], ()) + feed.answer("show", ["view", "By tolerance"], ())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("self.warmth *", "wramth *", "my_model.py, line 36, in warm: NameError: name 'wramth'"),
        ("self.warmth *", "exit() *", "my_model.py, line 36, in warm: SystemExit"),
        ("def warm(self)", "def warm(self", "my_model.py, line 33: SyntaxError"),
        ("(0, 5)", "(2, 5)", "my_model.py, line 29, in Contact: The default must be"),
    ],
)
def test_an_error_shows_its_place_and_the_page_carries_on(file, old, new, message):
    session = started_session(model_file=str(file))
    edit(file, old, new)
    done = popper("run", "--model", file, "--steps", 2)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert message in done.stderr
    for action in ("reset", "stage", "stage", "stage"):
        act(session, action)
    assert message in session.error
    assert "pictures" in whole_page(session)
    edit(file, new, old)
    for action in ("reset", "step"):
        act(session, action)
    assert (session.error, session.timeline.model.steps) == ("", 1)


def test_a_model_that_fails_at_once_gets_a_page_with_its_error(file):
    edit(file, "return sum(", "return 1 / 0 + sum(")
    session = started_session(model_file=str(file))
    assert "ZeroDivisionError" in whole_page(session)
    edit(file, "1 / 0 + ", "")
    act(session, "reset")
    assert "column-severed_ties" in whole_page(session)


def test_reset_reads_the_file_and_its_neighbours_again(file):
    file.with_name("amounts.py").write_text("GRACE = 1")
    edit(file, "grace = Parameter(1,", "import amounts\n    grace = Parameter(amounts.GRACE,")
    session = started_session(model_file=str(file))
    file.with_name("amounts.py").write_text("GRACE = 2")
    act(session, "reset")
    assert session.timeline.model.grace == 2


def test_the_file_names_one_class_or_the_user_does(file):
    assert load_model(f"{file}:Patient").__name__ == "Patient"
    edit(file, "    insider_class = Patient\n", "")
    with pytest.raises(InputError, match=r"defines Patient and Contact.*insider_class"):
        load_model(str(file))
