"""What several test files share."""

import base64
import contextlib
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import networkx as nx
import numpy as np
import psutil
import pytest
from browser import find_chromium

from popper_model import PopperModel, Stance
from popper_model.dashboard.controls.actions import act
from popper_model.dashboard.controls.session import Session
from popper_model.extending.recording import recorded_columns
from popper_model.rules.run_table import as_frame

ROOT = Path(__file__).parents[1]
POPPER = [sys.executable, "-m", "popper_model"]
SMALL = {"n_agents": 100, "mean_degree": 10}
Z = 4  # standard errors; a correct model fails one such comparison in about 15,000


def popper(*arguments, **options):
    command = [*POPPER, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=600, **options)


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def upload(session, action, name, text):
    act(session, action, name, base64.b64encode(text.encode()).decode())


def upload_ring(session, size, name="ring.txt"):
    upload(session, "load_network", name, "".join(f"{n} {(n + 1) % size}\n" for n in range(size)))


def standard_error(sample):
    return np.std(sample, ddof=1) / np.sqrt(len(sample))


def has_mean(sample, expected):
    return abs(np.mean(sample) - expected) <= Z * standard_error(sample) + 1e-12


def same_mean(one, other):
    error = np.hypot(standard_error(one), standard_error(other))
    return abs(np.mean(one) - np.mean(other)) <= Z * error + 1e-12


def drawn_figures(monkeypatch):
    """A list that gains each figure that is saved from now on."""
    from matplotlib.figure import Figure

    figures, save = [], Figure.savefig

    def keep_and_save(figure, *arguments, **options):
        figures.append(figure)
        save(figure, *arguments, **options)

    monkeypatch.setattr(Figure, "savefig", keep_and_save)
    return figures


def hand_built(links, outsiders, tolerances, **parameters):
    """A model of just these people, who have not reviewed their circles yet."""
    model = PopperModel(n_agents=10, mean_degree=1, random_seed=0, **parameters)
    model.remove_all_agents()
    people = {name: model.add_insider(tolerance) for name, tolerance in tolerances.items()}
    people |= {name: model.add_outsider() for name in outsiders}
    for one, other in links:
        people[one].befriend(people[other])
    return model, people


def circles_graph(model):
    graph = nx.Graph(model.friendships.ties())
    graph.add_nodes_from(model.grid.G)
    return graph


def check_bookkeeping(model, stepped=True):
    """Everything that is cached equals a recount."""
    graph = model.grid.G
    people = {agent.unique_id: agent for agent in model.agents}
    assert set(people) == set(graph)
    assert len(people) == len(model.agents) == model.population
    assert model.population <= model.params.capacity or not stepped
    assert set(model.outsiders) == {p for p in people.values() if p.is_outsider}
    for node, person in people.items():
        assert graph.nodes[node]["agent"] == [person]
        assert person.pos == node
        assert node not in set(person.circle)
        assert set(person.circle.live) == set(graph[node])
        assert not set(person.circle.severed) & set(graph[node])
        assert person.circle.outsiders == sum(people[n].is_outsider for n in person.circle)
        assert all(node in graph[other] for other in graph[node])
        assert all(node in people[other].circle.severed for other in person.circle.severed)
        if not person.is_outsider and person.stance is Stance.RADICAL:
            assert not any(people[other].is_outsider for other in graph[node])
        elif not person.is_outsider and model.running:
            assert not person.circle.severed
    kinds = [people[a].is_outsider + people[b].is_outsider for a, b in graph.edges]
    links = model.links if stepped else model.friendships.count_links()
    assert tuple(links) == tuple(kinds.count(kind) for kind in range(3))


def wait_until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)


needs_chromium = pytest.mark.skipif(
    not find_chromium() and not os.environ.get("POPPER_NEEDS_BROWSER"),
    reason="no Chromium on PATH; set CHROMIUM to a browser's path",
)
STARTER = ROOT / "docs" / "starter"


@contextlib.contextmanager
def started(*command, **options):
    """A process of our own, with its children, ended when the block is."""
    process = subprocess.Popen(
        list(map(str, command)),
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **options,
    )
    try:
        yield process
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


def workers_of(process):
    children = psutil.Process(process.pid).children()
    return [each for each in children if "popen_loky" in " ".join(each.cmdline())]


def is_gone(worker):
    with contextlib.suppress(psutil.NoSuchProcess):
        return worker.status() == psutil.STATUS_ZOMBIE
    return True


def add_bystanders(folder):
    """Files named as Python's own modules, or as some that libraries try to import."""
    for name in [*sys.stdlib_module_names, "bottleneck", "numexpr", "zstandard", "lz4"]:
        (folder / f"{name}.py").write_text(f"open({str(folder / 'ran')!r}, 'a').write('{name} ')")


def started_session(*arguments, **options):
    """A page's session, after the Reset with which a notebook's page begins."""
    session = Session(*arguments, **options)
    act(session, "reset")
    return session


def recorded_rows(model):
    return as_frame(recorded_columns(model))
