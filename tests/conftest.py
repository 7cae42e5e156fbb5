import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
os.environ["MPLBACKEND"] = "agg"


@pytest.fixture
def outgoing_calls(tmp_path_factory, monkeypatch):
    """Gives the hosts that the processes started from here have tried to reach. None gets out."""
    log = tmp_path_factory.mktemp("offline") / "calls"
    log.touch()
    monkeypatch.setenv("OUTGOING_CALLS", str(log))
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).with_name("offline")), prepend=os.pathsep)
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)  # or a call could hide behind a local proxy
    return lambda: log.read_text().split()
