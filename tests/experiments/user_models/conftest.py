import shutil

import pytest
from helpers import STARTER


@pytest.fixture
def file(tmp_path):
    return shutil.copytree(STARTER, tmp_path / "project") / "my_model.py"
