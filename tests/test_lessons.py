import nbformat
import pytest
from helpers import ROOT
from nbclient import NotebookClient

pytestmark = [pytest.mark.slow, pytest.mark.long]
LESSONS = ROOT / "docs" / "lessons"
NOTEBOOKS = sorted([*LESSONS.glob("*.ipynb"), *LESSONS.glob("solutions/*.ipynb")])


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: str(path.relative_to(LESSONS)))
def test_a_notebook_runs_and_is_stored_without_its_answers(
    path, tmp_path, monkeypatch, outgoing_calls
):
    notebook = nbformat.read(path, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in code)
    monkeypatch.delenv("MPLBACKEND")
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    assert all(cell.outputs for cell in code)
    assert outgoing_calls() == []
    assert [out for cell in code for out in cell.outputs if out.get("name") == "stderr"] == []
    assert not list(tmp_path.iterdir())
