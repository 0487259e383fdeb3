"""Pictures, reports, and how results show in a notebook."""

import base64
import re
from dataclasses import replace
from html.parser import HTMLParser
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from qiskit import QuantumCircuit, transpile
from qiskit.transpiler import CouplingMap
from qiskit_ibm_runtime import fake_provider

import qiskit_quell as quell
import support
from qiskit_quell._data.measurement import ChipStamp
from qiskit_quell._report.positions import positions
from qiskit_quell._targets import connectivity

AWKWARD = '<b x="1">$\\frac$ & \x1b'
AWKWARD_AS_SHOWN = '<b x="1">$\\frac$ & \\x1b'


class Shown(HTMLParser):
    """The tags and text of some HTML, and the labels in its pictures."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.text, self.labels = set(), "", []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag == "img":
            svg = ElementTree.fromstring(base64.b64decode(dict(attributes)["src"].split(",")[1]))
            self.labels += [each.text for each in svg.iter("{http://www.w3.org/2000/svg}text")]

    def handle_data(self, data):
        self.text += data + " "


def pair(first, second, width=5):
    circuit = QuantumCircuit(width)
    circuit.cx(first, second)
    return circuit


@pytest.mark.parametrize(
    ("name", "places"),
    [
        ("Fez", {0: (0, 0), 15: (15, 0), 16: (3, 1), 20: (0, 2), 36: (1, 3), 155: (15, 14)}),
        ("Miami", {0: (0, 0), 9: (9, 0), 10: (0, 1), 119: (9, 11)}),
        ("Brisbane", {13: (13, 0), 14: (0, 1), 113: (1, 12), 126: (14, 12)}),
        ("KolkataV2", {0: (0, 1), 1: (1, 1), 3: (1, 3), 6: (3, 0), 23: (9, 1), 26: (10, 3)}),
        ("LimaV2", {0: (0, 0), 2: (2, 0), 4: (1, 2)}),
        ("ManilaV2", {0: (0, 0), 4: (4, 0)}),
    ],
)
def test_ibms_chips_are_drawn_as_on_its_maps(name, places):
    size, couplers = connectivity(getattr(fake_provider, f"Fake{name}")().target)
    points = positions(size, couplers)
    assert {q: tuple(points[q] - points.min(axis=0)) for q in places} == places


def test_a_qubit_without_couplers_keeps_its_place(fez):
    size, couplers = connectivity(fez.target)
    remaining = [coupler for coupler in couplers if not {0, 16, 72} & set(coupler)]
    whole, cut = positions(size, couplers), positions(size, remaining)
    np.testing.assert_array_equal(cut - cut[1], whole - whole[1])


@pytest.mark.parametrize(
    "chip",
    [CouplingMap.from_heavy_hex(5), CouplingMap.from_full(12), CouplingMap.from_ring(9)],
    ids=["heavy-hex", "full", "ring"],
)
def test_qubits_of_other_chips_do_not_overlap(chip):
    points = positions(*connectivity(chip))
    assert min(np.linalg.norm(a - b) for a, b in combinations(points, 2)) > 0.7


def test_an_estimate_shows_its_figures_and_plots_the_whole_chip(fez, tmp_path):
    estimate = quell.estimate(transpile(support.complete(3), fez, seed_transpiler=0), fez)
    assert re.fullmatch(
        r"Estimate\(success=\d+\.\d%, loss=0\.\d+, two_qubit_gates=\d+\)", repr(estimate)
    )
    cell = Shown(estimate._repr_html_())
    assert f"{estimate.loss:.3f}" in cell.text
    assert 3 < len(cell.labels) < 60
    figure = estimate.plot()
    assert isinstance(figure, Figure)
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert {text.get_text() for text in figure.axes[0].texts} == set(map(str, range(156)))
    assert min(text.get_fontsize() for text in figure.axes[0].texts) >= 8
    estimate.save_report(str(tmp_path / "route.html"))
    page = Shown((tmp_path / "route.html").read_text(encoding="utf-8"))
    assert "Loss is -ln(success)" in page.text
    assert f"{fez.properties().last_update_date:%Y-%m-%d}" in page.text
    assert all(f"{estimate.parts[cause]:.3f}" in page.text for cause in estimate.parts)


@pytest.mark.filterwarnings("ignore:Quell")
@pytest.mark.parametrize(
    ("errors", "rows", "marks"),
    [
        ({}, [], set()),
        ({(3, 4): 1}, [], {"cross marks"}),
        ({(0, 1): 1}, [], {"solid black"}),
        ({}, [((2, 3), 4, 0.1)], {"grey arrow"}),
        ({}, [((0, 1), 2, 0.1)], {"red arrow"}),
        ({(3, 4): 1}, [((3, 4), 2, 0.1)], {"cross marks"}),
    ],
)
def test_a_caption_describes_only_what_is_drawn(tmp_path, errors, rows, marks):
    device = support.target(5, {(q, q + 1): 0.01 for q in range(4)} | errors)
    circuit = pair(0, 1)
    circuit.x(2)
    estimate = quell.estimate(circuit, device, quell.CrosstalkTable.from_added_errors(rows))
    estimate.save_report(tmp_path / "r.html")
    text = Shown((tmp_path / "r.html").read_text(encoding="utf-8")).text
    assert {
        m for m in ("cross marks", "solid black", "grey arrow", "red arrow") if m in text
    } == marks


def test_an_empty_circuit_can_be_shown_and_a_misleading_name_is_a_warning(tmp_path):
    estimate = quell.estimate(QuantumCircuit(1), support.line(2))
    assert "100.0%" in Shown(estimate._repr_html_()).text
    with pytest.warns(UserWarning, match=r"will hold HTML, though its name ends in \.pdf"):
        estimate.save_report(tmp_path / "r.pdf")
    assert "in use" not in Shown((tmp_path / "r.pdf").read_text(encoding="utf-8")).text


def test_a_schedules_couplers_carry_their_batch_numbers():
    schedule = quell.schedule_experiments(CouplingMap.from_grid(5, 5))
    assert repr(schedule).startswith(f"ExperimentSchedule({len(schedule.batches)} batches for")
    texts = {tuple(text.get_position()): text.get_text() for text in schedule.plot().axes[0].texts}
    for number, batch in enumerate(schedule.batches, 1):
        for a, b in batch:
            assert texts[(a % 5 + b % 5) / 2, (a // 5 + b // 5) / 2] == str(number)
    cell = Shown(schedule._repr_html_())
    assert {"table", "img"} <= cell.tags
    assert "Dotted" not in cell.text
    rebuilt = quell.ExperimentSchedule(schedule.batches, schedule.spectators, 1, False)
    assert len(rebuilt.plot().axes[0].texts) == 25 + 40
    assert "0 batches" in quell.ExperimentSchedule([], {}, 0, True)._repr_html_()


def test_a_table_is_drawn_with_or_without_its_chip(fez):
    table = quell.CrosstalkTable.from_err([((22, 23), 24, 3.0), ((140, 141), 142, 9.0)])
    assert repr(table) == "CrosstalkTable(2 rows)"
    cell = Shown(table._repr_html_())
    assert "ERR is the error rate ratio" in cell.text
    assert cell.text.index("140-141") < cell.text.index("22-23")
    assert set(filter(str.isdigit, cell.labels)) == {"22", "23", "24", "140", "141", "142"}
    assert "155" in {text.get_text() for text in table.plot(fez).axes[0].texts}
    with pytest.raises(quell.QuellError, match="does not fit a chip of 5 qubits"):
        table.plot(support.line(5))
    assert "img" not in Shown(quell.CrosstalkTable()._repr_html_()).tags


def test_names_stay_text(tmp_path):
    backend = fake_provider.FakeManilaV2()
    backend.name = AWKWARD
    ranking = quell.rank_backends(pair(0, 1), [backend, fake_provider.FakeLimaV2()], 1)
    (estimate,) = (place.estimate for place in ranking if place.backend is backend)
    estimate.save_report(tmp_path / "r.html")
    table = replace(quell.CrosstalkTable(), device=ChipStamp.of(AWKWARD, backend.target))
    report = (tmp_path / "r.html").read_text(encoding="utf-8")
    for html in (report, estimate._repr_html_(), ranking._repr_html_(), table._repr_html_()):
        assert AWKWARD_AS_SHOWN in Shown(html).text
        assert "<b x" not in html
    for result in (estimate, ranking):
        assert AWKWARD_AS_SHOWN in Shown(result._repr_html_()).labels
        assert result.plot()._repr_png_().startswith(b"\x89PNG")
    assert AWKWARD_AS_SHOWN in repr(ranking)
    assert AWKWARD_AS_SHOWN in repr(table)


def test_the_legend_shows_the_couplers_widths_at_their_true_size():
    circuit = QuantumCircuit(3)
    for first in (0, 1, 1, 1, 1, 1):
        circuit.cx(first, first + 1)
    figure = quell.estimate(circuit, support.line(3)).plot()
    legend = figure.legends[-1]
    assert [text.get_text() for text in legend.get_texts()] == ["1 gate", "3 gates", "5 gates"]
    thin, middling, thick = (line.get_linewidth() for line in legend.get_lines())
    drawn = [lines.get_linewidth()[0] for lines in figure.axes[0].collections]
    assert thin < middling < thick
    assert all(pytest.approx(width) in drawn for width in (thin, thick))


@pytest.mark.parametrize(
    ("options", "sentence", "labels"),
    [
        ({}, "Static ZZ is not counted, so drift is left out.", set()),
        ({"detuning": 1e4}, "so drift is from detuning alone.", {"drift"}),
        ({"zz": {(0, 1): 99e3}}, "for 1 coupler of median size 99.0 kHz.", {"drift"}),
        ({"zz": {(0, 1): -1e5}}, "Static ZZ is counted", {"drift", "strong ZZ"}),
    ],
)
def test_reports_say_whether_zz_was_counted_and_mark_what_is_strong(
    tmp_path, options, sentence, labels
):
    circuit = QuantumCircuit(2)
    circuit.sx([0, 1])
    circuit.delay(2000)
    circuit.sx([0, 1])
    estimate = quell.estimate(circuit, support.line(3), **options)
    estimate.save_report(tmp_path / "report.html")
    page = Shown((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert sentence in page.text
    assert sentence in Shown(estimate._repr_html_()).text
    assert {"drift", "strong ZZ"} & set(page.labels) == labels
