"""Code that depends on where a file lies. Without these tests, it would break in silence."""

import inspect
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from helpers import ROOT

from popper_model import Insider, PopperModel, theory
from popper_model.dashboard.serving import watchdog
from popper_model.experiments.running import runs, worker_gate
from popper_model.experiments.user_models.model_spec import spec_of
from popper_model.extending.friendships import Friendships
from popper_model.fast import numba_setup, society, stages
from popper_model.fast.compiler import driver, engine
from popper_model.fast.compiler.runtime import memory
from popper_model.inputs.user_code import is_users, our_source_digest
from popper_model.rules import columns, demography, outcomes, payoffs
from popper_model.rules.parameters import Parameters

COMPILED_INTO_THE_STOCK_ENGINE = [columns, demography, outcomes, payoffs, society, stages]
BEHIND_A_RUN = [
    *COMPILED_INTO_THE_STOCK_ENGINE,
    *(PopperModel, PopperModel.__base__, Insider, Parameters, Friendships),
    *(driver, engine, memory, theory.trajectory),
]


@pytest.fixture
def unread_by(monkeypatch):
    """Calls a function, and gives the files of some objects that it has not opened."""
    opened, real_open = set(), Path.open

    def note_and_open(path, *arguments, **options):
        opened.add(path)
        return real_open(path, *arguments, **options)

    def unread_by(function, things):
        monkeypatch.setattr(Path, "open", note_and_open)
        function()
        return {Path(inspect.getfile(inspect.unwrap(each))) for each in things} - opened

    return unread_by


def test_a_cluster_and_a_passed_trial_depend_on_every_file_behind_a_run(unread_by):
    assert not unread_by(our_source_digest.__wrapped__, [*BEHIND_A_RUN, runs])


def test_machine_code_is_named_after_every_file_in_it(unread_by):
    our_source_digest.cache_clear()
    compiled = [*COMPILED_INTO_THE_STOCK_ENGINE, engine, memory]
    assert not unread_by(lambda: numba_setup.cached(lambda: 1), compiled)


def test_a_worker_with_this_package_passes_the_gate():
    python, proof = worker_gate.python_version(), runs.rules_digest("theory")
    assert worker_gate._problem(python, "theory", proof) == ""
    assert worker_gate._problem(python, "theory", "other") == "runs other rules than this machine"


def test_the_watchdog_takes_the_driver_for_a_users_compiled_code():
    def place_in(function):
        frame = SimpleNamespace(f_code=function.__code__, f_globals=function.__globals__)
        return watchdog._users_frame([(frame, 7)])

    assert "line 7 in enter" in place_in(driver.CompiledModel.enter)
    assert place_in(PopperModel.step) == ""


def test_the_keywords_of_the_stock_model_are_not_taken_for_a_users():
    class Mine(PopperModel):
        def __init__(self, seed=None, warmth=0.1, **kwargs):
            super().__init__(rng=seed, **kwargs)

    spec = spec_of(Mine)
    assert list(spec.own_parameters) == ["warmth"]
    assert spec.build(5, {"n_agents": 60}).random_seed == 5  # under the name `seed`


def test_all_of_the_package_is_ours_and_a_file_beside_it_is_a_users():
    assert not any(is_users(str(file)) for file in (ROOT / "popper_model").rglob("*.py"))
    assert is_users(str(ROOT / "my_model.py"))


def test_the_compiler_translates_the_decisions_of_agents_py():
    class Undecided(Insider):
        def choose_side(self, outsider_fraction):
            super().choose_side(outsider_fraction / 2)

    translated = spec_of(Undecided).program().python
    for name in ("review", "tolerates_circle", "sides_with_radicals"):
        assert f"def {name}(" in translated
    assert translated.count("def choose_side(") == 2


@pytest.mark.slow
def test_the_theory_and_the_stock_fast_engine_run_without_mesa():
    code = "import sys; from popper_model import simulate; simulate('theory'); simulate('fast', 1)"
    subprocess.run([sys.executable, "-c", f"{code}; assert 'mesa' not in sys.modules"], check=True)
