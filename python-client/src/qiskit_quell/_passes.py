"""The transpiler passes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import AnalysisPass, CouplingMap, Layout, Target, TransformationPass
from qiskit.transpiler.passes import ApplyLayout, EnlargeWithAncilla, FullAncillaAllocation

from . import _embedded
from ._crosstalk import CrosstalkTable, require_device
from ._errors import QuellError
from ._options import Options, TapOptions

if TYPE_CHECKING:
    from ._routing import Routed


class _QuellPass(TransformationPass):
    def __init__(
        self,
        target: Target | CouplingMap,
        *,
        crosstalk: CrosstalkTable | None = None,
        effort: str = "default",
        objective: str = "loss",
        method: str = "search",
        tap: TapOptions | None = None,
        time_limit: float | None = None,
        server: str | None = None,
        seed: int | None = None,
        resynthesis: bool = False,
    ) -> None:
        """Takes the options of `generate_pass_manager`, and these.

        Args:
            target: The device. A bare coupling map gets typical errors and times.
            seed: One seed gives one result; None is 0.
            resynthesis: Whether later passes resynthesise runs of gates on two qubits, as levels
                2 and 3 do. If so, swaps are fused into general blocks too.
        """
        super().__init__()
        if not isinstance(target, Target | CouplingMap):
            raise QuellError(
                f"target must be a Target or a CouplingMap, got {type(target).__name__}"
            )
        require_device(crosstalk, "", target)
        self._target = target
        self._options = Options(
            crosstalk, effort, objective, method, time_limit, server, seed, resynthesis, tap
        )
        _embedded.start_early(server)

    def _route(self, dag: DAGCircuit, initial_sites: Sequence[int] | None) -> Routed:
        from ._routing import route

        return route(dag, self._target, self._options_on_wires(initial_sites), initial_sites)

    def _options_on_wires(self, initial_sites: Sequence[int] | None) -> Options:
        """Given layers name the caller's qubits, which a layout pass may have moved."""
        tap, layout = self._options.tap, self.property_set["layout"]
        indices = self.property_set["original_qubit_indices"]
        if initial_sites is None or tap is None or not (tap.layers and layout and indices):
            return self._options
        site = {index: layout[qubit] for qubit, index in indices.items()}
        layers = [[[site.get(q, q) for q in pair] for pair in layer] for layer in tap.layers]
        return replace(self._options, tap=replace(tap, layers=layers))

    def _set_layout(self, dag: DAGCircuit, sites: Sequence[int]) -> None:
        layout = Layout(dict(zip(dag.qubits, sites, strict=True)))
        for register in dag.qregs.values():
            layout.add_register(register)
        self.property_set["layout"] = layout

    def _fill(self, physical: DAGCircuit, routed: Routed) -> DAGCircuit:
        moved = Layout(dict(zip(physical.qubits, routed.write_into(physical), strict=True)))
        previous = self.property_set["final_layout"]
        self.property_set["final_layout"] = (
            moved if previous is None else previous.compose(moved, physical.qubits)
        )
        return physical


class QuellLayout(_QuellPass):
    """Places a circuit on a device and routes it, as `SabreLayout` does.

    The result is on the device's qubits, with `layout` and `final_layout` in the property set.
    """

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        routed = self._route(dag, None)
        self._set_layout(dag, routed.initial_sites)
        # Embedding an empty copy sets the same properties without moving every gate twice.
        physical = dag.copy_empty_like()
        for step in (FullAncillaAllocation(self._target), EnlargeWithAncilla(), ApplyLayout()):
            step.property_set = self.property_set
            result = step.run(physical)
            physical = physical if isinstance(step, AnalysisPass) else result
        return self._fill(physical, routed)


class QuellPlacement(_QuellPass):
    """Only chooses the layout, for another router to start from."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        self._set_layout(dag, self._route(dag, None).initial_sites)
        return dag


class QuellSwap(_QuellPass):
    """Routes a circuit that is already on a device's qubits, as `SabreSwap` does."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        target = self._target
        size = target.size() if isinstance(target, CouplingMap) else target.num_qubits
        if size and dag.num_qubits() < size:
            raise QuellError(
                f"QuellSwap needs a circuit on all {size} qubits of the device, got "
                f"{dag.num_qubits()}; apply a layout with ancillas first, or use QuellLayout"
            )
        return self._fill(dag.copy_empty_like(), self._route(dag, range(dag.num_qubits())))
