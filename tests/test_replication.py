"""`popper reproduce --quick`, and the estimates behind it."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
from helpers import popper

from popper_model.paper import claims, measures
from popper_model.paper.lab import Lab
from popper_model.paper.replication import FIGURES

pytestmark = pytest.mark.slow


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
    assert len(table) == len(claims._CHECKS)
    assert not table.measured.str.contains(r"\bnan\b").any()
    assert table.verdict["R falls as f rises."] == "holds"


def test_a_verdict_follows_the_numbers(out):
    lab = Lab(out / "sweeps", quick=True)
    rows = lab.series("growth")
    rows["fitness_ratio"] = 1 + rows.outsider_fraction
    assert [claim.verdict for claim in claims.check_claims(lab, ["1"])[:2]] == ["does not hold"] * 2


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
