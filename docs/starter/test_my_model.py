"""The new rules, on a society that is small enough to check by hand. Run this with pytest."""

import pytest
from my_model import Contact

from popper_model import simulate


def ann_knows_two_of_each(**parameters):
    model = Contact(random_seed=1, **parameters)
    model.remove_all_agents()
    ann = model.add_insider(tolerance=0.3)
    for _ in range(2):
        ann.befriend(model.add_insider(tolerance=1))
        ann.befriend(model.add_outsider())
    return model, ann


@pytest.mark.parametrize(("grace", "stance", "severed"), [(0, "radical", 2), (1, "benevolent", 0)])
def test_grace_keeps_ann_from_severing(grace, stance, severed):
    model, ann = ann_knows_two_of_each(grace=grace)
    ann.review()
    assert (ann.stance, model.severed_ties()) == (stance, severed)


def test_contact_raises_tolerance():
    model, ann = ann_knows_two_of_each(warmth=0.04)
    model.warm()
    assert ann.tolerance == pytest.approx(0.3 + 0.04 * 2 / 4)


def test_switched_off_it_is_the_stock_model():
    stock = simulate(steps=10, random_seed=1)
    ours = simulate(steps=10, random_seed=1, model=Contact, grace=0, warmth=0)
    assert ours[stock.columns].equals(stock)


def test_a_seed_repeats_its_run():
    """This fails if a rule draws from anything but self.random or self.rng."""
    one, other = (simulate(steps=10, random_seed=1, model=Contact) for _ in range(2))
    assert one.equals(other)
