"""Reading static ZZ."""

import json

import pytest
from openpyxl import Workbook

import qiskit_quell as quell
from qiskit_quell._files.zz import read_zz
from sample_files import with_warnings, written

EXPECTED = {(0, 1): 52300.0, (1, 12): -4100.0}


def stored(*rows):
    return json.dumps({"format": "quell-zz", "version": 1, "rows": rows})


@pytest.mark.parametrize(
    "text",
    [
        "coupler,ZZ (kHz)\n0_1,52.3\n12_1,-4.1\n",
        "first,second,zz_hz\n0,1,52300\n1,12,-4100\n1,0,5.23e4\n",
        "Our chip\n\nQubit 1;Qubit 2;Static ZZ [MHz]\nQ0;Q1;0,0523\nQ1;Q12;\u22120,0041\n",
        'pair\tZZ / GHz\n"(0, 1)"\t5.23e-5\n1-12\t-4.1E-06\n',
        'q0,q1,ZZ in Hz\n0,1,"52,300.0"\n1,12,"-4,100.0"\n0,1,\n',
        stored(
            {"qubits": [1, 0], "hz": 52300, "hz_std": 80},
            {"qubits": [1], "hz": 900},
            {"qubits": [1, 12], "hz": -4100},
        ),
    ],
    ids=range(6),
)
def test_every_spelling_gives_the_same_hertz(tmp_path, text):
    assert with_warnings(read_zz, written(tmp_path, "zz.txt", text)) == (EXPECTED, [])


def test_a_workbook(tmp_path):
    book = Workbook()
    for row in [("control", "target", "ZZ (kHz)"), (0, 1, 52.3), (12, 1, -4.1)]:
        book.active.append(row)
    book.save(tmp_path / "zz.xlsx")
    assert read_zz(tmp_path / "zz.xlsx") == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("coupler,ZZ (kHz)\n0_1,5\n1_0,6", "line 3: coupler 0-1 has 6000 Hz here, but 5000 Hz"),
        ("coupler,ZZ (kHz)\n0_1,NaN", "line 2.* no finite frequency for coupler 0-1"),
        ("coupler,ZZ (kHz)\n0_1,-inf", "no finite frequency for coupler 0-1"),
        ("coupler,ZZ (kHz)\n0_1,1e307", "no finite frequency for coupler 0-1"),
        ("coupler,ZZ (kHz)\n0_1,5%", "no finite frequency"),
        ("coupler,ZZ (kHz)\n0_1,5 MHz", "'5 MHz' is not a number"),
        ('coupler,ZZ (Hz)\n0_1,"-4,100"', "a decimal mark or a thousands mark"),
        ("coupler,ZZ (kHz)\n1_1,5", "joins a qubit to itself"),
        ("coupler,ZZ\n0_1,5", "'ZZ' needs its unit"),
        ("coupler,ZZ (kHz),zz_hz\n0_1,5,5000", "both .* give the ZZ"),
        ("coupler,ZZ (rad/s)\n0_1,5", "found no header row"),
        ("copler,ZZ (kHz)\n0_1,5", "'copler' may mean 'coupler'"),
        (stored({"qubits": [0, 1], "hz": float("nan")}), "no finite frequency for coupler 0-1"),
        (stored({"qubits": [0, 1], "hz": True}), r"rows\[0\]: hz True is not a number"),
        (stored({"qubits": [0, 1, 2], "hz": 5}), "one or two qubits"),
        (stored({"qubits": [-1], "hz": 5}), "-1 is not a qubit's number"),
        (stored({"qubits": [0], "hz": 5}, {"qubits": [0], "hz": 6}), "qubit 0 has 6 Hz here"),
        ('{"format": "quell-crosstalk", "version": 1}', "not a table of ZZ"),
    ],
)
def test_what_is_refused(tmp_path, text, message):
    with pytest.raises(quell.QuellError, match=message):
        read_zz(written(tmp_path, "zz.txt", text))


@pytest.mark.parametrize(
    ("text", "expected", "doubt"),
    [
        ("coupler,ZZ (kHz)\n0_1,5\n1_2,n/a", {(0, 1): 5e3}, "no ZZ for coupler 1-2"),
        ("coupler,ZZ (kHz),note\n0_1,5,new", {(0, 1): 5e3}, "ignoring the column 'note'"),
        ("coupler,ZZ (Hz)\n0_1,5e-5", {(0, 1): 5e-5}, "its unit may be wrong"),
        ("coupler,ZZ (MHz)\n0_1,5000", {(0, 1): 5e9}, "its unit may be wrong"),
        ("coupler,ZZ (kHz)\n", {}, "it has no couplers"),
        (stored({"qubits": [0, 1], "khz": 5}), {}, "'khz', which may mean 'hz'"),
    ],
)
def test_what_is_warned_of(tmp_path, text, expected, doubt):
    found, (said,) = with_warnings(read_zz, written(tmp_path, "zz.txt", text))
    assert found == expected
    assert doubt in said
