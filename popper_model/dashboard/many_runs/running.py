"""A page's experiment inside the queue's process: a sweep that reports what it has found so far."""

import pickle
import tempfile
import threading
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from ...experiments.analysis import export, findings
from ...experiments.planning.control import describe_control
from ...experiments.planning.remarks import remarks_on
from ...experiments.planning.scenario import Scenario, from_dict
from ...experiments.running.executor import Executor
from ...experiments.running.runs import Observer, Report, Run
from ...experiments.simulation import simulate
from ...experiments.storage.store import COMPARISON, RUNS, SUMMARY, read_record
from ...experiments.sweep import Arm, opened
from ...inputs.checks import InputError
from ...inputs.user_code import fault, place_of_error
from ...rules.engines import Unsupported, for_theory, stock_part
from ...rules.parameters import DECLARATIONS
from ...theory.dynamics import expected_columns
from ..history import timeouts
from ..pictures import ensembles
from ..pictures.frames import Patches
from ..pictures.marks import Mark, with_labels
from .orders import News, Order
from .question import POINTS

_SLICE = 0.1  # seconds of runs between two reports. Then another experiment has its turn.
_MOST_LINES = 100
_compiled: set[str] = set()  # "" for the stock model, and the source of each user's program
_compiling = threading.Lock()
_HALVINGS = 6  # of the gap between two points, which leaves about a pixel


class ExperimentFeed:
    """Like a page's `Feed`, but each request just moves the sweep on."""

    def __init__(self, order: Order) -> None:
        self.time_limit = order.time_limit
        self.orders: list[Order] = []  # it waits for no other experiment
        self._patches, self._sweep = Patches(), _Sweep(order)
        self._slices = self._sweep.slices()

    def answer(self, *request: Any) -> News:
        next(self._slices, None)
        return self._news()

    def answer_with_error(self, error: BaseException) -> News:
        timeouts.recover()
        # A compiled loop that is stopped ends with a `KeyboardInterrupt`.
        is_stuck = isinstance(error, timeouts.Interrupted | KeyboardInterrupt)
        message = fault(error)
        if is_stuck:
            message = timeouts.stuck_message(place_of_error(error), self.time_limit)
        kind = "notFast" if isinstance(error, Unsupported) else "error"
        self._sweep.found |= {kind: message, "isStuck": is_stuck}
        self._sweep.found |= {"isOver": True, "waitsFor": ""}
        return self._news()

    def _news(self) -> News:
        sweep = self._sweep
        patch = self._patches.next(dict(sweep.found))
        return News(patch, sweep.found["isOver"], sweep.files, sweep.may_be_kept)


class _Sweep:
    def __init__(self, order: Order) -> None:
        self.order = order
        self.files: dict[str, str] = {}
        self.may_be_kept = False
        self.found: Mark = {"isOver": False, "error": "", "notFast": "", "isStuck": False}
        self.found |= {"waitsFor": "", "done": 0, "seed": "", "files": [], "notes": []}
        self.found |= {"shares": [], "comparison": [], "pictures": {}}
        self._lines: list[dict[str, Mark]] = []  # for each run
        self._herd_steps: list[list[int | None]] = [[], []]  # of the runs, and of the control's
        self._borders: list[float] = []

    def slices(self) -> Iterator[None]:
        """Run the sweep, and pause whenever `found` has something new."""
        model = pickle.loads(self.order.model).spec() if self.order.model else None  # our own
        scenario = from_dict(self.order.data, None, model=model)
        if scenario.engine == "fast":
            yield from self._compile(scenario)
        executor = Executor(1, None, Observer(timeouts.restart_clock, tuple(ensembles.COLUMNS)))
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            with opened(scenario, folder, executor, series=False) as arms:
                yield from self._fill(arms, executor)
            if not self.order.wanted:
                yield from self._conclude(arms)
            # A data file that the model reads may change at any time.
            self.may_be_kept = not read_record(folder).files
        self.found["isOver"] = True

    def _compile(self, scenario: Scenario) -> Iterator[None]:
        spec = scenario.spec
        if "" not in _compiled:
            self.found["waitsFor"] = "Compiling the fast engine, once. It can take a minute."
            yield
            with _compiling:
                simulate("fast", steps=1)
            _compiled.add("")
        if spec.name and spec.program().source not in _compiled:
            self.found["waitsFor"] = (
                f"Compiling {spec.name}, and checking that against its Python. This is done "
                "once for each version. The very first time, it can take a minute."
            )
            yield
            spec.checked_program(*scenario.ends())
            _compiled.add(spec.program().source)
        self.found["waitsFor"] = ""

    def _fill(self, arms: list[Arm], executor: Executor) -> Iterator[None]:
        next_report = 0.0
        for arm in arms:
            for run, report in arm.fill(executor, None):
                self._take(arm.scenario, run, report)
                if report.values["outcome"] == self.order.wanted:
                    self.found["seed"] = str(run.seed)
                    return
                if time.monotonic() > next_report:
                    self._describe(arms)
                    yield
                    next_report = time.monotonic() + _SLICE
        self._describe(arms)

    def _take(self, scenario: Scenario, run: Run, report: Report) -> None:
        if error := report.values.get("error"):
            where = describe_control(scenario.swept(run.setting) | {"seed": run.seed})
            raise InputError(f'{error} (in the run with {where}, on engine "{run.engine}")')
        self.found["done"] += 1
        self._herd_steps[scenario.is_control].append(report.values["collapse_step"])
        if not (scenario.sweep or scenario.is_control) and len(self._lines) < _MOST_LINES:
            self._lines.append(ensembles.run_lines(report))

    def _describe(self, arms: list[Arm]) -> None:
        if self.order.wanted:
            return
        scenario, has_stock_rules = arms[0].scenario, self.order.has_stock_rules
        summaries = [list(export.summary_table(a.scenario, a.journal).rows) for a in arms]
        warnings = [f"Warning: {message}" for arm in arms for message in arm.warnings]
        self.found["notes"] = list(dict.fromkeys(warnings))
        if scenario.sweep:
            picture = ensembles.shares_picture(scenario, summaries, self._borders, has_stock_rules)
            self.found["pictures"] = {"shares": picture}
        else:
            self.found["shares"] = ensembles.shares(scenario, summaries[0][0])
            herd = ensembles.herd_picture(scenario, self._herd_steps)
            self.found["pictures"] = {
                column: ensembles.lines_picture(scenario, column, [r[column] for r in self._lines])
                for column in ensembles.COLUMNS
            } | {"herd": herd}

    def _conclude(self, arms: list[Arm]) -> Iterator[None]:
        results = arms[0].results
        for border in theory_borders(results.scenario):
            self._borders += border
            yield
        self._describe(arms)
        settings = results.scenario.spec.settings
        summary = list(export.summary_table(results.scenario, arms[0].journal).rows)
        lines = findings.tipping_lines(results.scenario, summary)
        if results.scenario.control:
            table = export.comparison_table(results.scenario, *(arm.journal for arm in arms))
            lines += findings.comparison_lines(results.scenario, table.rows, POINTS)
        self.found["comparison"] = [with_labels(line, settings) for line in lines]
        every_remark = remarks_on(results.scenario, "change it in the sidebar")
        remarks = [with_labels(each, settings) for each in every_remark if each.startswith("Note")]
        self.found["notes"] = [*self.found["notes"], *remarks, *findings.caveats(summary)]
        tables = (results.folder / name for name in (RUNS, SUMMARY, COMPARISON))
        self.files = {path.name: path.read_text("utf-8") for path in tables if path.exists()}
        self.found["files"] = list(self.files)


def theory_borders(scenario: Scenario) -> Iterator[list[float]]:
    """For each gap between two swept values, its border if it has one."""
    # The theory knows only stock parameters, and not the past of one run.
    if scenario.start or not scenario.sweep.keys() & DECLARATIONS.keys():
        return
    [(name, points)] = scenario.sweep.items()
    setting = scenario.setting()

    def outcome_at(value: Any) -> str | None:
        params = stock_part(replace(setting, **{name: value}))
        if for_theory(params) is None:
            return None
        return expected_columns(params, scenario.steps)["outcome"][-1]

    for (low, before), (high, after) in pairwise((each, outcome_at(each)) for each in points):
        if not (before and after) or before == after:
            yield []
            continue
        for _ in range(_HALVINGS):
            middle = (low + high) // 2 if isinstance(low, int) else (low + high) / 2
            low, high = (middle, high) if outcome_at(middle) == before else (low, middle)
        yield [(low + high) / 2]
