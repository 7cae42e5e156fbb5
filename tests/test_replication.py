"""`popper reproduce --quick`, and the estimates behind it."""

import re
import shutil
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers import has_mean, popper

from popper_model.paper import claims, europe, measures, warning
from popper_model.paper.lab import VARIANTS, Lab
from popper_model.paper.replication import FIGURES

pytestmark = [pytest.mark.slow, pytest.mark.long]


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    out = tmp_path_factory.mktemp("paper")
    done = popper("reproduce", "--quick", "--out", out)
    assert (done.returncode, done.stderr) == (0, "")
    return out


@pytest.mark.parametrize("name", FIGURES)
def test_each_figure_comes_with_its_numbers(out, name):
    assert (out / f"figure_{name}.png").read_bytes().startswith(b"\x89PNG")
    assert (out / f"figure_{name}.pdf").read_bytes().startswith(b"%PDF")
    assert len(pd.read_csv(out / f"figure_{name}.csv")) > 3


def test_the_page_stands_alone_and_says_that_it_is_coarse(out):
    page = (out / "index.html").read_text(encoding="utf-8")
    assert {link[:5] for link in re.findall(r'(?:src|href)="([^"]*)', page)} == {"data:"}
    assert page.count("<figure>") == len(FIGURES)
    assert "Coarse." in page


def test_every_claim_is_measured(out):
    table = pd.read_csv(out / "claims.csv").set_index("says")
    assert len(table) == len(claims.CHECKS)
    assert not table.measured.str.contains(r"\bnan\b").any()
    assert table.verdict["R falls as f rises."] == "holds"


class Tampered(Lab):
    """The quick sweeps, with every table passed through `spoil`."""

    def results(self, name):
        real = super().results(name)
        tables = {each: self.spoil(getattr(real, each)) for each in ("runs", "summary")}
        return SimpleNamespace(scenario=real.scenario, folder=real.folder, **tables)

    def series(self, name):
        return self.spoil(super().results(name).series)

    def table(self, name, compute):
        return self.spoil(super().table(name, compute))


def setting(**columns):
    """Overwrite those of the columns that a table has."""

    def spoil(table):
        return table.assign(**{name: value for name, value in columns.items() if name in table})

    return spoil


def rising(column):
    return setting(**{column: lambda rows: 1 + rows.outsider_fraction})


def falls_where_it_started(rows):
    start = rows.groupby(["setting", "replicate"]).mean_tolerance.transform("first")
    return rows.assign(outsider_fraction=rows.outsider_fraction.mask(rows.ending == "herd", start))


NO_COLLAPSE = setting(outcome="mutualism", ending="", antagonism=0.0, collapse_step=np.nan)
# For each claim, by its first words: a world in which it is false, or in which nothing tests it.
WORLDS = [
    ("R falls", rising("fitness_ratio"), "does not hold"),
    ("R falls", setting(outcome="antagonism"), "untested"),
    ("The analytical", rising("fitness_ratio"), "does not hold"),
    ("The smooth", setting(mutualism=0.0), "does not hold"),
    ("The smooth", setting(mutualism=1.0), "holds"),
    (
        "The equilibrium",
        setting(outsider_fraction=lambda r: r.initial_outsider_fraction, fitness_ratio=1),
        "does not hold",
    ),
    ("The equilibrium", setting(ending="herd"), "untested"),
    ("Eq. 2", setting(radical_fraction=0.0), "does not hold"),
    ("Herd behaviour", setting(support=0.0), "does not hold"),
    ("The normal", setting(support=1.0), "does not hold"),
    ("The normal", setting(support=0.0, outsider_fraction=0.1), "untested"),
    ("There are three", setting(antagonism=0.0, mutualism=1.0), "does not hold"),
    ("Antagonism needs", setting(mean_tolerance=0.5), "does not hold"),
    ("Antagonism needs", NO_COLLAPSE, "untested"),
    ("Where f stays", setting(mean_tolerance=0.5), "does not hold"),
    ("Eq. 3", falls_where_it_started, "does not hold"),
    ("Eq. 3", NO_COLLAPSE, "untested"),
    (
        "Delay leaves",
        setting(outsider_fraction=lambda r: r.assimilation_delay / 100),
        "does not hold",
    ),
    (
        "The critical",
        setting(
            ending="", collapse_step=lambda r: (r.tolerance_range > 4 * r.assimilation_rate) * 1e6
        ),
        "does not hold",
    ),
    ("The critical", setting(ending="no_outsiders"), "untested"),
    ("That limit", setting(ending="", collapse_step=1), "does not hold"),
    ("Delay matters", NO_COLLAPSE, "does not hold"),
    ("One society", setting(fallen=1), "does not hold"),
    ("One society", setting(fallen=5), "untested"),
    ("Rising radicals", setting(radical_fraction=0.2), "does not hold"),
    ("Rising radicals", NO_COLLAPSE, "untested"),
]


def stated(words):
    (found,) = (each for each in claims.CHECKS if each.says.startswith(words))
    return found


@pytest.mark.parametrize(
    ("words", "spoil", "verdict"), WORLDS, ids=lambda v: v if isinstance(v, str) else ""
)
def test_a_verdict_follows_the_numbers(out, words, spoil, verdict):
    lab = Tampered(out / "sweeps", quick=True)
    lab.spoil = lambda table: spoil(table) if "runs" not in table or words in SUMMED else table
    assert claims.judge(stated(words), lab).verdict == verdict


SUMMED = ("The smooth", "There are three", "Delay matters")  # these read a summary


def test_every_check_can_fail(monkeypatch):
    failing = {stated(words) for words, _, verdict in WORLDS if verdict == "does not hold"}
    table = europe.votes_and_policies()
    wrong = table.assign(share_for=0.4 + table.mipex_2014 / 1e4, mipex_2014=table.mipex_2014 * -1)
    monkeypatch.setattr(europe, "votes_and_policies", lambda: wrong)
    monkeypatch.setattr(europe, "BAND", (98, 99))
    for each in set(claims.CHECKS) - failing:
        assert (each.about, claims.judge(each, None).verdict) == ("data", "does not hold")


def test_a_warning_sees_no_later_row_and_shuffled_labels_score_a_half(out):
    lab = Lab(out / "sweeps", quick=True)
    before = warning.scores(lab).query("step <= 20")
    rows = lab.series("warning")
    rows.loc[rows.step > 20, ["radical_fraction", "outsider_fraction"]] = 0.5
    assert warning.scores(lab).query("step <= 20").equals(before)

    rng, falls = np.random.default_rng(1), np.arange(200) < 60
    signal = rng.normal(falls)
    wins = (signal[falls][:, None] > signal[~falls]).mean()
    assert warning.area(signal, falls)["score"] == pytest.approx(wins)
    shuffled = pd.DataFrame([warning.area(signal, rng.permutation(falls)) for _ in range(500)])
    assert has_mean(shuffled.score, 0.5)
    assert has_mean((shuffled.low < 0.5) & (shuffled.high > 0.5), 0.95)


def test_ten_replicates_give_intervals_that_cover_95_percent():
    draws = pd.Series(np.random.default_rng(1).normal(size=50_000))
    groups = draws.groupby(draws.index // 10)
    assert has_mean(groups.mean().abs() < measures.margin(groups), 0.95)


def test_thorough_says_what_a_verdict_depends_on(tmp_path):
    popper("reproduce", "2", "--quick", "--thorough", "--workers", 1, "--out", tmp_path)
    table = pd.read_csv(tmp_path / "claims.csv").set_index("says")
    window = table.loc[stated("Herd behaviour").says]
    assert (window.firm, "our σ + 0.05" in window.depends_on) == (False, True)
    assert len(pd.read_csv(tmp_path / "variants.csv")) == len(table) * len(VARIANTS)
    held = (table.firm & (table.verdict == "holds")).sum()
    assert f"3 claims about the model, {held} hold," in (tmp_path / "replication.md").read_text()


def test_asking_again_for_one_figure_runs_nothing(out, tmp_path):
    out = shutil.copytree(out, tmp_path / "copy")
    journal = out / "sweeps" / "quick" / "map" / "journal.jsonl"
    before = journal.read_bytes()
    done = popper("reproduce", "s3", "--quick", "--out", out)
    assert "Delay matters" in done.stdout
    assert "R falls" not in done.stdout
    assert journal.read_bytes() == before


def test_the_border_lies_between_the_last_collapse_and_the_first_peace():
    spreads = np.tile([0.1, 0.2, 0.3, 0.4], 2)
    runs = pd.DataFrame({"tolerance_range": spreads, "replicate": np.repeat([0, 1], 4), "group": 0})
    runs["collapse_step"] = [5, 50, None, None] * 2
    found = [measures.border(runs, ["group"], steps).critical[0] for steps in (10, 100)]
    assert found == pytest.approx([0.05 + 0.15 / 2, 0.05 + 0.25 / 2])
