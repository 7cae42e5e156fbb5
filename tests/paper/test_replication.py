"""`popper reproduce --quick`, and the estimates behind it."""

import re
import shutil
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers import has_mean, popper
from matplotlib.collections import QuadMesh
from matplotlib.contour import ContourSet

from popper_model import theory
from popper_model.experiments.plots import TINTS, figure
from popper_model.paper import claims, europe, measures, warning
from popper_model.paper.lab import Lab
from popper_model.paper.replication import FIGURES
from popper_model.paper.sweeps import BORDER_SETTINGS, NO_RECONCILING, VARIANTS
from popper_model.rules.outcomes import OUTCOMES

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


def drawn(out, name):
    """A figure's panels, and the numbers of its CSV file."""
    paper_figure = FIGURES[name](Lab(out / "sweeps", quick=True))
    with figure(size=paper_figure.size) as drawing:
        paper_figure.draw(drawing)
    return drawing.axes, pd.read_csv(out / f"figure_{name}.csv")


def labelled(axes, label):
    """What the legend calls `label`."""
    handles, labels = axes.get_legend_handles_labels()
    return handles[labels.index(label)]


def assert_line(line, x, y):
    assert len(x) > 0
    np.testing.assert_allclose(np.asarray(line.get_xydata(), float), np.column_stack([x, y]))


def assert_bars(bars, x, y, low, high):
    """Points with error bars. A missing value has no bar."""
    points, _caps, (lines,) = bars
    assert_line(points, x, y)
    ends = [segment[:, 1] for segment in lines.get_segments() if len(segment)]
    np.testing.assert_allclose(ends, np.column_stack([low, high])[y.notna()], atol=1e-12)


def assert_band(band, x, low, high):
    corners = pd.DataFrame(band.get_paths()[0].vertices, columns=["x", "y"])
    outline = corners.groupby("x").y.agg(["min", "max"]).reset_index()
    np.testing.assert_allclose(outline, np.column_stack([x, low, high]))


def dashed(axes):
    return [line for line in axes.lines if line.get_linestyle() == "--" and len(line.get_xdata())]


def test_figure_1_draws_a_run_its_band_and_the_papers_formula(out):
    (axes,), table = drawn(out, "1")
    for place, (name, sigma) in enumerate({"Smooth": 0.9, "Collapsing": 0.3}.items()):
        run, band = (
            table[(table.tolerance_range == sigma) & (table.part == part)]
            for part in ("run", "band")
        )
        assert_line(labelled(axes, f"{name}, σ = {sigma}"), run.f, run.fitness_ratio)
        assert_band(axes.collections[place], band.f, band.low, band.high)
        f, ratio = dashed(axes)[place].get_data()
        assert ratio == pytest.approx(theory.fitness_ratio(f, "paper", tolerance_range=sigma))


def test_figure_2_draws_the_agents_beside_the_formulas(out):
    (left, right), table = drawn(out, "2")
    for formula, (sigma, part) in zip(
        dashed(left), table[table.panel == "A"].groupby("tolerance_range"), strict=True
    ):
        bars = labelled(left, f"Agents, σ = {sigma}")
        assert_bars(bars, part.f, part["median"], part.low, part.high)
        assert_line(formula, part.f, part.equation_2)
    herd = table[table.panel == "B"]
    assert_bars(labelled(right, "Agents, σ = 0.5"), herd.f, herd.chance, herd.low, herd.high)
    assert_line(labelled(right, "Approximation"), herd.f, herd.approximation)


@pytest.mark.parametrize("name", ["3", "S3", "X3"])
def test_a_map_colours_each_cell_by_its_outcomes(out, name):
    panels, table = drawn(out, name)
    assert len(panels) == 2
    for axes in panels:
        cells = table[table.panel == axes.get_title("left")]
        cells = cells.sort_values(["assimilation_rate", "tolerance_range"])
        (mesh,) = axes.findobj(QuadMesh)
        colours = mesh.get_array().reshape(-1, 3)
        np.testing.assert_allclose(colours, cells[list(OUTCOMES)].to_numpy() @ TINTS)
        borders = axes.findobj(ContourSet)
        assert [len(border.get_paths()[0]) > 1 for border in borders] == [True, True]


def test_figure_4_names_each_country_at_its_point(out):
    (axes,), table = drawn(out, "4")
    table = table.set_index("country")[["share_for", "mipex_2014"]]
    assert [text.get_text() for text in axes.texts] == list(table.index)
    np.testing.assert_allclose([text.xy for text in axes.texts], table)
    named = table[table.index.str.contains("Czech|Hungary|Poland|Latvia")]
    np.testing.assert_allclose(labelled(axes, "The paper's lower left").get_offsets(), named)
    assert len(labelled(axes, "Other member states").get_offsets()) == len(table) - 4


def test_figure_5_stacks_borderline_votes_on_the_others(out):
    (axes,), table = drawn(out, "5")
    assert [name.get_text().rstrip("*") for name in axes.get_yticklabels()] == list(table.country)
    clear, borderline = labelled(axes, "Classed as far right"), labelled(axes, "Borderline cases")
    np.testing.assert_allclose([bar.get_width() for bar in clear], table.far_right_percent)
    np.testing.assert_allclose([bar.get_x() for bar in borderline], table.far_right_percent)
    np.testing.assert_allclose([bar.get_width() for bar in borderline], table.borderline_percent)
    assert [line.get_xdata()[0] for line in dashed(axes)] == [11, 14]


def test_figure_s1_draws_each_delay_and_what_remains_of_its_oscillation(out):
    (paths, swings, lasting), table = drawn(out, "S1")
    by_delay = table[table.panel == "A"].groupby("assimilation_delay")
    for (delay, part), expected in zip(by_delay, dashed(paths), strict=True):
        assert_line(labelled(paths, f"τ = {delay}"), part.step, part["median"])
        assert_line(expected, part.step, part.theory)
    late = table[table.panel == "B"]
    delays = late.assimilation_delay
    assert_bars(swings.containers[0], delays, late.swing_median, late.swing_low, late.swing_high)
    assert_line(lasting.lines[0], delays, late.lasting)


def test_figure_s2_joins_only_the_borders_of_mutualism(out):
    (axes,), table = drawn(out, "S2")
    assert set(table.of_mutualism) == {True, False}
    for rate, part in table.groupby("assimilation_rate"):
        y = part.critical.where(part.of_mutualism)
        bars = labelled(axes, f"Agents, p₁ = {rate}")
        assert_bars(bars, part.assimilation_delay, y, y - part.margin, y + part.margin)
    crosses = np.concatenate([line.get_ydata() for line in axes.lines if line.get_marker() == "x"])
    np.testing.assert_allclose(crosses, table.critical.where(~table.of_mutualism))
    assert labelled(axes, "The paper's upper limit").get_ydata()[0] == theory.antagonism_limit()


def test_figure_x1_draws_a_border_for_each_length_of_run(out):
    (axes,), table = drawn(out, "X1")
    for steps, part in table.groupby("steps"):
        bars, y = labelled(axes, f"Within {steps:,} steps"), part.critical
        assert_bars(bars, part.capacity, y, y - part.margin, y + part.margin)


def test_figure_x2_draws_the_gaps_on_logarithmic_axes(out):
    (axes,), table = drawn(out, "X2")
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    labels = {
        "outsider_fraction": "Share of outsiders",
        "radical_fraction": "Radicals among insiders",
    }
    for column, part in table.groupby("column"):
        assert_line(labelled(axes, labels[column]), part.capacity, part["median"])


def test_figure_x4_draws_an_infinite_wave_above_the_top(out):
    (axes,), table = drawn(out, "X4")
    assert np.isinf(table["median"]).any()
    assert axes.get_ylim()[1] < 1
    for rate, part in table.replace(np.inf, 1).groupby("assimilation_rate"):
        bars = labelled(axes, f"Agents, p₁ = {rate}")
        assert_bars(bars, part.tolerance_range, part["median"], part.low, part.high)


def test_figure_x5_draws_the_cascade_as_the_gap_to_the_same_seeds_without_moving(out):
    panels, table = drawn(out, "X5")
    for (spread, part), top, bottom in zip(
        table.groupby("spread"), panels[:4], panels[4:], strict=True
    ):
        assert top.get_title("left") == (
            f"σ from {0.35 - spread / 2:g} to {0.35 + spread / 2:g}"
            if spread
            else "σ = 0.35 in all"
        )
        assert_line(labelled(top, "Outsiders move"), part.share, part.fallen)
        assert_line(labelled(top, "Nobody moves (same seeds)"), part.share, part.alone)
        gap = part.fallen - part.alone
        assert_bars(bottom.containers[0], part.share, gap, gap - part.margin, gap + part.margin)


def test_figure_x6_draws_every_signal_for_different_and_for_similar_societies(out):
    panels, table = drawn(out, "X6")
    for axes, (letter, scores) in zip(panels, table.groupby("panel"), strict=True):
        assert axes.get_title("left").startswith(letter)
        assert {warning.RADICALS, warning.TOLERANCE} < set(scores.signal)
        for signal, part in scores.groupby("signal"):
            assert_line(labelled(axes, signal), part.step, part.score)
        radicals = scores[scores.signal == warning.RADICALS]
        assert_band(axes.collections[0], radicals.step, radicals.low, radicals.high)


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


def test_the_summary_has_a_row_for_each_claim_about_the_model(out):
    table = pd.read_csv(out / "claims.csv").query("about == 'model'")
    page = (out / "replication.md").read_text(encoding="utf-8")
    summary = page.split("\n## ")[1]
    rows = re.findall(r"^\| \w+ \| (.*) \| \*\*(.*)\*\*( †)?", summary, re.M)
    assert [(says, verdict, bool(mark)) for says, verdict, mark in rows] == list(
        zip(table.says, table.verdict, table.hindsight, strict=True)
    )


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


def will_collapse(rows):
    return (rows.ending == "herd").groupby([rows.setting, rows.replicate]).transform("any") * 1.0


def radicals_know(different=True, similar=True, tolerance_knows=False):
    """A world in which the radicals at every step tell whether their run will collapse."""

    def spoil(rows):
        knows = different if rows.setting.nunique() > 1 else similar
        return rows.assign(
            radical_fraction=will_collapse(rows) if knows else 0.2,
            mean_tolerance=1 - will_collapse(rows) if tolerance_knows else 0.3,
        )

    return spoil


def similar_societies_never_collapse(rows):
    rows = radicals_know()(rows)
    return rows if rows.setting.nunique() > 1 else NO_COLLAPSE(rows)


def cascades_at(*spreads):
    """One society collapses alone. At these spreads, moving makes all five collapse."""
    return setting(fallen=lambda r: np.where((r.share > 0) & r.spread.isin(spreads), 5, 1))


def all_below_sigma_1_collapse(runs):
    """On a grid that is stretched to contain that border."""
    sigma = 2 * runs.tolerance_range
    return runs.assign(tolerance_range=sigma, ending="", collapse_step=(sigma > 1) * 1e6)


NO_COLLAPSE = setting(outcome="mutualism", ending="", antagonism=0.0, collapse_step=np.nan)


# A claim's first words, a change to the results of its runs, and the verdict that must follow.
WORLDS = [
    ("R falls", rising("fitness_ratio"), "does not hold"),
    ("R falls", setting(outcome="antagonism"), "untested"),
    ("The formula", rising("fitness_ratio"), "does not hold"),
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
        "Delay does not",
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
    ("The limit", all_below_sigma_1_collapse, "does not hold"),
    ("Delay matters", NO_COLLAPSE, "does not hold"),
    ("Because tolerances", cascades_at(), "does not hold"),
    ("Because tolerances", cascades_at(0, 0.2), "holds in part"),
    ("Because tolerances", cascades_at(0.4), "holds"),
    ("Because tolerances", cascades_at(0), "does not hold"),
    ("Because tolerances", setting(fallen=5), "untested"),
    ("A rising", radicals_know(), "holds"),
    ("A rising", radicals_know(similar=False), "holds in part"),
    ("A rising", radicals_know(tolerance_knows=True), "holds in part"),
    ("A rising", radicals_know(different=False, similar=False), "does not hold"),
    ("A rising", similar_societies_never_collapse, "untested"),
    ("A rising", NO_COLLAPSE, "untested"),
]


def stated(words):
    (found,) = (each for each in claims.CHECKS if each.says.startswith(words))
    return found


@pytest.mark.parametrize(
    ("words", "spoil", "verdict"), WORLDS, ids=lambda v: v if isinstance(v, str) else ""
)
def test_a_verdict_follows_the_numbers(out, words, spoil, verdict):
    lab = Tampered(out / "sweeps", quick=True)

    def spoil_what_the_claim_reads(table):
        is_summary = "runs" in table
        return table if is_summary and words not in SUMMED else spoil(table)

    lab.spoil = spoil_what_the_claim_reads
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


@pytest.mark.parametrize("sweep", [warning.DIFFERENT, *BORDER_SETTINGS])
def test_a_warning_sees_no_later_row(out, sweep):
    lab = Lab(out / "sweeps", quick=True)
    before = warning.scores(lab, sweep, [20])
    assert not before.empty
    rows = lab.series(sweep)
    rows.loc[rows.step > 20, ["radical_fraction", "outsider_fraction"]] = 0.5
    rows.loc[rows.step > 0, "mean_tolerance"] = 0.5
    assert warning.scores(lab, sweep, [20]).equals(before)


def test_a_score_counts_pairs_and_shuffled_outcomes_score_a_half():
    rng, falls = np.random.default_rng(1), np.arange(200) < 60
    signal = rng.normal(falls)
    wins = (signal[falls][:, None] > signal[~falls]).mean()
    assert warning.area(signal, falls).score == pytest.approx(wins)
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
    held = (table.verdict == "holds").sum()
    page = (tmp_path / "replication.md").read_text(encoding="utf-8")
    assert f"3 claims about the model, {held} hold" in page

    # Eq. 2 assumes that ties return. If they do not, it counts far too few radicals.
    equation = table.loc[stated("Eq. 2").says]
    assert (equation.firm, equation.without_reconciling) == (False, "does not hold")
    assert f"| {equation.changed_by} | {equation.agreement} |" in page
    assert f"{equation.changed_by}<td>{equation.agreement}" in (tmp_path / "index.html").read_text(
        encoding="utf-8"
    )


def judged(main, without_reconciling):
    verdicts = {"seed 2": main, NO_RECONCILING: without_reconciling}
    return claims.with_firmness(stated("R falls")._replace(verdict=main), verdicts)


def test_a_variant_that_cannot_test_a_claim_is_named_and_not_counted():
    untested = judged("holds", without_reconciling="untested")
    assert (untested.firm, untested.agreement) == (True, "1 of 1")
    assert (untested.untested_with, untested.depends_on) == (NO_RECONCILING, "")
    differs = judged("holds", without_reconciling="holds in part")
    assert (differs.firm, differs.agreement) == (False, "1 of 2")
    assert differs.depends_on == "holds in part with reconcile=False"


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
