"""A student's model that imports a file beside it, and reads a data file."""

from pathlib import Path

from limits import HIGHEST

from popper_model import Parameter, PopperModel, column, stage

PACE = float(Path(__file__).with_name("pace.txt").read_text())


class Warming(PopperModel):
    warmth = Parameter(1.0, (0, 2), "Multiplies the pace in pace.txt.")

    @stage(after="assimilate")
    def warm(self):
        for insider in self.insiders:
            gain = self.warmth * PACE * insider.circle.outsider_share
            insider.tolerance = min(HIGHEST, insider.tolerance + gain)

    @column
    def at_the_limit(self):
        return sum(insider.tolerance == HIGHEST for insider in self.insiders)
