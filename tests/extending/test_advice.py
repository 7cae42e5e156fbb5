"""A beginner's errors. Each gets its file and line, and what to write."""

import re

import pytest

from popper_model import simulate
from popper_model.experiments.user_models.loading import load_model
from popper_model.inputs.user_code import fault

HEAD = "import networkx as nx\nfrom popper_model import *\n"
RULE = "class Mine(Insider):\n    def tolerates_circle(self):\n        {}"
STAGE = "class Mine(PopperModel):\n    @stage(after='review')\n    def act(self):\n        {}"
ERRORS = {
    "line 5: .*must return True or False.*comma": RULE.format("return len(self.circle) <= 0,5"),
    "line 6: .*comma": STAGE.format("for i in self.insiders: i.tolerance = i.tolerance + 0,1"),
    "line 4: Mine.tolerance_range .*comma": "class Mine(PopperModel):\n    tolerance_range = 0,3",
    "line 4: .*tolerance must be a number": STAGE.format("self.insiders[0].tolerance = ''"),
    r"line 4: .*Write def sides_with_radicals\(self, outsider_fraction\)": (
        "class Mine(Insider):\n    def sides_with_radicals(): return True"
    ),
    r"line 4: .*def __init__\(self, model, node, tolerance\)": (
        "class Mine(Insider):\n    def __init__(self): pass"
    ),
    r"line 4, in __init__: .*super\(\).__init__\(model, node\)": (
        "class Mine(Outsider):\n    def __init__(self, *args): super().__init__()"
    ),
    r"line 4: .*as in def act\(self\)": STAGE.replace("(self)", "()").format("pass"),
    "line 4: .*gets only self": STAGE.replace("(self)", "(self, rate)").format("pass"),
    r"line 5, .*acquaintances\(\)": RULE.format("return any(p.is_outsider for p in self.circle)"),
    "line 5, .*Only insiders have stance": RULE.format(
        "return all(p.stance for p in self.acquaintances())"
    ),
    "line 5, .*Did you mean 'outsiders'": RULE.format("return self.circle.outsider < 3"),
    "line 5, .*write self.model.steps": RULE.format("return self.steps < 3"),
    "line 5, .*as in memory = 0": RULE.format("return self.memory < 3"),
    "line 5, .*Write self.tolerance": RULE.format("return tolerance < 3"),
    "line 6, in act: NetworkXError": STAGE.format("nx.diameter(nx.empty_graph(2))"),
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("message", ERRORS)
def test_an_error_has_its_line_and_advice(message, tmp_path):
    (file := tmp_path / "mine.py").write_text(HEAD + ERRORS[message])
    with pytest.raises(Exception, match=r".") as caught:
        simulate("mesa", 2, 1, model=load_model(str(file)), n_agents=60, mean_degree=20)
    assert re.match(f"mine.py, {message}", fault(caught.value))


def test_a_decision_at_the_left_margin_gets_a_word_on_indentation(tmp_path):
    source = "class Mine(Insider):\n    pass\ndef tolerates_circle(self):\n    return False"
    (file := tmp_path / "mine.py").write_text(HEAD + source)
    with pytest.warns(UserWarning, match="mine.py, line 5: tolerates_circle .*indentation"):
        simulate("mesa", 0, 1, model=load_model(str(file)))


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("for n in self.grid.G: self.add_outsider()", "loop over list"),
        ("raise RuntimeError('Mine')", ""),
        ("raise InputError('a tuple'); x = 0,5", ""),
        ("pair = 1, self.steps; 1 < pair", ""),
        ("pair = (0, 5); 1 < pair", ""),
        ("pair = 0, 5; 1 < pair", "comma"),
    ],
)
def test_advice_is_given_only_where_it_fits(line, advice, tmp_path):
    (file := tmp_path / "mine.py").write_text(HEAD + STAGE.format(line))
    with pytest.raises(Exception, match=r".") as caught:
        simulate("mesa", 2, 1, model=load_model(str(file)), n_agents=60, mean_degree=20)
    notes = getattr(caught.value, "__notes__", [])
    assert [advice in note for note in notes] == ([True] if advice else [])
