"""Characterizing through the runtime's own IBMBackend and SamplerV2."""

import copy
import json
import re
import shlex
import shutil
import warnings
from pathlib import Path

import pytest
import requests
from qiskit.primitives import StatevectorSampler
from qiskit_ibm_runtime import Batch, QiskitRuntimeService, SamplerV2, Session, fake_provider
from qiskit_ibm_runtime.fake_provider import FakeManilaV2

import qiskit_quell as quell
from ibm_cloud import INSTANCE, OTHER_INSTANCE, Cloud
from qiskit_quell._cli.main import main

# On Manila's line of five qubits: four batches of one coupler, and 96 circuits in 8 jobs.
SMALL = {"lengths": (1, 3, 10), "samples": 4, "shots": 200}
COMMAND = shlex.split("characterize --device ibm_manila --lengths 1 3 10 --samples 4 --shots 200")
CIRCUITS, JOBS = 96, 8
PLANTED = quell.CrosstalkTable.from_added_errors([((0, 1), 2, 0.1)])
STORED = Path(__file__).with_name("stored")

pytestmark = pytest.mark.filterwarnings("ignore:.*fits failed", "ignore::DeprecationWarning")


@pytest.fixture
def cloud(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    return Cloud(FakeManilaV2(), monkeypatch, tmp_path, PLANTED, max_experiments=12)


def manila():
    return QiskitRuntimeService().backend("ibm_manila")


def characterize(**options):
    return quell.characterize(manila(), **SMALL | options)


def assert_found(table):
    row = table.rows[0]
    assert (row.coupler, row.spectator) == ((0, 1), 2)
    assert row.added_error == pytest.approx(0.1, rel=0.3)


def assert_each_ran_once(cloud):
    assert len(cloud.ran()) == len(set(cloud.ran())) == CIRCUITS


def once_accepted(cloud, count, action):
    cloud.after_accepting = lambda job: action(job) if len(cloud.jobs) == count else None


def raising(error):
    def action(_):
        raise error

    return action


def interrupt_after(cloud, count):
    once_accepted(cloud, count, raising(KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt):
        characterize()


def unmeasured(table):
    return {m.label: m.reason for m in table.measurements if "not measured" in (m.reason or "")}


def seconds_in(text):
    return int(re.search(r"about (\d+) s", text)[1])


def test_the_command_states_the_cost_and_paces_its_jobs(cloud, capsys):
    assert main([*COMMAND, "--dry-run"]) == 0
    preview = capsys.readouterr().out
    assert f"{CIRCUITS} circuits of 200 shots (19200 in all) in {JOBS} jobs" in preview
    said_before_sending = []
    once_accepted(cloud, 1, lambda _: said_before_sending.append(capsys.readouterr().err))
    assert main([*COMMAND, "--report", "r.html"]) == 0
    assert (len(cloud.posted_at), cloud.refusals) == (JOBS, 0)
    assert cloud.posted_at[4] == 0 < cloud.posted_at[5] < 65
    assert_each_ran_once(cloud)
    assert_found(quell.CrosstalkTable.load("crosstalk.json"))
    assert {"wrote crosstalk.json", "wrote r.html"} <= {*capsys.readouterr().err.splitlines()}

    backend = manila()
    pause = backend.default_rep_delay + backend.target["reset"][0,].duration
    circuits = [circuit for job in cloud.jobs.values() for circuit in job.circuits]
    billed = 2 * JOBS + 200 * sum(pause + c.estimate_duration(backend.target) for c in circuits)
    assert seconds_in(preview) == seconds_in(said_before_sending[0]) == round(billed)


def test_a_refused_job_is_sent_again_after_a_wait(cloud, capsys):
    cloud.others_sent_at = [0, 0, 0]
    assert_found(characterize())
    assert cloud.refusals == 1
    assert "too many requests" in capsys.readouterr().err
    assert_each_ran_once(cloud)


def test_other_requests_may_be_refused_and_the_advised_wait_is_kept(cloud):
    backend, refused = manila(), {}
    assert backend.target

    def refuse_each_path_once(*request):
        if request[1] == "/backends":  # The runtime takes a refusal here for an empty list.
            return None
        if request not in refused:
            refused[request] = cloud.now
            return 429, "slow down", {"Retry-After": "200"}
        assert cloud.now >= refused[request] + 200 or request[1] in ("/instances/usage", "/jobs")
        return None

    cloud.before = refuse_each_path_once
    assert_found(quell.characterize(backend, couplers=[(0, 1)], **SMALL))
    assert {("POST", "/jobs"), ("GET", "/jobs/job1/results")} <= refused.keys()
    assert len(cloud.jobs) == 2


@pytest.mark.parametrize(("status", "tries"), [(400, 1), (401, 1), (403, 1), (500, 1), (429, 11)])
def test_nothing_more_is_sent_after_an_error_and_what_was_sent_is_saved(cloud, status, tries):
    refused = []

    def refuse_the_second(method, _):
        if method == "POST" and cloud.jobs:
            refused.append(method)
            return status, "not this one"
        return None

    cloud.before = refuse_the_second
    with pytest.raises(quell.QuellError, match=r"start job 1: .*not this one.*run again"):
        characterize()
    assert len(refused) == tries
    assert "counts" in Path("quell-ibm_manila.run/job-0000.json").read_text()


def test_nothing_more_is_sent_after_a_job_fails_and_a_resume_sends_the_rest(cloud):
    once_accepted(cloud, 3, lambda job: vars(job).update(status="FAILED", reason="invalid"))
    with pytest.raises(quell.QuellError, match=r"job2 gave no result: .*invalid"):
        characterize()
    assert len(cloud.jobs) == 3
    assert_found(characterize())
    assert_each_ran_once(cloud)


def test_a_job_whose_answer_was_lost_is_found_by_its_tag(cloud):
    once_accepted(cloud, 1, raising(requests.ConnectionError("the answer was lost")))
    backend = manila()
    sampler = SamplerV2(backend, options={"environment": {"job_tags": ["mine"]}})
    assert_found(quell.characterize(backend, couplers=[(0, 1)], sampler=sampler, **SMALL))
    assert [job.tags[0] for job in cloud.jobs.values()] == ["mine"] * 2
    assert sampler.options.environment.job_tags == ["mine"]


def test_a_job_that_arrived_twice_runs_once(cloud):
    def arrive_again(job):
        cloud.jobs["copy"] = copy.copy(job)
        cloud.jobs["copy"].id = "copy"

    once_accepted(cloud, 1, arrive_again)
    assert_found(characterize(couplers=[(0, 1)]))
    assert len(cloud.ran()) == 24


def test_a_resume_sends_and_prices_only_what_is_missing_or_cancelled(cloud, capsys):
    interrupt_after(cloud, 4)
    cloud.jobs["job1"].status = "CANCELLED"
    assert main([*COMMAND, "--run-dir", "quell-ibm_manila.run", "--dry-run"]) == 0
    assert "in 5 jobs" in capsys.readouterr().out
    cloud.before = lambda _, path: (404, "gone") if path == "/jobs/job2" else None
    with pytest.raises(quell.QuellError, match=r"if job2 is gone, delete job-0002\.json"):
        characterize()
    assert len(cloud.jobs) == 4
    cloud.before = lambda *_: None
    assert_found(characterize())
    assert_each_ran_once(cloud)


def test_a_resume_goes_on_without_a_qubit_and_keeps_what_was_measured_with_it(cloud):
    cloud.queue_seconds = 0
    interrupt_after(cloud, 3)
    assert len(cloud.ran()) == 36
    plan = json.loads(Path("quell-ibm_manila.run/plan.json").read_text())
    driven = [batch["lanes"][0]["driven"] for batch in plan["batches"]]
    assert driven == [[0, 1], [1, 2], [2, 3], [3, 4]]
    cloud.take_out(1)
    with pytest.warns(UserWarning, match="3 pairs left out"):
        table = characterize()
    assert_found(table)
    reason = "not measured: qubit 1 went out of service"
    assert unmeasured(table) == dict.fromkeys(["1-2 → 0", "1-2 → 3", "2-3 → 1"], reason)
    assert len(cloud.ran()) == len(set(cloud.ran())) == CIRCUITS - 12
    assert len(cloud.jobs) == JOBS - 1, "no job used the qubit and failed"
    with pytest.warns(UserWarning, match="finished run|left out"):
        assert characterize() == table


@pytest.mark.parametrize(
    ("part", "lost"),
    [((4,), {"2-3 → 4", "3-4 → 2"}), ((2, 3), {"2-3 → 1", "2-3 → 4"})],
    ids=["qubit", "coupler"],
)
def test_a_part_that_fails_while_its_jobs_are_queued_is_left_out(cloud, capsys, part, lost):
    once_accepted(cloud, JOBS, lambda _: cloud.take_out(*part))
    assert main([*COMMAND, "--report", "r.html"]) == 0
    assert "2 not measured" in capsys.readouterr().out
    table = quell.CrosstalkTable.load("crosstalk.json")
    assert_found(table)
    assert unmeasured(table).keys() == lost
    assert len(cloud.ran()) == len(set(cloud.ran())) == CIRCUITS - 24


def test_the_other_experiments_lose_only_the_pairs_that_need_the_coupler(cloud):
    cloud.configuration["max_experiments"] = 300
    stale = manila()
    assert stale.target
    cloud.take_out(2, 3)
    options = SMALL | {"lengths": (1, 2, 3), "couplers": [(0, 1), (2, 3)]}
    with pytest.warns(UserWarning, match="left out"):
        table = quell.characterize(stale, also=["sq-cx", "cx-cx", "sq-sq"], **options)
    for m in table.measurements:
        needs_it = (2, 3) in (m.driven, m.spectator)
        assert ("not measured" in (m.reason or "")) == needs_it, (m.experiment, m.label)
    assert {m.experiment for m in table.measurements if m.alone} == {"cxrb", "sq-cx", "sq-sq"}
    assert {job.status for job in cloud.jobs.values()} == {"COMPLETED"}


def test_a_dead_coupler_is_not_driven_and_keeps_its_earlier_result(cloud):
    first = characterize(couplers=[(0, 1)], run_dir="first")
    stale = manila()
    assert stale.target
    for gate in cloud.properties["gates"]:
        if gate["qubits"] in ([0, 1], [1, 0]):
            gate["parameters"][0] |= {"name": "gate_error", "value": 1}
    with pytest.warns(UserWarning, match="coupler 0-1 went out of service"):
        second = quell.characterize(stale, couplers=[(0, 1)], previous=first, **SMALL)
    assert len(cloud.jobs) == 2
    assert (second.rows, second.measurements) == (first.rows, first.measurements)


def runtime_samplers():
    try:
        from qiskit_ibm_runtime.server_side import Sampler
    except ImportError:  # Before 0.50, that is SamplerV2.
        return [SamplerV2]
    return [SamplerV2, Sampler]


@pytest.mark.parametrize("kind", runtime_samplers(), ids=lambda kind: kind.__module__)
def test_a_sampler_that_would_spoil_the_experiment_is_refused(cloud, kind):
    backend = manila()
    for group, name, value in [
        ("dynamical_decoupling", "enable", True),
        ("twirling", "enable_gates", True),
        ("twirling", "enable_measure", True),
        ("execution", "init_qubits", False),
        ("execution", "meas_type", "kerneled"),
    ]:
        with pytest.raises(quell.QuellError, match=f"{group}.{name} is {value!r}"):
            quell.characterize(backend, sampler=kind(backend, options={group: {name: value}}))
    for chip, sampler, message in [
        (FakeManilaV2(), kind(backend), "runs on ibm_manila, but the backend is fake_manila"),
        (backend, kind(FakeManilaV2()), "runs on fake_manila, but the backend is ibm_manila"),
        (backend, StatevectorSampler(), "needs a SamplerV2 of qiskit_ibm_runtime"),
        (backend, backend, "must be a SamplerV2"),
    ]:
        with pytest.raises(quell.QuellError, match=message):
            quell.characterize(chip, sampler=sampler)
    assert not cloud.posted_at
    assert not list(Path().glob("*.run"))
    assert_found(quell.characterize(backend, couplers=[(0, 1)], sampler=kind(backend), **SMALL))


def test_the_samplers_delay_and_time_limit_and_the_allowance_count(cloud, capsys):
    cloud.usage = {"usage_limit_seconds": 600, "usage_consumed_seconds": 595}
    backend = manila()
    sampler = SamplerV2(backend, options={"execution": {"rep_delay": 5e-4}})
    sampler.options.max_execution_time = 1
    with pytest.warns(UserWarning, match="needs about 10 s, and your IBM instance has 5 s left"):
        quell.characterize(backend, couplers=[(0, 1)], sampler=sampler, **SMALL)
    assert "0.5 ms between shots" in capsys.readouterr().err
    assert [len(job.circuits) for job in cloud.jobs.values()] == [6] * 4


ONE_COUPLER = SMALL | {"couplers": [(0, 1)]}


@pytest.mark.parametrize("default", ["own", "lab"])
def test_a_resume_finds_its_jobs_whichever_instance_is_active(cloud, default):
    """One job is known by its id, and the other only by its tag."""
    once_accepted(cloud, 2, raising(KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt):
        quell.characterize(
            QiskitRuntimeService(instance="lab").backend("ibm_manila"), **ONE_COUPLER
        )
    service = QiskitRuntimeService(instance=default)
    backend = service.backend("ibm_manila")
    service.backend("ibm_manila", "own")
    assert_found(quell.characterize(backend, **ONE_COUPLER))
    assert [job.instance for job in cloud.jobs.values()] == [OTHER_INSTANCE] * 2


def test_a_job_is_not_sent_again_while_an_instance_that_may_have_it_is_silent(cloud):
    cloud.before = lambda method, _: (400, "not now") if method == "POST" else None
    with pytest.raises(quell.QuellError, match="not now"):
        characterize(couplers=[(0, 1)])
    cloud.before = lambda *_: None
    cloud.other_refuses_with = 500
    with pytest.raises(quell.QuellError, match=r"cannot find job 0.*tagged .* delete job-0000"):
        characterize(couplers=[(0, 1)])
    assert not cloud.jobs
    cloud.other_refuses_with = 403
    assert_found(characterize(couplers=[(0, 1)]))


@pytest.mark.parametrize("in_a_batch", [False, True])
@pytest.mark.parametrize("kind", runtime_samplers(), ids=lambda kind: kind.__module__)
def test_the_instance_that_is_named_and_checked_is_the_one_that_pays(
    cloud, capsys, kind, in_a_batch
):
    cloud.usage = {"usage_limit_seconds": 600, "usage_consumed_seconds": 598}
    cloud.other_usage = {"usage_limit_seconds": 600, "usage_consumed_seconds": 599}
    service = QiskitRuntimeService()
    in_lab = service.backend("ibm_manila", "lab")
    sampler = kind(Batch(in_lab) if in_a_batch else in_lab)
    once_accepted(cloud, 1, raising(requests.ConnectionError("the answer was lost")))
    with warnings.catch_warnings(record=True) as caught:
        quell.characterize(service.backend("ibm_manila", "own"), sampler=sampler, **ONE_COUPLER)
    said = " ".join([capsys.readouterr().err, *(str(one.message) for one in caught)])
    first, second = (job.instance for job in cloud.jobs.values())
    assert first == second
    name, left = {INSTANCE: ("own", 2), OTHER_INSTANCE: ("lab", 1)}[first]
    assert f"billed instance: {name} (" in said
    assert f"has {left} s left" in said
    assert ("the backend is from lab" in said) == (name == "own")


def test_the_command_takes_an_instance_and_names_the_one_that_pays(cloud, capsys):
    assert main([*COMMAND, "--dry-run"]) == 0
    assert "billed instance: own (open plan)" in capsys.readouterr().out
    assert main([*COMMAND, "--couplers", "0-1", "--instance", "lab"]) == 0
    assert "billed instance: lab (flex plan)" in capsys.readouterr().err
    assert [job.instance for job in cloud.jobs.values()] == [OTHER_INSTANCE] * 2
    assert main([*COMMAND, "--dry-run", "--instance", "nobodys"]) == 1
    assert "nobodys" in capsys.readouterr().err
    assert main(["schedule", "--device", "manila", "--instance", "lab"]) == 0
    assert "--instance is ignored" in capsys.readouterr().err


def test_routing_asks_the_named_instance_for_each_device(cloud, capsys):
    Path("a.qasm").write_text("qreg q[2]; CX q[0],q[1];")
    command = ["route", "a.qasm", "--device", "lima", "--device", "ibm_manila", "--instance"]
    assert main([*command, "lab"]) == 0
    assert "lima is not from an IBM account" in capsys.readouterr().err
    assert main([*command, "nobodys"]) == 1
    assert "nobodys" in capsys.readouterr().err


def test_an_allowance_in_resource_units_is_stated(cloud, capsys):
    cloud.usage = {"usage_limit_ru": 10, "usage_consumed_ru": 7.5}
    if "usage_remaining_ru" not in QiskitRuntimeService().usage():
        pytest.skip("this runtime knows no resource units")
    assert main([*COMMAND, "--dry-run"]) == 0
    said = capsys.readouterr()
    assert "which has 2.5 resource units left" in said.out
    assert "will wait" not in said.err
    cloud.usage["usage_consumed_ru"] = 10
    assert main([*COMMAND, "--dry-run"]) == 0
    assert "no resource units left" in capsys.readouterr().err


@pytest.mark.parametrize("mode", [Session, Batch])
def test_a_session_but_no_batch_is_warned_of_before_anything_is_sent(cloud, mode):
    backend = manila()
    sampler = SamplerV2(mode(backend))
    once_accepted(cloud, 1, raising(KeyboardInterrupt))
    with warnings.catch_warnings(record=True) as said, pytest.raises(KeyboardInterrupt):
        quell.characterize(backend, sampler=sampler, **ONE_COUPLER)
    assert any("is in a Session" in str(one.message) for one in said) == (mode is Session)


def dry_run(capsys, *flags):
    assert main(["characterize", "--dry-run", *flags]) == 0
    output = capsys.readouterr().out
    return int(re.search(r"in (\d+) jobs", output)[1]), seconds_in(output)


@pytest.mark.parametrize(
    ("name", "jobs", "seconds"), [("fez", 4, 51), ("miami", 24, 1830)], ids=["fez", "miami"]
)
def test_the_default_plan_costs_the_same_on_a_snapshot_and_an_account(
    monkeypatch, tmp_path, capsys, name, jobs, seconds
):
    if (snapshot := getattr(fake_provider, f"Fake{name.title()}", None)) is None:
        pytest.skip("this runtime has no such snapshot")
    monkeypatch.chdir(tmp_path)
    cloud = Cloud(snapshot(), monkeypatch, tmp_path)
    live = dry_run(capsys, "--backend", cloud.name)
    assert live == dry_run(capsys, "--device", name) == (jobs, pytest.approx(seconds, abs=5))


def test_many_shots_are_cut_to_ibms_limits_on_executions_and_time(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    cloud = Cloud(FakeManilaV2(), monkeypatch, tmp_path, max_experiments=10**6)
    flags = "--device", "ibm_manila", "--shots", "100000"
    cloud.configuration["max_shots"] = 100_000
    assert dry_run(capsys, *flags)[0] == 5, "432 circuits, and 100 in ten million executions"
    cloud.configuration["default_rep_delay"] = 4000
    jobs, seconds = dry_run(capsys, *flags)
    assert 3000 < seconds / jobs < 3600


@pytest.mark.filterwarnings("ignore:.*finished run")
def test_an_unfinished_run_of_the_first_release_keeps_its_jobs(cloud):
    """It has counts, a job that is still queued, one known only by its tag, and refused ones."""
    folder = shutil.copytree(STORED / "unfinished-run-1", "old")
    records = [json.loads(file.read_text()) for file in sorted(Path(folder).glob("job-*"))]
    # The service's side of that run: the same circuits, under its ids and tags.
    interrupt_after(cloud, 3)
    assert [job.id for job in cloud.jobs.values()] == ["job0", "job1", "job2"]
    for job, record in zip(cloud.jobs.values(), records, strict=False):
        job.tags = [record["tag"]]
    cloud.configuration["max_experiments"] = 300
    table = characterize(run_dir=folder)
    assert_found(table)
    assert_each_ran_once(cloud)
    assert [job.tags for job in cloud.jobs.values()] == [[record["tag"]] for record in records]
    assert characterize(run_dir=folder) == table
