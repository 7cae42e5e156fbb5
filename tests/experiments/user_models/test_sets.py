"""A loop over a set of words is named, in a file and in a class that has none."""

from popper_model import PopperModel, column
from popper_model.experiments.user_models import sets


class Moody(PopperModel):
    @column
    def mood(self):
        return self.random.choice(list({"calm", "cross"}))


def test_a_class_without_a_file_is_read_from_its_functions(monkeypatch):
    expected = f"test_sets.py, line {Moody.mood.__code__.co_firstlineno + 2}: This takes the items"
    assert expected in sets.about_order_of_sets(Moody)
    monkeypatch.setattr(sets, "source_files", lambda user_class: {"Moody.txt": ""})
    assert expected in sets.about_order_of_sets(Moody)
