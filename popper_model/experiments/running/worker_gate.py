"""The first code that a Dask worker runs for us. It is sent as text, and imports only late.

A pickled function would crash a worker that has another version of Python, before it could be
refused.
"""

import pickle
import sys
from importlib import import_module, util
from typing import Any


def run_batch(batch: bytes, python: str, engine: str, digest: str) -> Any:
    if problem := _problem(python, engine, digest):
        address = import_module("distributed").get_worker().address
        raise ConnectionRefusedError(
            f"The worker at {address} {problem}, and none of its runs was kept. "
            "Install the same Python, popper_model and libraries there, and restart it."
        )
    from popper_model.experiments.running.runs import perform

    return [perform(run) for run in pickle.loads(batch)]  # the client's own pickle, not a data file


def python_version() -> str:
    return f"{sys.version_info[0]}.{sys.version_info[1]}"


def _problem(python: str, engine: str, digest: str) -> str:
    if python_version() != python:
        return f"runs Python {python_version()}, while this machine runs {python}"
    if not util.find_spec("popper_model"):
        return "lacks the package popper_model"
    try:
        from popper_model.experiments.running.runs import rules_digest

        own_digest = rules_digest(engine)
    except Exception as error:
        return f"cannot run this version of popper_model ({error})"
    return "" if own_digest == digest else "runs other rules than this machine"
