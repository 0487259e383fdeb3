"""Who sees a progress bar."""

import nbformat
from nbclient import NotebookClient

SETUP = """
import qiskit_quell as quell
from qiskit import QuantumCircuit
from qiskit_ibm_runtime.fake_provider import FakeManilaV2

chip, circuit = FakeManilaV2(), QuantumCircuit(2)
small = {"couplers": [(0, 1)], "lengths": (1, 3, 10), "samples": 4, "shots": 50}
"""
CALLS = [
    "quell.transpile_batch([circuit], chip, {})",
    "quell.characterize(chip, **small, {})",
    "quell.rank_backends(circuit, [chip], {})",
]


def shows_a_bar(cell):
    """In text, or as a widget where ipywidgets is installed."""
    return "%|" in str(cell.outputs)


def test_a_notebook_shows_progress_unless_told_not_to():
    sources = [f"_ = {call.format(extra)}" for extra in ("", "progress=False") for call in CALLS]
    cells = list(map(nbformat.v4.new_code_cell, [SETUP, *sources]))
    notebook = NotebookClient(nbformat.v4.new_notebook(cells=cells)).execute()
    assert list(map(shows_a_bar, notebook.cells[1:])) == [True] * len(CALLS) + [False] * len(CALLS)


def test_a_script_shows_progress_only_if_asked(capsys):
    names = {}
    exec(SETUP, names)
    for call in CALLS:
        for extra in ("", "progress=True"):
            exec(call.format(extra), names)
            assert ("%|" in capsys.readouterr().err) == bool(extra)
