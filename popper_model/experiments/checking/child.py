"""The process in which a student's code runs. At its end, it writes its answer to a file."""

import json
import os
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ...inputs.checks import InputError
from ...inputs.user_code import FAULTS, fault
from ..running.executor import Executor
from ..storage.store import read_record
from ..user_models.loading import NoSuchClass, load_model, run_file
from .hand_ins import working_folder
from .results import about_own_scenario, activity, check


def check_results(
    pairs: list[list[str]], scenarios: list[str], missing: str, sample: int | None, workers: int
) -> Any:
    """Check each results folder with its files. Return its findings, or why there are none."""
    answers = []
    for folder, *files in (map(Path, each) for each in pairs):
        try:
            user_class = _model_of(folder, files, missing)
            found = check(folder, user_class, sample, Executor(workers, None).run_all)
            found.notes += [*about_own_scenario(folder, scenarios), *activity(folder, user_class)]
            answers.append(asdict(found))
        except FAULTS as error:
            answers.append({"error": fault(error)})
    return answers


def _model_of(results: Path, files: list[Path], missing: str) -> type | None:
    name = read_record(results).scenario.spec.name
    for file in files:
        if working_folder(file).is_dir():
            os.chdir(working_folder(file))  # so that it finds its data files
        if not name:  # these are the stock model's results, but a named file must still run
            run_file(file)
            return None
        try:
            return load_model(f"{file}:{name}")
        except NoSuchClass:
            continue
    if name:
        which = "none of the named files beside it defines it" if files else missing
        stop = "" if which.endswith("?") else "."
        raise InputError(f"It was made by the model {name}, and {which}{stop}")
    return None


def run_tests(folder: str) -> Any:
    """Run pytest in a folder, and return "pass", "fail" or "none"."""
    import pytest

    os.chdir(folder)
    sys.path.append(folder)
    options = ["-c", os.devnull, "--rootdir=.", "--confcutdir=.", "--import-mode=append"]
    words = {pytest.ExitCode.OK: "pass", pytest.ExitCode.NO_TESTS_COLLECTED: "none"}
    return words.get(pytest.main([*options, "-q", "-p", "no:cacheprovider", "."]), "fail")  # type: ignore[call-overload]


if __name__ == "__main__":
    request = Path(sys.argv[1])
    job, *arguments = json.loads(request.read_text("utf-8"))
    sys.dont_write_bytecode = True  # a hand-in stays as it came
    answer = {"results": check_results, "tests": run_tests}[job](*arguments)  # type: ignore[operator]
    request.with_name("answer").write_text(json.dumps(answer), "utf-8")
    sys.stdout.flush()
    os._exit(0)  # without waiting for threads that the student's code has started
