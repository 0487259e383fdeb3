"""The manual's generated tables."""

import json
import shutil
import subprocess
import sys

import pytest

import pages
import tables

PAGES = ("README.md", "docs/performance.md")
ONES = dict.fromkeys(("gates", "depth", "loss", "seconds"), 1.0)


@pytest.fixture
def manual(tmp_path):
    (tmp_path / "docs").mkdir()
    for page in PAGES:
        shutil.copy(pages.ROOT / page, tmp_path / page)
    return tmp_path


def changed_lines(manual, page):
    before, after = ((root / page).read_text("utf-8").splitlines() for root in (pages.ROOT, manual))
    return [new for old, new in zip(before, after, strict=True) if old != new]


def board(**cases):
    return {"qiskit/any": {"a": ONES}} | {key.replace("__", "/"): v for key, v in cases.items()}


def test_a_family_gets_its_geometric_means_and_nothing_else_changes(manual):
    cases = {"a": ONES | {"loss": 0.02, "seconds": 8}, "b": ONES | {"loss": 0.5, "gates": 4}}
    tables.write("families", board(quell__qaoa=cases, quell_fast__qaoa={"a": ONES}), manual)
    means = "2.00 | 1.00 | 0.10 | 2.83 |"
    assert changed_lines(manual, PAGES[0]) == [f"| qaoa | MaxCut | {means}"]
    assert changed_lines(manual, PAGES[1]) == [f"| qaoa | {means} 1.00 | 1.00 | 1.00 | 1.00 |"]


def test_a_compiler_with_more_time_needs_both_families(manual):
    general, qaoa = {"a": ONES | {"loss": 0.1}}, {"a": ONES | {"seconds": 7}}
    ratios = board(quell__general=general, quell__qaoa=qaoa, qiskit_1s__qaoa=qaoa)
    tables.write("more-time", ratios, manual)
    assert changed_lines(manual, PAGES[1]) == ["| Quell, default | 0.10 | 1.00 | 1.00 | 7.00 |"]


def test_large_circuits_get_both_compilers_seconds(manual):
    case = ONES | {"loss": 0.25, "seconds": 0.1, "own_seconds": 2.04}
    tables.write("scale", board(quell__scale={"banded1000_5000/hex21": case}), manual)
    readme, performance = ((manual / page).read_text("utf-8") for page in PAGES)
    assert "---|\n| 5,000 on 1,000 qubits | 2.0 s | 20 s |\n\n" in readme
    assert "---|\n| 5,000 on 1,000 qubits | 1.00 | 1.00 | 0.25 | 2.0 s | 20 s |\n\n" in performance


@pytest.mark.parametrize(
    ("kind", "ratios", "complaint"),
    [
        ("families", board(quell__novel={"a": ONES}), "does not describe novel"),
        ("families", board(), "no figures for the table families"),
        ("scale", board(quell__qaoa={"a": ONES}), "no figures for the table scale"),
        ("families", {"quell/qaoa": {"a": ONES}}, "not to Qiskit's"),
        ("families", board(qiskit__qaoa={"a": ONES | {"seconds": 2}}), "not to Qiskit's"),
    ],
)
def test_an_unsuitable_run_changes_nothing(manual, kind, ratios, complaint):
    with pytest.raises(ValueError, match=complaint):
        tables.write(kind, ratios, manual)
    assert not any(changed_lines(manual, page) for page in PAGES)


def test_a_page_without_the_table_is_named(manual):
    with pytest.raises(ValueError, match=r"README\.md has no table below <!-- table: other -->"):
        pages.Table("other", ["a"], {}).write_into(manual / PAGES[0])


def test_a_run_of_the_scoreboard_reaches_both_pages_and_the_chart(data, manual):
    def run(script, *words):
        subprocess.run([sys.executable, pages.ROOT / "benchmarks" / script, *words], check=True)

    ratios, chart = manual / "ratios.json", manual / "loss.svg"
    one_case = ["--data", data, "--only", "paper/line14_p1", "--seeds", "1", "--json", ratios]
    run("scoreboard.py", "qiskit", "quell", "quell_fast", *one_case)
    run("tables.py", "families", ratios, "--root", manual)
    run("chart.py", ratios, chart)
    (case,) = json.loads(ratios.read_text())["quell/paper"].values()
    for page in PAGES:
        (row,) = changed_lines(manual, page)
        assert row.startswith("| paper |")
        assert f"| {case['loss']:.2f} | {case['seconds']:.2f} |" in row
    assert ">paper<" in chart.read_text()
