"""A model to change. Here, knowing outsiders slowly raises an insider's tolerance.

With grace = 0 and warmth = 0 it is the stock model, and a test checks that. For this to hold, a
rule must draw no random number while it is switched off. So write the switch first:

    if self.chance > 0 and self.random.random() < self.chance:

To change the founders, the drawn tolerances or the payoffs, see `help(popper_model.hook)`.
"""

from popper_model import Insider, Parameter, PopperModel, column, stage


class Patient(Insider):
    def tolerates_circle(self) -> bool:
        return self.circle.outsiders - self.model.grace <= self.tolerance * len(self.circle)

    @column
    def limit(self) -> int:
        """The most outsiders that it accepts in its circle."""
        return int(self.tolerance * len(self.circle) + self.model.grace)

    def explain(self) -> str:
        return f"It knows {self.circle.outsiders} outsiders, and accepts up to {self.limit()}."


class Contact(PopperModel):
    insider_class = Patient
    grace = Parameter(1, (0, 5), "Outsiders whom an insider accepts beyond its tolerance.")
    warmth = Parameter(0.005, (0, 0.05), "How fast contact raises tolerance.", changeable=True)

    @stage(after="assimilate")
    def warm(self) -> None:
        """Insiders grow more tolerant, the more outsiders they know."""
        for insider in self.insiders:
            insider.tolerance += self.warmth * insider.circle.outsider_share

    @column
    def severed_ties(self) -> int:
        """Ties that radicals have severed."""
        return sum(len(insider.circle.severed) for insider in self.insiders)
