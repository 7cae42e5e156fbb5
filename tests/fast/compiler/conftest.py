import textwrap

import pytest
from both_engines import HEAD, STILL_MODEL

from popper_model.experiments.user_models.loading import load_model


@pytest.fixture
def load(tmp_path):
    def load(source):
        (tmp_path / "mine.py").write_text(HEAD + STILL_MODEL + textwrap.dedent(source))
        return load_model(f"{tmp_path}/mine.py:Mine")

    return load
