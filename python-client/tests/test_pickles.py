"""Results that were pickled, by this release or an earlier one, keep their values and methods."""

import pickle
from pathlib import Path

import pytest

import qiskit_quell as quell

STORED = Path(__file__).parent / "stored" / "results-0.1.0.pickle"


@pytest.mark.parametrize(
    ("index", "kind", "shown"),
    [
        (0, quell.Estimate, "Loss by cause"),
        (1, quell.CrosstalkTable, "1 pair of coupler and spectator"),
        (2, quell.ExperimentSchedule, "2 batches"),
    ],
)
def test_a_pickled_result_opens_and_shows_itself(index, kind, shown):
    stored = pickle.loads(STORED.read_bytes())[index]
    again = pickle.loads(pickle.dumps(stored))
    assert type(stored) is type(again) is kind
    assert again == stored
    assert shown in again._repr_html_()
