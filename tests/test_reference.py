"""Each public name explains its arguments, and its example runs."""

import doctest
import inspect
import re

import make_reference
import pytest
from helpers import ROOT

from popper_model.rules.parameters import DECLARATIONS

NAMES = {name: thing for _, name, thing in make_reference.public_names()}


@pytest.mark.parametrize("name", NAMES)
def test_every_argument_is_explained_and_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    parts = make_reference.sections(NAMES[name])
    if name not in ("InputError", "Stance"):  # Python gives those their signatures
        arguments = inspect.signature(getattr(NAMES[name], "f", NAMES[name])).parameters
        explained = set(re.findall(r"^\s*\**([a-z]\w*): ", parts["Args"], re.MULTILINE))
        assert set(arguments) <= explained <= {*arguments, *DECLARATIONS}
    example = doctest.DocTestParser().get_doctest(parts["Example"], {}, name, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert (failed, tried > 1) == (0, True)


@pytest.mark.parametrize("path", make_reference.FILES)
def test_the_written_files_are_up_to_date(path):
    written = (ROOT / path).read_text(encoding="utf-8")
    assert written == make_reference.FILES[path](), "Run python docs/make_reference.py"
