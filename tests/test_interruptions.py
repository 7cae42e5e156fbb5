"""Real sweeps, really stopped. Each must end with the results of an unbroken one."""

import contextlib
import os
import signal
import subprocess
import sys

import pytest
from browser import free_port, is_listening
from helpers import POPPER, popper, wait_until

from popper_model import Scenario, sweep

psutil = pytest.importorskip("psutil", reason="comes with the cluster extra")
pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="sends signals")]
RUNS = 300


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    grid = {"tolerance_range": [0.3, 0.7]}
    sweep(Scenario(steps=1500, seed=1, replicates=RUNS // 2, sweep=grid), folder, workers=1)
    return folder


@contextlib.contextmanager
def started(*command):
    process = subprocess.Popen(
        list(map(str, command)),
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        yield process
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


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


def workers_of(process):
    return [
        p for p in psutil.Process(process.pid).children() if "popen_loky" in " ".join(p.cmdline())
    ]


def is_gone(worker):
    with contextlib.suppress(psutil.NoSuchProcess):
        return worker.status() == psutil.STATUS_ZOMBIE
    return True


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


def test_a_cluster_that_loses_a_worker(unbroken, tmp_path):
    pytest.importorskip("distributed")
    port, dask = free_port(), [sys.executable, "-m", "dask"]
    address, local = f"tcp://127.0.0.1:{port}", ["--host", "127.0.0.1", "--no-dashboard"]
    local += ["--dashboard-address", "127.0.0.1:0"]
    worker = [*dask, "worker", address, *local, "--nthreads", 1, "--no-nanny"]
    with started(*dask, "scheduler", "--port", port, *local):
        wait_until(lambda: is_listening(port))
        with started(*worker) as doomed, started(*worker) as survivor:
            for each in (doomed, survivor):
                assert any("Registered to" in line for line in each.stderr)
            with midway(unbroken, tmp_path, "--scheduler", address) as process:
                doomed.kill()
                assert process.wait(timeout=300) == 0
    assert_whole(unbroken, tmp_path)
