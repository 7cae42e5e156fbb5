"""The counts and conclusions at the top of the replication."""

import tomllib

from popper_model.paper import replication
from popper_model.paper.claims import CHECKS, Claim, with_firmness
from popper_model.paper.sweeps import VARIANTS


def judged(verdict, *differing, hindsight=False):
    main = Claim("1", "R falls as f rises.", "", "", verdict, "model", hindsight)
    others = {name: "holds in part" if name in differing else verdict for name in VARIANTS}
    return with_firmness(main, others)


CLAIMS = [
    judged("holds", hindsight=True),
    judged("holds", "seed 3", "N = 250", "reconcile=False"),
    judged("holds", "half the steps"),
    judged("holds", "our σ + 0.05"),
    judged("does not hold", "reconcile=False"),
]


def test_the_headline_counts_the_verdicts_of_the_main_reading():
    assert replication.headline(CLAIMS) == (
        "Of 5 claims about the model, 4 hold, 0 hold in part and 1 fails, under our main reading "
        "of the paper. For 1 of them, we set the criterion after we had seen the result."
    )


def test_each_verdict_is_counted_once_under_what_changes_it():
    stays, seed, numbers, reading = replication.what_changes_them(CLAIMS)
    assert [each[:9] for each in (stays, seed, numbers)] == ["1 stays t", "1 changes", "2 change "]
    assert reading == "1 changes only if severed ties never return. That reading changes 2 in all."


def test_a_conclusion_needs_its_verdicts():
    conclusions = [{"text": "So.", "needs": {"R falls": "holds"}}]
    assert replication.supported(conclusions, CLAIMS[:1]) == ["So."]
    assert (
        replication.supported(conclusions, CLAIMS[-1:])
        == replication.supported(conclusions, [])
        == []
    )


def test_each_conclusion_names_claims_that_exist():
    for each in tomllib.loads(replication._SHARED_TEXT.read_text("utf-8"))["conclusions"]:
        for words in each["needs"]:
            assert sum(claim.says.startswith(words) for claim in CHECKS) == 1
