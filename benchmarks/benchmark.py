"""Measure the figures of docs/performance.md. Run it on an otherwise idle machine.

    python benchmarks/benchmark.py [engines waits own networks scaling commands site dashboard]

Without arguments it runs `engines`, which gives the README's ratios.
Peak memory needs Linux or macOS, and the dashboard needs the test extra and Chromium.
"""

import argparse
import gc
import multiprocessing
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from pathlib import Path
from unittest.mock import patch

import networkx as nx
from plain_mesa import PlainModel
from student_models import Habit, Leaving, NewTies, Rumour, TwoPeaks

from popper_model import Scenario, simulate
from popper_model.experiments.user_models.loading import load_model
from popper_model.experiments.user_models.model_spec import spec_of
from popper_model.fast.compiler.machine_code import compile_source
from popper_model.fast.compiler.trial import hold_trial
from popper_model.networks.network import Network

STEPS = 100
POPPER = [sys.executable, "-m", "popper_model"]


def seconds(action: Callable[[], object]) -> float:
    gc.collect()
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def popper(*arguments: object) -> float:
    command = [*POPPER, *map(str, arguments)]
    return seconds(lambda: subprocess.run(command, check=True, capture_output=True))


def workload(engine: str, size: int = 1000, model: type | None = None) -> None:
    simulate(engine, STEPS, 1, model=model, n_agents=size, max_growth=1, interactions_per_agent=10)


def engines() -> None:
    def plain() -> None:
        model = PlainModel()
        for _ in range(STEPS):
            model.step()

    actions: dict[str, Callable[[], None]] = {"baseline": plain}
    actions |= {name: partial(workload, name) for name in ("mesa", "fast", "theory")}
    repeats = {"baseline": 1, "mesa": 3}
    times: dict[str, list[float]] = {name: [] for name in actions}
    for _ in range(5):  # in turns, so that a slow spell of the machine hits all alike
        for name, action in actions.items():
            times[name] += [seconds(action) for _ in range(repeats.get(name, 10))]
    medians = {name: statistics.median(each) for name, each in times.items()}
    first = next(iter(medians))
    for name, median in medians.items():
        print(f"{name:<9}{1000 * median:>10,.1f} ms{medians[first] / median:>9,.1f} × {first}")


def own() -> None:
    """Students' models on both engines, the time to compile after an edit, and a Sobol design."""
    starter = Path(__file__).parents[1] / "docs" / "starter" / "my_model.py"
    models = [load_model(str(starter)), TwoPeaks, Habit, Rumour, Leaving, NewTies]
    for model in models:
        runs = [partial(workload, engine, model=model) for engine in ("mesa", "fast")]
        runs[1]()
        turns = [
            (seconds(runs[0]), statistics.median(seconds(runs[1]) for _ in range(10)))
            for _ in range(3)
        ]
        mesa, fast = map(statistics.median, zip(*turns, strict=True))
        times = f"mesa {mesa:.2f} s, fast {1000 * fast:.1f} ms, {mesa / fast:.0f} ×"
        spec = spec_of(model)
        program = spec.program()
        compiling = seconds(partial(compile_source, f"{program.source}  # {time.time()}"))
        trial = seconds(partial(hold_trial, program, model, spec.settings))
        print(f"{model.__name__:<9} {times}; compiling {compiling:.1f} s, trial {trial:.1f} s")
    ranges = {"warmth": (0, 0.05), "grace": (0, 5), "tolerance_range": (0.2, 1)}
    ranges["assimilation_rate"] = (0.02, 0.2)
    design = Scenario(
        model=models[0],
        engine="fast",
        design="sobol",
        steps=STEPS,
        seed=1,
        parameters={"n_agents": 1000, "max_growth": 1},
        sweep={name: {"low": low, "high": high} for name, (low, high) in ranges.items()},
    )
    with tempfile.TemporaryDirectory() as name:
        edited, file = Path(name, "edited.py"), Path(name, "sobol.toml")
        edited.write_text(starter.read_text().replace("+= self", f"+= {time.time() % 1} * self"))
        stock = partial(popper, "run", "--engine", "fast", "--seed", 1)
        print(f"popper run after an edit: {stock('--model', edited):.1f} s")
        turns = [(stock("--model", edited), stock()) for _ in range(5)]
        again, plain = map(statistics.median, zip(*turns, strict=True))
        print(f"and again: {again:.1f} s, {again / plain:.2f} × the stock model's {plain:.1f} s")
        design.save(file)
        taken = popper("sweep", file, "--model", starter, "--out", Path(name, "out"))
        print(f"Sobol, 1,024 × 4 parameters, on the starter: {taken:.0f} s")


def first_waits() -> None:
    """A student's first comparison, with nothing compiled: the stock model, and then their own."""
    starter = Path(__file__).parents[1] / "docs" / "starter" / "my_model.py"
    script = """if True:
        import sys, time
        from popper_model import simulate
        from popper_model.experiments.user_models.loading import load_model
        for model in (None, load_model(sys.argv[1])):
            start = time.perf_counter()
            simulate("fast", 1, model=model)
            print(time.perf_counter() - start)
    """
    import_mesa = partial(subprocess.run, [sys.executable, "-c", "import mesa"], check=True)
    units = [seconds(import_mesa) for _ in range(3)]
    with tempfile.TemporaryDirectory() as empty:
        command, cache = [sys.executable, "-c", script, str(starter)], {"NUMBA_CACHE_DIR": empty}
        waits = subprocess.check_output(command, env=os.environ | cache, text=True).split()
    unit = statistics.median(units + [seconds(import_mesa) for _ in range(3)])
    for name, wait in zip(("The stock model", "Then the starter"), map(float, waits), strict=True):
        print(f"{name}: {wait:.1f} s, {wait / unit:.1f} × as long as `import mesa`")


def networks() -> None:
    """A clustered network with hubs, of the size of SNAP's ego-Facebook."""
    network = Network.from_graph(nx.powerlaw_cluster_graph(4039, 22, 0.5, seed=1))
    runs = {e: partial(simulate, e, STEPS, 1, network=network) for e in ("mesa", "fast")}
    turns = [[seconds(run) for run in runs.values()] for _ in range(5)]
    mesa, fast = map(statistics.median, zip(*turns, strict=True))
    print(f"{network.links:,} links: mesa {mesa:.2f} s, fast {fast:.4f} s, {mesa / fast:.0f} ×")


def measure_size(engine: str, size: int) -> tuple[float, float]:
    """Seconds a run, over at least 10,000 agents in all, and the process's peak megabytes."""
    import resource

    workload(engine, 100)
    repeats = max(1, 10_000 // size)
    mean = statistics.mean(seconds(lambda: workload(engine, size)) for _ in range(repeats))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return mean, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def scaling() -> None:
    def in_fresh_process(engine: str, size: int) -> tuple[float, float]:
        with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as fresh:
            return fresh.submit(measure_size, engine, size).result()

    for engine, powers in (("mesa", (3, 4, 5)), ("fast", (3, 4, 5, 6))):
        sizes = [10**power for power in powers]
        times: dict[int, list[float]] = {size: [] for size in sizes}
        peaks = dict.fromkeys(sizes, 0.0)
        # The two smallest take turns, so that a slow spell of the machine hits both alike.
        for size in sizes[:2] * 7 + sizes[2:]:
            taken, megabytes = in_fresh_process(engine, size)
            times[size].append(taken)
            peaks[size] = max(peaks[size], megabytes)
        for size in sizes:
            each = 1e9 * statistics.median(times[size]) / size / STEPS
            against = growth(times[size // 10], times[size]) if size > sizes[0] else ""
            print(f"{engine}{size:>10,}{each:>8,.0f} ns/agent-step{peaks[size]:>7,.0f} MB{against}")


def growth(small: list[float], large: list[float]) -> str:
    text = f"{statistics.median(large) / statistics.median(small):>6.1f} × the last"
    if len(large) == 1:
        return text
    ratios = [after / before for before, after in zip(small, large, strict=True)]
    return f"{text} ({min(ratios):.1f} to {max(ratios):.1f} by turn)"


def commands() -> None:
    with tempfile.TemporaryDirectory() as empty, patch.dict(os.environ, NUMBA_CACHE_DIR=empty):
        first, second = (popper("run", "--engine", "fast", "--seed", 1) for _ in range(2))
    print(f"popper run --engine fast: {first:.0f} s the first time, and {second:.1f} s the second")
    print(f"popper run: {popper('run', '--seed', 1):.1f} s")
    workload("fast")  # compiled once, for all that follow
    print(f"popper --help: {statistics.median(popper('--help') for _ in range(5)):.2f} s")
    grid = Path(__file__).parents[1] / "batch" / "outcome_map.toml"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print(f"21 × 21 map, 5 replicates: {popper('sweep', grid, '--out', folder / 'map'):.0f} s")
        longer = folder / "longer.toml"
        replace(Scenario.load(grid), replicates=16).save(longer)
        one, two = (popper("sweep", longer, "--out", folder / n, "--workers", n) for n in "12")
        print(f"16 replicates: {one:.0f} s on one worker, {two:.0f} s on two, {one / two:.2f} ×")
        design = Scenario.load(grid.with_name("sensitivity.toml"))
        replace(design, steps=300, sweep=dict([*design.sweep.items()][:5])).save(longer)
        print(
            f"Sobol, 1,024 × 5 parameters: {popper('sweep', longer, '--out', folder / 's'):.0f} s"
        )
        print(f"reproduce --quick: {popper('reproduce', '--quick', '--out', folder / 'q'):.0f} s")
        print(f"reproduce: {popper('reproduce', '--out', folder / 'full'):.0f} s")


def site() -> None:
    import classroom  # it needs the test extra

    classroom.first_picture_and_play()


def dashboard() -> None:
    import classroom  # it needs the test extra

    classroom.measure()


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("parts", nargs="*", default=["engines"])
    arguments = parser.parse_args()
    parts: dict[str, Callable[[], None]] = {
        "engines": engines,
        "waits": first_waits,
        "own": own,
        "networks": networks,
        "scaling": scaling,
        "commands": commands,
        "site": site,
        "dashboard": dashboard,
    }
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"unknown part {unknown.pop()}; choose from {', '.join(parts)}")
    libraries = ", ".join(f"{name} {version(name)}" for name in ("mesa", "numpy", "numba"))
    print(f"Python {platform.python_version()}, {libraries}")
    for name in arguments.parts:
        print(f"\n{name}")
        parts[name]()


if __name__ == "__main__":
    main()
