"""A command that we print suits every shell, or says which it is for."""

import shlex
import sys

import pytest

from popper_model.inputs.commands import command_line


@pytest.mark.parametrize("word", ["a.csv", "my class.csv", "O'Brien", r"C:\My files\a.csv", "a,b"])
def test_a_usual_word_needs_at_most_double_quotes(word):
    line = command_line(["popper", word])
    assert line in (f"popper {word}", f'popper "{word}"')
    assert shlex.split(line) == ["popper", word]


@pytest.mark.parametrize("word", ["$5", "50%", 'a "b"', "a\\", r"\\server", "“a”", ""])
def test_any_other_word_names_its_shell(word, monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    comment, line = command_line(["popper", word]).split("\n")
    assert (comment, shlex.split(line)) == ("# For bash or zsh:", ["popper", word])
    monkeypatch.setattr(sys, "platform", "win32")
    assert command_line(["popper", word]) == f"# For PowerShell:\n  popper '{word}'"
    assert command_line(["popper", "it's $5"]).endswith("'it''s $5'")
