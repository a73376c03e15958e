from pathlib import Path

import nbclient
import nbformat
import pytest

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))


def texts(notebook):
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
    shown = (
        x.get("text") or x.get("data", {}).get("text/plain", "")
        for x in outputs
        if x.get("name") != "stderr"
    )
    return "".join(text for text in shown if not text.startswith("<Figure"))


def test_there_are_five():
    assert len(NOTEBOOKS) == 5


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_it_runs_anywhere_and_prints_what_was_committed(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    committed = texts(notebook)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    assert committed
    if "reference" not in path.stem:  # that one shows the installed SciPy's results
        assert texts(notebook) == committed
