"""Real sweeps, really stopped. Each must end with the results of an unbroken one."""

import contextlib
import os
import pickle
import shutil
import signal
import sys
from types import SimpleNamespace

import pytest
from browser import free_port, is_listening
from helpers import POPPER, STARTER, is_gone, popper, started, wait_until, workers_of

from popper_model import InputError, Scenario, sweep
from popper_model.experiments.running import executor, worker_gate

pytestmark = [
    pytest.mark.slow,
    pytest.mark.long,
    pytest.mark.skipif(os.name != "posix", reason="sends signals"),
]


RUNS = 300


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    grid = {"tolerance_range": [0.3, 0.7]}
    sweep(Scenario(steps=800, seed=1, replicates=RUNS // 2, sweep=grid), folder, workers=1)
    return folder


def arguments(unbroken, out):
    return "sweep", unbroken / "scenario.toml", "--out", out


def finished(out):
    journal = out / "journal.jsonl"
    return journal.read_bytes().count(b"\n") if journal.exists() else 0


@contextlib.contextmanager
def midway(unbroken, out, *options):
    with started(*POPPER, *arguments(unbroken, out), *options) as process:
        wait_until(lambda: finished(out) > 30 or process.poll() is not None)
        assert 30 < finished(out) < RUNS
        yield process


def assert_whole(unbroken, out):
    for name in ("runs.csv", "summary.csv"):
        assert (out / name).read_bytes() == (unbroken / name).read_bytes()
    assert finished(out) == RUNS  # no run was recorded twice


def resume(unbroken, out):
    assert finished(out) < RUNS
    assert popper(*arguments(unbroken, out)).returncode == 0
    assert_whole(unbroken, out)


def test_ctrl_c(unbroken, tmp_path):
    with midway(unbroken, tmp_path, "--workers", 2) as process:
        os.killpg(process.pid, signal.SIGINT)
        message = process.communicate(timeout=60)[1]
    assert process.returncode == 130
    assert "carries on" in message
    assert "Traceback" not in message
    resume(unbroken, tmp_path)


def test_a_killed_sweep_leaves_no_worker_behind(unbroken, tmp_path):
    with midway(unbroken, tmp_path, "--workers", 2) as process:
        workers = workers_of(process)
        process.kill()
        assert len(workers) == 2
        wait_until(lambda: all(map(is_gone, workers)))
    resume(unbroken, tmp_path)


def test_a_dead_worker(unbroken, tmp_path):
    with midway(unbroken, tmp_path, "--workers", 2) as process:
        workers_of(process)[0].kill()
        assert process.wait(timeout=300) == 0
    assert_whole(unbroken, tmp_path)


def test_a_full_disk(unbroken, tmp_path):
    import resource

    def no_room():  # writes past this size are cut short and then fail, as on a full disk
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    stopped = popper(*arguments(unbroken, tmp_path), preexec_fn=no_room)
    assert stopped.returncode == 1
    assert "carries on" in stopped.stderr
    assert "Traceback" not in stopped.stderr
    assert finished(tmp_path) > 0
    resume(unbroken, tmp_path)


DASK = [sys.executable, "-m", "dask"]


LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def scheduler():
    pytest.importorskip("distributed")
    port = free_port()
    with started(*DASK, "scheduler", "--port", port, *LOCAL):
        wait_until(lambda: is_listening(port))
        yield f"tcp://127.0.0.1:{port}"


@contextlib.contextmanager
def worker(scheduler, *more, **options):
    with started(
        *DASK, "worker", scheduler, *LOCAL, "--nthreads", 1, "--no-nanny", *more, **options
    ) as process:
        assert any("Registered to" in line for line in process.stderr)
        yield process


@pytest.mark.parametrize("engine", ["mesa", "fast"])
def test_a_sweep_says_that_it_waits_and_a_late_worker_needs_no_copy_of_the_model(
    scheduler, tmp_path, engine
):
    project = shutil.copytree(STARTER, tmp_path / "project")
    (project / "scenario.toml").write_text(
        f'engine = "{engine}"\nsteps = 5\nseed = 1\n[sweep]\nwarmth = [0.0, 0.05]'
    )
    command = ["sweep", "scenario.toml", "--model", "my_model.py", "--out"]
    with started(*POPPER, *command, "there", "--scheduler", scheduler, cwd=project) as process:
        assert process.stderr.readline().startswith("Waiting for a worker")
        (project / "my_model.py").unlink()
        with worker(scheduler, cwd=tmp_path):
            assert process.wait(timeout=300) == 0
    shutil.copy(project / "there" / "model" / "my_model.py", project)
    popper(*command, "here", "--workers", 1, cwd=project)
    assert (project / "there/runs.csv").read_text() == (project / "here/runs.csv").read_text()


@pytest.mark.parametrize(
    ("preload", "message"),
    [
        (
            "from popper_model.rules import demography as d\nd.assimilating_share = lambda *a: 0",
            "runs other rules",
        ),
        ("import sys\nsys.modules['popper_model'] = None", "lacks the package"),
    ],
    ids=["other rules", "no package"],
)
def test_a_worker_that_cannot_prove_its_rules_is_refused(scheduler, tmp_path, preload, message):
    (tmp_path / "first.py").write_text(preload)
    scenario = Scenario(engine="theory", steps=5)
    with (
        worker(scheduler, "--preload", tmp_path / "first.py"),
        pytest.raises(InputError, match=message),
    ):
        sweep(scenario, tmp_path / "out", scheduler=scheduler)
    assert finished(tmp_path / "out") == 0


def test_a_task_holds_no_bytecode_and_refuses_another_python(monkeypatch):
    monkeypatch.setattr(worker_gate, "python_version", lambda: "2.7")
    monkeypatch.setattr("distributed.get_worker", lambda: SimpleNamespace(address="here"))
    task = pickle.dumps(executor._task("theory", []))  # plain pickle cannot hold bytecode
    with pytest.raises(ConnectionRefusedError, match=r"while this machine runs 2\.7"):
        pickle.loads(task)()


def test_futures_are_the_same_on_a_cluster(scheduler, tmp_path):
    scenario = Scenario(steps=12, seed=1, replicates=4, start={"seed": 6, "step": 5})
    with worker(scheduler):
        there = sweep(scenario, tmp_path / "there", scheduler=scheduler)
    assert there.runs.equals(sweep(scenario, tmp_path / "here", workers=1).runs)


def test_a_cluster_that_loses_a_worker(scheduler, unbroken, tmp_path):
    with (
        worker(scheduler) as doomed,
        worker(scheduler),
        midway(unbroken, tmp_path, "--scheduler", scheduler) as process,
    ):
        doomed.kill()
        assert process.wait(timeout=300) == 0
    assert_whole(unbroken, tmp_path)
