"""Every valid QASMBench circuit, on a CZ chip and on a directed ECR chip."""

import math
import random

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import IfElseOp
from qiskit.transpiler import PassManager
from qiskit_ibm_runtime.fake_provider import FakeBrisbane, FakeFez

import qiskit_quell as quell
import support
from qiskit_quell._files.circuits import read_circuit

FILES = sorted((support.DATA / "qasmbench").glob("*.qasm")) or [None]
WIDEST_SIMULATED = 10


@pytest.fixture(scope="module", params=[FakeFez, FakeBrisbane])
def device(request):
    target = request.param().target
    if "if_else" not in target:
        target.add_instruction(IfElseOp, name="if_else")
    return target


def clifford_version(circuit, rng):
    """The same gates on the same qubits, with every angle a random multiple of a quarter turn."""
    result = QuantumCircuit(circuit.num_qubits)
    circuit = transpile(circuit, basis_gates=["rz", "sx", "cx", "reset"], optimization_level=0)
    for item in circuit.data:
        if item.name == "rz":
            result.rz(rng.randrange(4) * math.pi / 2, support.sites(circuit, item))
        elif item.name in ("sx", "cx"):
            result.append(item.operation, support.sites(circuit, item))
    return result


@pytest.mark.parametrize("path", FILES, ids=lambda path: path and path.stem)
def test_it_compiles_to_the_same_circuit(data, device, path):
    if path.stem == "vqe_uccsd_n6":
        with pytest.raises(quell.QuellError, match="line 2286"):
            read_circuit(path)
        return
    circuit, _ = read_circuit(path)
    routed = quell.generate_pass_manager(3, target=device, effort="fast").run(circuit)
    support.assert_runs_on(routed, device)
    if circuit.num_qubits <= WIDEST_SIMULATED or "if_else" in circuit.count_ops():
        support.assert_same_outcomes(circuit, routed)
    else:
        stand_in = clifford_version(circuit, random.Random(0))
        # Qiskit's own resynthesis would leave the Clifford group.
        layout = quell.QuellLayout(device, effort="fast", resynthesis=True)
        support.assert_same_tableau(stand_in, PassManager([layout]).run(stand_in))
