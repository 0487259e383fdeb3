"""A characterization's jobs: limits, saved counts, and resuming."""

import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from qiskit.primitives import BackendSamplerV2

import qiskit_quell as quell
import support

SMALL = {"lengths": (1, 3, 10), "samples": 4, "shots": 100, "progress": False}
CIRCUITS = 2 * 3 * 4 * 2


class Limited(support.Recording):
    max_circuits = 10
    jobs_left = float("inf")

    def __init__(self):
        table = quell.CrosstalkTable.from_added_errors([((0, 1), 2, 0.1)])
        super().__init__(support.line(3), table, name="three", seed=0)

    def run(self, run_input, **options):
        if not self.jobs_left:
            raise KeyboardInterrupt
        self.jobs_left -= 1
        return super().run(run_input, **options)


class Queue:
    """Stands in for IBM's job service, which tests cannot reach. Jobs outlive the run in it."""

    def __init__(self, backend):
        backend.service = self
        self.sampler = BackendSamplerV2(backend=backend)
        self.options = SimpleNamespace(environment=SimpleNamespace(job_tags=["mine"]))
        self.accepted = []
        self.drop_after = self.interrupt_after = None

    def run(self, circuits, shots):
        job = self.sampler.run(circuits, shots=shots)
        job.result()
        self.accepted.append((self.options.environment.job_tags, job))
        if len(self.accepted) == self.drop_after:
            raise ConnectionError("the answer was lost")
        if len(self.accepted) == self.interrupt_after:
            raise KeyboardInterrupt
        return job

    def job(self, job_id):
        return next(job for _, job in self.accepted if job.job_id() == job_id)

    def jobs(self, job_tags):
        return [job for tags, job in self.accepted if set(job_tags) <= set(tags)]


def assert_found(table):
    assert (table.rows[0].coupler, table.rows[0].added_error) == (
        (0, 1),
        pytest.approx(0.1, rel=0.3),
    )


def test_jobs_keep_to_the_backends_limits():
    chip = Limited()
    chip.max_shots = 40
    assert_found(quell.characterize(chip, **SMALL))
    assert {size for size, _ in chip.jobs} <= {4, 10}
    assert {shots for _, shots in chip.jobs} == {34}
    assert len(chip.circuits) == 3 * CIRCUITS


def test_an_interrupted_run_goes_on_where_it_stopped(tmp_path):
    first, second, third = Limited(), Limited(), Limited()
    first.jobs_left = 2
    with pytest.raises(KeyboardInterrupt):
        quell.characterize(first, run_dir=tmp_path, **SMALL)
    table = quell.characterize(second, run_dir=tmp_path, **SMALL)
    assert_found(table)
    names = [circuit.name for circuit in first.circuits + second.circuits]
    assert len(first.circuits) == 20
    assert len(names) == len(set(names)) == CIRCUITS
    with pytest.warns(UserWarning, match="finished run"):
        assert quell.characterize(third, run_dir=tmp_path, **SMALL) == table
    assert not third.circuits
    with pytest.raises(quell.QuellError, match="differs in its shots"):
        quell.characterize(third, run_dir=tmp_path, **SMALL | {"shots": 5})


def test_a_job_whose_id_never_arrived_is_found_by_its_tag(tmp_path):
    chip = Limited()
    queue = Queue(chip)
    queue.drop_after = 3
    with pytest.raises(quell.QuellError, match="the answer was lost; run again"):
        quell.characterize(chip, sampler=queue, run_dir=tmp_path, **SMALL)
    assert_found(quell.characterize(chip, sampler=queue, run_dir=tmp_path, **SMALL))
    assert len(chip.circuits) == CIRCUITS
    assert queue.options.environment.job_tags == ["mine"]


def test_only_a_job_that_failed_is_sent_again(tmp_path):
    chip = Limited()
    queue = Queue(chip)
    queue.interrupt_after = 5
    with pytest.raises(KeyboardInterrupt):
        quell.characterize(chip, sampler=queue, run_dir=tmp_path, **SMALL)
    (_, cancelled), (_, slow) = queue.accepted[1:3]
    cancelled.status = lambda: "CANCELLED"
    slow.status = lambda: "RUNNING"
    slow.result = lambda: 1 / 0
    with pytest.raises(quell.QuellError, match=f"job {slow.job_id()} gave no result"):
        quell.characterize(chip, sampler=queue, run_dir=tmp_path, **SMALL)
    saved = ["counts" in file.read_text() for file in sorted(tmp_path.glob("job-*"))]
    assert saved == [True, True, False, True, True]
    del slow.result
    assert_found(quell.characterize(chip, sampler=queue, run_dir=tmp_path, **SMALL))
    assert len(queue.accepted) == 6


def test_two_runs_cannot_share_a_folder(tmp_path):
    class Intruding(Limited):
        def run(self, run_input, **options):
            return quell.characterize(Limited(), run_dir=tmp_path, **SMALL)

    with pytest.raises(quell.QuellError, match="another Quell process"):
        quell.characterize(Intruding(), run_dir=tmp_path, **SMALL)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("plan.json", '"version": 1', '"version": 2', "reads version 1"),
        ("plan.json", '"repeats": 1', '"repeats": "x"', "repeats"),
        ("job-0001.json", '"counts": [', '"counts": [{"1": 1},', "do not fit the plan"),
        ("job-0001.json", "]", "", "not JSON"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*finished run")
def test_a_damaged_run_is_named(tmp_path, file, old, new, message):
    quell.characterize(Limited(), run_dir=tmp_path, **SMALL)
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    with pytest.raises(quell.QuellError, match=message):
        quell.characterize(Limited(), run_dir=tmp_path, **SMALL)


@pytest.mark.filterwarnings("ignore:.*finished run")
def test_files_of_version_1_still_open(tmp_path):
    stored = Path(__file__).with_name("stored")
    table = quell.CrosstalkTable.load(stored / "crosstalk-1.json")
    assert_found(table)
    chip = Limited()
    again = quell.characterize(
        chip, run_dir=shutil.copytree(stored / "run-1", tmp_path / "run"), **SMALL
    )
    assert not chip.circuits
    assert (again.date, again.device) == (table.date, table.device)
    assert again.rows[0].added_error == pytest.approx(table.rows[0].added_error, rel=0.01)
