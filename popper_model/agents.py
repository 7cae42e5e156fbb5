"""The people of the model: outsiders, and insiders who decide how many of them to accept."""

from enum import StrEnum

from .extending import machinery


class Stance(StrEnum):
    """The three options that the paper gives an insider.

    Args:
        value: "benevolent", "tacit" or "radical".

    Returns:
        That stance. It is equal to its word.

    Example:
        >>> from popper_model import Stance
        >>> Stance.RADICAL == "radical"
        True
    """

    BENEVOLENT = "benevolent"  # keeps its links to outsiders
    TACIT = "tacit"  # keeps its links, but sides with the radicals
    RADICAL = "radical"  # has severed every link to an outsider


class Person(machinery.BasePerson):
    """A Mesa agent on a node of the friendship network.

    The node is also the `unique_id`, so a person keeps one id through assimilation.
    """

    model: machinery.BaseModel

    def __init__(self, model: machinery.BaseModel, node: int) -> None:
        self.circle = model.friendships.circle_at(node, self.is_outsider)  # everyone I know
        super().__init__(model, node)

    def acquaintances(self) -> list["Person"]:
        """Return the people in my circle, whether our tie is live or severed."""
        return self.model.grid.get_cell_list_contents(list(self.circle))

    def befriend(self, other: "Person") -> None:
        """Make a tie, if we have none. A radical severs its tie to an outsider at once."""
        self.model.friendships.add_tie(*machinery.ids_for_tie(self, other))

    def unfriend(self, other: "Person") -> None:
        """Remove our tie, live or severed, if we have one. It does not come back."""
        my_id, other_id = machinery.ids_for_tie(self, other)
        if other in self.circle:
            self.model.friendships.drop_tie(my_id, other_id)

    def remove(self) -> None:
        """Leave the society, with my node and its ties."""
        if machinery.is_present(self):
            machinery.leave_lists(self)
            self.model.friendships.remove_person(self.unique_id)


class Outsider(Person):
    """Someone who has arrived and has not assimilated. Outsiders make no decisions.

    Args:
        model: The model that it lives in.
        node: Its id, and its node on the network.

    Returns:
        An outsider. The model makes them; to add one yourself, call `model.add_outsider()`.

    Example:
        >>> from popper_model import PopperModel
        >>> PopperModel().add_outsider().arrived
        0
    """

    is_outsider = True

    def __init__(self, model: machinery.BaseModel, node: int) -> None:
        super().__init__(model, node)
        self.arrived = model.steps  # the step at which I came


class Insider(Person):
    """Someone who accepts outsiders up to a personal threshold.

    To try another psychology, override `tolerates_circle` or `sides_with_radicals`, say why in
    `explain`, and name the subclass as a model's `insider_class`.

    Args:
        model: The model that it lives in.
        node: Its id, and its node on the network.
        tolerance: The share of outsiders that it accepts in its circle.

    Returns:
        An insider. The model makes them; to add one yourself, call `model.add_insider()`.

    Example:
        >>> from popper_model import PopperModel
        >>> model = PopperModel()
        >>> ann = model.add_insider(tolerance=0.3)
        >>> ann.befriend(model.add_outsider())
        >>> ann.tolerates_circle()
        False
    """

    is_outsider = False

    def __init__(self, model: machinery.BaseModel, node: int, tolerance: float) -> None:
        super().__init__(model, node)
        self.tolerance = tolerance  # the share of outsiders that I accept in my circle
        self.stance = Stance.BENEVOLENT
        self.assimilated_at: int | None = None  # the step, for a former outsider

    def tolerates_circle(self) -> bool:
        """Are there few enough outsiders among the people I know?

        My circle includes the people whose links I have severed. Otherwise a radical would know
        no outsider, and would stop being a radical in the next step.
        """
        return self.circle.outsider_share <= self.tolerance

    def sides_with_radicals(self, outsider_fraction: float) -> bool:
        """Do I support the radicals? The chance is the share of outsiders in the society."""
        return self.random.random() < outsider_fraction

    def review(self) -> None:
        """Become a radical if I do not tolerate my circle. Stop being one when I do again."""
        if self.stance != Stance.RADICAL:
            if not self.tolerates_circle():
                self.stance = Stance.RADICAL
                self.sever_links()
        elif self.model.params.reconcile and self.tolerates_circle():
            self.stance = Stance.BENEVOLENT
            self.restore_links()

    def choose_side(self, outsider_fraction: float) -> None:
        """Decide again whether to support the radicals. A radical has nothing to decide."""
        if self.stance != Stance.RADICAL:
            tacit = self.sides_with_radicals(outsider_fraction)
            self.stance = Stance.TACIT if tacit else Stance.BENEVOLENT

    def explain(self) -> str:
        """Return the inspector's sentence about me. It gives a cause only under the stock rules."""
        return machinery.explanation(self, stock_rules=self.model.has_stock_rules())

    def sever_links(self) -> None:
        """Cut my links to outsiders, including any who arrive later."""
        self.model.friendships.sever(self.unique_id)

    def restore_links(self) -> None:
        """Bring back the links that I have severed."""
        self.model.friendships.restore(self.unique_id)
