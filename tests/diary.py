"""A model with each kind of declaration. It writes down the stages that it runs."""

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
