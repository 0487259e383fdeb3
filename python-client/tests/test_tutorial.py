"""The tutorial and the README's example, run as a new user would."""

import re
import warnings
from pathlib import Path

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]
WHAT_THE_TEXT_CLAIMS = """
assert estimate.loss < quell.estimate(by_qiskit, boston).loss
assert len(edges) / 2 < qiskits < quells < ideal
assert quell.estimate(pulsed, kolkata).loss < quell.estimate(plain, kolkata).loss
assert abs(forecast.signal - simulated) < 0.01 < abs(forecast.success - simulated)
assert len(ranking) == 3
assert {r.spectator for r in planted.rows} <= {r.spectator for r in table.rows} != set()
before, after = (quell.estimate(each, kolkata, planted) for each in (unaware, aware))
assert after.parts["crosstalk"] < before.parts["crosstalk"] and after.loss < before.loss
"""


def test_the_tutorial_runs_and_shows_what_it_says(tmp_path):
    notebook = nbformat.read(ROOT / "examples" / "tutorial.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(WHAT_THE_TEXT_CLAIMS))
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    shown = [output.data for output in outputs if output.output_type == "execute_result"]
    assert len(shown) == 9
    said = "".join(output.text for output in outputs if output.output_type == "stream")
    assert re.findall(r"Quell: (\w+ is left out|.*)", said) == ["fake_manila is left out"]
    assert all("image/png" in data or "<img" in data["text/html"] for data in shown)


def test_the_readmes_example_runs(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    (example,) = re.findall(r"```python\n(.*?)```", Path("README.md").read_text("utf-8"), re.DOTALL)
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Quell")
        exec(example, {})
    assert capsys.readouterr().out.startswith("Estimate(success=")
