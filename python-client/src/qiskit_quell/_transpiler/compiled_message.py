"""Describes a compiled circuit to the server, and checks that the device can run it."""

from __future__ import annotations

import struct
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Clbit, ParameterExpression, Qubit
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.transpiler import Target

from .._crosstalk.table import CrosstalkTable
from .._errors import DoesNotFitError
from .._idle import IdleErrors
from .._proto.circuit_pb2 import Body, Circuit, Operation
from .._targets import connectivity, delay_seconds
from .circuit_message import classical_use, describe_control_flow
from .custom_gates import matrix_of
from .device_message import device_and_doubts, list_instruction
from .gate_encoder import STANDARD_GATES

_DOUBLE = struct.Struct("<d")
_EXITS = ("break_loop", "continue_loop")
# These are for compilers and controllers, so targets need not list them.
_ANYWHERE = ("barrier", "box", "store", "global_phase")

Listed = list[tuple[CircuitInstruction, str, tuple[int, ...]]]
"""Instructions, each with its name and sites."""


def listed(circuit: QuantumCircuit) -> Listed:
    site_of = {qubit: site for site, qubit in enumerate(circuit.qubits)}.__getitem__
    sites_of = cache(lambda qubits: tuple(map(site_of, qubits)))
    return [(item, item.name, sites_of(item.qubits)) for item in circuit.data]


@dataclass(slots=True)
class _Recurring:
    """An instruction in one place, and how often it has come again."""

    sites: tuple[int, ...]
    encoded: bytes
    lacks_angle: bool
    further: int = 0


class CompiledMessage:
    """A chip runs an instruction by its name, so each travels by name and with its own prices.

    That also suits a native gate that a file has defined anew, as OpenQASM 2 does with ecr.
    """

    def __init__(
        self,
        circuit: QuantumCircuit,
        target: Target,
        crosstalk: CrosstalkTable | None,
        idle: IdleErrors,
        for_pulses: bool = False,
        for_signal: bool = False,
    ) -> None:
        self.circuit = Circuit(qubit_count=circuit.num_qubits, clbit_count=circuit.num_clbits + 1)
        """Its last classical bit stands for all classical variables."""
        self.uses: Counter[tuple[str, tuple[int, ...]]] = Counter()
        """How often each instruction runs on which qubits, without directives and delays.

        That is as it is written, so a loop counts once.
        """
        self._target, self._for_signal = target, for_signal
        self._bounded = set(filter(target.gate_has_angle_bounds, target.operation_names))
        if circuit.num_qubits > (size := target.num_qubits or connectivity(target)[0]):
            raise DoesNotFitError(
                f"the circuit has {circuit.num_qubits} qubits and the device {size}"
            )
        qubits, clbits = range(circuit.num_qubits), range(circuit.num_clbits)
        self._write(self.circuit, circuit, qubits, clbits, "")
        names = {name for name, _ in self.uses} | ({"x"} if for_pulses else set())
        tick = target.dt if for_pulses else None
        self.device, self.doubts = device_and_doubts(target, crosstalk, idle, names, tick)
        for name in sorted(names - {each.name for each in self.device.calibration.instructions}):
            sites = [(site,) for site in qubits]
            used = sites if name == "x" else [on for each, on in self.uses if each == name]
            list_instruction(self.device, name, dict.fromkeys(used, target[name][None]), tick)

    def _write(
        self,
        into: Circuit | Body,
        circuit: QuantumCircuit,
        sites: Sequence[int],
        clbits: Sequence[int],
        inside: str,
    ) -> None:
        site_of = dict(zip(circuit.qubits, sites, strict=True)).__getitem__
        clbit_of = dict(zip(circuit.clbits, clbits, strict=True)).__getitem__
        # Encoded messages merge by concatenation, and most gates recur in the same place.
        encoded: list[bytes] = []
        known: dict[tuple[str, tuple[Qubit, ...]], _Recurring] = {}
        for item in circuit.data:
            if (same := known.get(key := (item.name, item.qubits))) is not None:
                if not same.lacks_angle:
                    encoded.append(same.encoded)
                    same.further += 1
                    continue
                if type(angle := item.params[0]) is float:
                    encoded.append(same.encoded + _DOUBLE.pack(angle))
                    same.further += 1
                    continue
            name, on = item.name, tuple(map(site_of, item.qubits))
            place = f"instruction {len(encoded)}{inside}"
            if (problem := self._obstacle(item, on)) is not None:
                raise DoesNotFitError(f"the device cannot run {place}, {problem}")
            operation = Operation(qubits=on, clbits=map(clbit_of, item.clbits))
            is_priced = self._describe(operation, item, clbit_of, place)
            encoded.append(type(into)(operations=[operation]).SerializeToString())
            if is_priced:
                self.uses[name, on] += 1
            if not is_priced or same or item.clbits or name in self._bounded:
                continue
            if not (self._for_signal and item.params):
                known[key] = _Recurring(on, encoded[-1], False)
            elif [each.WhichOneof("kind") for each in operation.gate.parameters] == ["value"]:
                # Fields are written in order, so the angle comes last.
                known[key] = _Recurring(on, encoded[-1][: -_DOUBLE.size], True)
        into.MergeFromString(b"".join(encoded))
        self.uses.update({(name, each.sites): each.further for (name, _), each in known.items()})

    def _describe(
        self,
        operation: Operation,
        item: CircuitInstruction,
        clbit_of: Callable[[Clbit], int],
        place: str,
    ) -> bool:
        """Returns whether it has a price of its own."""
        name = item.name
        if name in _EXITS:
            operation.exit.SetInParent()
        elif item.is_control_flow():
            self._describe_control_flow(operation, item, clbit_of, place)
        elif item.is_directive() or not item.qubits:
            operation.barrier.SetInParent()
            del operation.clbits[:]
        elif name == "delay":
            delay = item.operation
            operation.delay.seconds = delay_seconds(delay.duration, delay.unit, self._target.dt)
        else:
            if name in ("measure", "reset"):
                getattr(operation, name).SetInParent()
            elif self._for_signal:
                _describe_gate(operation, item)
            else:
                operation.opaque.name = name
            return True
        return False

    def _describe_control_flow(
        self,
        operation: Operation,
        item: CircuitInstruction,
        clbit_of: Callable[[Clbit], int],
        place: str,
    ) -> None:
        instruction, own = item.operation, list(operation.clbits)
        read, has_variables = classical_use(instruction)
        operation.clbits.extend(sorted(set(map(clbit_of, read)) - set(own)))
        operation.clbits.extend([self.circuit.clbit_count - 1] * has_variables)
        describe_control_flow(operation, instruction)
        for block in instruction.blocks:
            operation.control_flow.bodies.append(len(self.circuit.bodies))
            inside = f" in the {item.name} at {place}"
            self._write(self.circuit.bodies.add(), block, operation.qubits, own, inside)

    def _obstacle(self, item: CircuitInstruction, on: tuple[int, ...]) -> str | None:
        """What keeps the device from running it, if anything does."""
        name, target = item.name, self._target
        if name in _ANYWHERE or name in _EXITS or item.is_directive():
            return None
        what = f"{name} on qubit{'s' * (len(on) != 1)} {', '.join(map(str, on))}"
        if name not in target:
            return f"{what}: it has no {name}. Is the circuit compiled for this device?"
        if item.is_control_flow():
            return None
        if not target.instruction_supported(name, on):
            is_turned = len(on) == 2 and target.instruction_supported(name, on[::-1])
            return (
                f"{what}: it has {name} {'only the other way round' if is_turned else 'elsewhere'}"
            )
        is_bound = not any(isinstance(p, ParameterExpression) and p.parameters for p in item.params)
        if name in self._bounded and is_bound:
            angles = [float(angle) for angle in item.params]
            if not target.supported_angle_bound(name, angles):
                return f"{what}: it does not allow the angles {angles}"
        return None


def _describe_gate(operation: Operation, item: CircuitInstruction) -> None:
    """With what it does, if that is known."""
    if _standard_shapes().get(item.name) == (len(item.qubits), len(item.params)):
        operation.gate.name = item.name
        for angle in item.params:
            if isinstance(angle, ParameterExpression) and angle.parameters:
                operation.gate.parameters.add(symbol="")
            else:
                operation.gate.parameters.add(value=float(angle))
    else:
        operation.opaque.name = item.name
        if (matrix := matrix_of(item.operation, ())) is not None:
            operation.opaque.unitary.entries.extend(matrix.view(float).ravel().tolist())


@cache
def _standard_shapes() -> dict[str, tuple[int, int]]:
    gates = get_standard_gate_name_mapping()
    return {name: (gates[name].num_qubits, len(gates[name].params)) for name in STANDARD_GATES}
