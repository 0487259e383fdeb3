"""IBM's REST service in memory, with its limits, under the runtime's own client.

Only the HTTP transport and the login are replaced. Time is counted and never waited for.
"""

import json
import re
import socket
from collections import Counter
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import parse_qs, urlparse

import numpy as np
import requests
from qiskit.primitives import BackendSamplerV2
from qiskit_ibm_runtime import RuntimeDecoder, RuntimeEncoder, runtime_job_v2
from qiskit_ibm_runtime.accounts import account, management
from qiskit_ibm_runtime.api.auth import CloudAuth

import qiskit_quell as quell
from qiskit_quell._characterize import ibm_service

INSTANCE = "crn:v1:bluemix:public:quantum-computing:us-east:a/account:instance::"
OTHER_INSTANCE = INSTANCE.replace(":instance:", ":other:")
ACCOUNT = {
    "QISKIT_IBM_TOKEN": "none",
    "QISKIT_IBM_CHANNEL": "ibm_quantum_platform",
    "QISKIT_IBM_INSTANCE": INSTANCE,
    "QISKIT_IBM_URL": "https://cloud.invalid",
    "IAM_URL": "https://login.invalid",
    "USAGE_DATA_OPT_OUT": "True",
}
CONTROL_STEPS = {"rz": 1, "delay": 1, "sx": 2, "x": 2, "cx": 5, "cz": 5, "ecr": 5, "measure": 10}


@dataclass
class Job:
    id: str
    tags: list
    program: str
    circuits: list
    shots: int
    echo: dict
    sent_at: float
    instance: str
    status: str = "QUEUED"
    reason: str = ""


class Cloud:
    """Serves a snapshot, such as FakeFez(), as ibm_fez."""

    def __init__(self, snapshot, monkeypatch, home, crosstalk=None, **configuration):
        self.name = snapshot.name.replace("fake", "ibm")
        folder = Path(snapshot.dirname)
        self.configuration = json.loads((folder / snapshot.conf_filename).read_text())
        self.configuration |= {"backend_name": self.name, **configuration}
        self.properties = json.loads((folder / snapshot.props_filename).read_text())
        self.chip = quell.SimulatedChip(snapshot, crosstalk, seed=0)
        self.now = 0.0
        self.queue_seconds = 1000
        self.jobs = {}
        self.posted_at = []
        """Every try to send a job."""
        self.others_sent_at = []
        """Jobs of the account's other programs."""
        self.refusals = 0
        self.usage = {}
        self.other_usage = {}
        self.other_refuses_with = None
        """A status for every request to the other instance."""
        self.faulty = set()
        self.before = lambda method, path: None
        """May raise, or return a status and a body to answer with."""
        self.after_accepting = lambda job: None
        """Likewise."""
        self._install(monkeypatch, home)

    def _install(self, monkeypatch, home):
        def no_network(*arguments):
            raise AssertionError(f"a test tried to use the network: {arguments}")

        monkeypatch.setattr(socket.socket, "connect", no_network)
        monkeypatch.setattr(socket, "getaddrinfo", no_network)
        monkeypatch.setattr(requests.adapters.HTTPAdapter, "send", self._send)
        monkeypatch.setattr(CloudAuth, "get_headers", lambda auth: {"Service-CRN": auth.crn})
        instance = {
            "crn": INSTANCE,
            "name": "own",
            "plan": "open",
            "tags": [],
            "pricing_type": "free",
        }
        other = instance | {
            "crn": OTHER_INSTANCE,
            "name": "lab",
            "plan": "flex",
            "pricing_type": "paid",
        }
        accounts = getattr(account, "CloudAccount", account.Account)  # Older runtimes have both.
        monkeypatch.setattr(accounts, "list_instances", lambda _: [instance, other])
        monkeypatch.setattr(management, "_DEFAULT_ACCOUNT_CONFIG_JSON_FILE", str(home / ".account"))
        for name, value in ACCOUNT.items():
            monkeypatch.setenv(name, value)
        clock = SimpleNamespace(monotonic=lambda: self.now, sleep=self._pass)
        monkeypatch.setattr(ibm_service, "time", clock)
        polling = SimpleNamespace(time=lambda: self.now, sleep=lambda _: self._pass(500))
        monkeypatch.setattr(runtime_job_v2, "time", polling)

    def _pass(self, seconds):
        self.now += seconds

    def take_out(self, *qubits):
        """Marks a qubit or a coupler as faulty, in IBM's way."""
        self.faulty.add(frozenset(qubits))
        mark = {"date": "2025-01-01T00:00:00Z", "name": "operational", "unit": "", "value": 0}
        if len(qubits) == 1:
            self.properties["qubits"][qubits[0]].append(mark)
        for gate in self.properties["gates"]:
            if len(qubits) == 2 and {*gate["qubits"]} == {*qubits}:
                gate["parameters"].append(mark)

    def ran(self):
        """The names of the circuits that were billed."""
        done = [job for job in self.jobs.values() if self._status(job) == "COMPLETED"]
        return [circuit.name for job in done for circuit in job.circuits]

    def _send(self, request, **_):
        url = urlparse(request.url)
        path = url.path.removeprefix("/api/v1")
        status, body, *headers = self.before(request.method, path) or self._answer(
            request, path, parse_qs(url.query)
        )
        response = requests.Response()
        response.request, response.url = request, request.url
        response.status_code, response.reason = status, HTTPStatus(status).phrase
        response._content = (body if isinstance(body, str) else json.dumps(body)).encode()
        response.headers.update(*headers)
        return response

    def _answer(self, request, path, query):
        instance = request.headers["Service-CRN"]
        if instance == OTHER_INSTANCE and self.other_refuses_with:
            return self.other_refuses_with, "refused"
        visible = {name: job for name, job in self.jobs.items() if job.instance == instance}
        if (request.method, path) == ("POST", "/jobs"):
            return self._accept(request.body, instance)
        if path == "/jobs":
            jobs = [job for job in visible.values() if {*query.get("tags", ())} <= {*job.tags}]
            return 200, {"jobs": list(map(self._describe, jobs)), "count": len(jobs)}
        if match := re.fullmatch(r"/jobs/([^/]+)(.*)", path):
            if (job := visible.get(match[1])) is None:
                return 404, "no such job"
            if match[2] == "/cancel":
                job.status = "CANCELLED"
            return 200, self._results(job) if match[2] == "/results" else self._describe(job)
        chip = f"/backends/{self.name}"
        return 200, {
            "/backends": {"devices": [{"name": self.name}]},
            f"{chip}/configuration": self.configuration,
            f"{chip}/properties": self.properties,
            f"{chip}/status": {"state": True, "status": "active"},
            "/instances/usage": self.usage if instance == INSTANCE else self.other_usage,
            "/sessions": {"id": "session"},
            "/sessions/session": {"accepting_jobs": True},
        }[path]

    def _accept(self, body, instance):
        self.posted_at.append(self.now)
        sent_at = [*self.others_sent_at, *(job.sent_at for job in self.jobs.values())]
        if sum(time > self.now - 60 for time in sent_at) >= 5:
            self.refusals += 1
            return 429, {"errors": [{"message": "Too many requests"}]}
        payload = json.loads(body, cls=RuntimeDecoder)
        job = Job(
            f"job{len(self.jobs)}",
            payload.get("tags", []),
            payload["program_id"],
            *_read_program(payload["program_id"], payload["params"]),
            self.now,
            instance,
        )
        self.jobs[job.id] = job
        if reason := self._beyond_limits(job):
            job.status, job.reason = "FAILED", reason
        return self.after_accepting(job) or (200, {"id": job.id, "backend": self.name})

    def _beyond_limits(self, job):
        steps = Counter()
        for circuit in job.circuits:
            for item in circuit.data:
                steps.update(dict.fromkeys(item.qubits, CONTROL_STEPS.get(item.name, 0)))
        executions = len(job.circuits) * job.shots
        broken = {
            "too many circuits": len(job.circuits) > self.configuration["max_experiments"],
            "too many executions": executions > 10_000_000,
            "too many instructions": max(steps.values()) + 50 * len(job.circuits) > 26_800_000,
            "ran too long": executions * self.configuration["default_rep_delay"] * 1e-6 > 3 * 3600,
        }
        return next((reason for reason, is_broken in broken.items() if is_broken), None)

    def _status(self, job):
        if job.status == "QUEUED" and self.now >= job.sent_at + self.queue_seconds:
            job.status = "COMPLETED"
            if self.faulty and any(map(self._uses_faulty, job.circuits)):
                job.status, job.reason = "FAILED", "a qubit or coupler is faulty"
        return job.status

    def _uses_faulty(self, circuit):
        used = {
            frozenset(circuit.find_bit(q).index for q in item.qubits)
            for item in circuit.data
            if item.name != "barrier"
        }
        return any(part <= qubits for part in self.faulty for qubits in used)

    def _describe(self, job):
        state = {"status": self._status(job), "reason": job.reason}
        about = {"id": job.id, "backend": self.name, "program": {"id": job.program}}
        return about | {"tags": job.tags, "state": state}

    def _results(self, job):
        if self._status(job) != "COMPLETED":
            return job.reason
        results = BackendSamplerV2(backend=self.chip).run(job.circuits, shots=job.shots).result()
        if job.program == "sampler":
            return json.dumps(results, cls=RuntimeEncoder)
        return _executor_results(results, job.echo)


def _read_program(program, parameters):
    """The circuits, their shots, and what the results must repeat."""
    if program == "sampler":  # SamplerV2 before runtime 0.50, and server_side.Sampler since.
        return [pub[0] for pub in parameters["pubs"]], parameters["pubs"][0][2], {}
    from ibm_quantum_schemas.executor.version_2_0 import ParamsModel

    model = ParamsModel.model_validate(parameters).quantum_program
    echo = {"passthrough_data": model.passthrough_data, "semantic_role": model.semantic_role}
    return model.circuits.to_python(), model.shots, echo


def _executor_results(results, echo):
    from ibm_quantum_schemas.common import CompressedTensorModel
    from ibm_quantum_schemas.executor.version_2_0 import QuantumProgramResultModel

    def tensor(bits):
        return CompressedTensorModel.from_numpy(np.asarray(bits.to_bool_array(order="little")))

    data = [
        {"results": {name: tensor(bits) for name, bits in result.data.items()}, "metadata": {}}
        for result in results
    ]
    return QuantumProgramResultModel(
        data=data, metadata={"chunk_timing": []}, **echo
    ).model_dump_json()
