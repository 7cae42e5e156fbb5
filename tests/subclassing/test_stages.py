from helpers import SMALL

from popper_model import Insider, Parameter, PopperModel, column, stage


class Tagged(Insider):
    def __init__(self, model, node, tolerance):
        super().__init__(model, node, tolerance)
        self.first_dose = model.dose


class Diary(PopperModel):
    insider_class = Tagged
    dose = Parameter(0.5, (0, 1), "A number.", changeable=True)
    count = Parameter(2, (1, 5), "A whole number.")
    mood = Parameter("calm", ("calm", "Wary"), "A word.")
    loud = Parameter(False, help="A flag.")

    def __init__(self, **kwargs):
        super().__init__(**kwargs)
        self.diary = []  # after super().__init__, as Mesa's tutorials do it
        self.datacollector.collect(self)

    def review(self):
        self.diary.append("review")
        super().review()

    @stage(after="review")
    def later(self):
        self.diary.append("later")

    @stage(before="review")
    def sooner(self):
        self.diary.append("sooner")

    @stage(after="later")
    def latest(self):
        self.diary.append("latest")

    @column
    def dose_times_step(self):
        return self.dose * self.steps


def test_stages_run_in_their_places_in_each_ordinary_step():
    model = Diary(**SMALL, random_seed=1, changes={"step": 2, "herd_threshold": 0.001})
    model.run_model()
    assert model.steps == 3
    assert model.diary == ["review"] + ["sooner", "review", "later", "latest"] * 2
