"""A model to change. Here, knowing outsiders slowly raises an insider's tolerance."""

from popper_model import Insider, Parameter, PopperModel, column, stage


class Patient(Insider):
    def tolerates_circle(self) -> bool:
        return self.circle.outsiders - self.model.grace <= self.tolerance * len(self.circle)

    def explain(self) -> str:
        limit = self.tolerance * len(self.circle) + self.model.grace
        return f"It knows {self.circle.outsiders} outsiders, and accepts up to {int(limit)}."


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
