"""The first code that a Dask worker runs for us. It is sent as text, and imports only late.

A pickled function would crash a worker that has another version of Python, before it could be
refused.
"""

import sys
from importlib import import_module, util
from typing import Any


def run_batch(batch: bytes, python: str, engine: str, proof: str) -> Any:
    if problem := _problem(python, engine, proof):
        address = import_module("distributed").get_worker().address
        raise ConnectionRefusedError(
            f"The worker at {address} {problem}, and none of its runs was kept. "
            "Install the same Python, popper_model and libraries there, and restart it."
        )
    return import_module("popper_model.experiments.running.cluster").perform_all(batch)


def python_version() -> str:
    return f"{sys.version_info[0]}.{sys.version_info[1]}"


def _problem(python: str, engine: str, proof: str) -> str:
    if python_version() != python:
        return f"runs Python {python_version()}, while this machine runs {python}"
    if not util.find_spec("popper_model"):
        return "lacks the package popper_model"
    try:
        own_proof = import_module("popper_model.experiments.running.cluster").proof(engine)
    except Exception as error:
        return f"cannot run this version of popper_model ({error})"
    return "" if own_proof == proof else "runs other rules than this machine"
