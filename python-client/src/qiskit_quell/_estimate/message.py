"""Describes a compiled circuit to the server, and checks that the device can run it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, ParameterExpression
from qiskit.transpiler import Target

from .._crosstalk.table import CrosstalkTable
from .._errors import DoesNotFitError
from .._proto.circuit_pb2 import Body, Circuit, Operation
from .._proto.routing_pb2 import EstimateCircuitRequest
from .._targets import delay_seconds
from .._transpiler.device_message import device_and_doubts, list_instruction
from .._transpiler.loops import describe_loop

_EXITS = ("break_loop", "continue_loop")
# These are for compilers and controllers, so targets need not list them.
_ANYWHERE = ("barrier", "box", "store", "global_phase")


class CompiledMessage:
    """A chip runs an instruction by its name, so each travels by name and with its own prices.

    That also suits a native gate that a file has defined anew, as OpenQASM 2 does with ecr.
    """

    def __init__(
        self, circuit: QuantumCircuit, target: Target, crosstalk: CrosstalkTable | None
    ) -> None:
        device, self.doubts = device_and_doubts(target, crosstalk)
        self.request = EstimateCircuitRequest(device=device)
        self.uses: Counter[tuple[str, tuple[int, ...]]] = Counter()
        """How often each instruction runs on which qubits, without directives and delays.

        That is as it is written, so a loop counts once.
        """
        self._target = target
        self._known: dict[tuple[str, tuple[int, ...]], Operation] = {}
        self._bounded = set(filter(target.gate_has_angle_bounds, target.operation_names))
        size = self.request.device.coupling_map.site_count
        if circuit.num_qubits > size:
            raise DoesNotFitError(
                f"the circuit has {circuit.num_qubits} qubits and the device {size}"
            )
        self.request.circuit.qubit_count = circuit.num_qubits
        self.request.circuit.clbit_count = 1  # Which bit is written makes no difference to a price.
        self._write(self.request.circuit, circuit, range(circuit.num_qubits), "")
        self._list_gates()

    def _write(
        self, into: Circuit | Body, circuit: QuantumCircuit, sites: Sequence[int], inside: str
    ) -> None:
        site_of = dict(zip(circuit.qubits, sites, strict=True)).__getitem__
        for index, item in enumerate(circuit.data):
            key = name, on = item.name, tuple(map(site_of, item.qubits))
            operation = self._known.get(key)
            if operation is None or name in self._bounded:
                place = f"instruction {index}{inside}"
                if (problem := self._obstacle(item, on)) is not None:
                    raise DoesNotFitError(f"the device cannot run {place}, {problem}")
                operation = self._describe(item, on, place)
            into.operations.append(operation)
            if key in self._known:
                self.uses[key] += 1

    def _describe(self, item: CircuitInstruction, on: tuple[int, ...], place: str) -> Operation:
        operation, name = Operation(qubits=on), item.name
        if name in _EXITS:
            operation.exit.SetInParent()
        elif item.is_control_flow():
            operation.clbits.append(0)
            describe_loop(operation.control_flow, item.operation)
            for block in item.operation.blocks:
                bodies = self.request.circuit.bodies
                operation.control_flow.bodies.append(len(bodies))
                self._write(bodies.add(), block, on, f" in the {name} at {place}")
        elif item.is_directive() or not on:
            operation.barrier.SetInParent()
        elif name == "delay":
            delay = item.operation
            operation.delay.seconds = delay_seconds(delay.duration, delay.unit, self._target.dt)
        else:
            if name in ("measure", "reset"):
                getattr(operation, name).SetInParent()
            else:
                operation.opaque.name = name
            operation.clbits.extend([0] if item.clbits else [])
            self._known[name, on] = operation
        return operation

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

    def _list_gates(self) -> None:
        """The device's message has one price for a qubit's pulses, and one for a coupler."""
        instructions = self.request.device.calibration.instructions
        listed = {instruction.name for instruction in instructions}
        for name in sorted({name for name, _ in self.uses} - listed):
            places = dict(self._target[name])
            if None in places:  # It runs anywhere.
                places = {on: places[None] for used, on in self.uses if used == name}
            list_instruction(self.request.device, name, places)
