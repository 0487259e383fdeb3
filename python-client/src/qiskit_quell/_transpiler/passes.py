"""The transpiler passes."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import AnalysisPass, CouplingMap, Layout, Target, TransformationPass
from qiskit.transpiler.passes import ApplyLayout, EnlargeWithAncilla, FullAncillaAllocation

from .._crosstalk.table import CrosstalkTable, require_device
from .._errors import QuellError
from .._idle import ZZ, IdleErrors
from .._observables import Observables, ObservablesLike
from .._options import Options, TapOptions
from .._sites import SiteChoice
from .._transport import embedded
from .routed_input import SPARES_FORM, SWAPS_FORM, final_wires, forget_relabelling, other_form

if TYPE_CHECKING:
    from typing_extensions import Self

    from .routing import Routed


_BEGAN = "quell_began"


class StartClock(AnalysisPass):
    """Notes when a compilation began, which is when its time limit starts to run."""

    def run(self, dag: DAGCircuit) -> None:
        self.property_set[_BEGAN] = time.monotonic()


class _TakingArrays(type(TransformationPass)):  # type: ignore[misc]
    """Qiskit compares a pass's arguments with ==, which arrays do not survive."""

    def __call__(cls, *args: Any, **options: Any) -> Any:
        if isinstance(options.get("qubits"), np.ndarray):
            options["qubits"] = options["qubits"].tolist()
        if "observables" in options:
            options["observables"] = Observables.of(options["observables"])
        return super().__call__(*args, **options)


class _QuellPass(TransformationPass, metaclass=_TakingArrays):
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
        rewrite: bool = False,
        qubits: Iterable[int] | None = None,
        pinned: Mapping[int, int] | None = None,
        zz: ZZ | None = None,
        detuning: float | None = None,
        preserve: str = "operator",
        infidelity_budget: float = 0.0,
        observables: ObservablesLike | None = None,
    ) -> None:
        """Takes the options of `generate_pass_manager`, and these.

        Args:
            target: The device. A bare coupling map gets typical errors and times.
            seed: One seed gives one result; None is 0.
            resynthesis: Whether later passes resynthesise runs of gates on two qubits, as levels
                2 and 3 do. If so, swaps are fused into general blocks too.
            rewrite: Whether runs of gates may be replaced by others, where that is quieter.
        """
        super().__init__()
        if not isinstance(target, Target | CouplingMap):
            raise QuellError(
                f"target must be a Target or a CouplingMap, got {type(target).__name__}"
            )
        require_device(crosstalk, "", target)
        self._target = target
        self._options = Options(
            crosstalk,
            effort,
            objective,
            method,
            time_limit,
            server,
            seed,
            resynthesis,
            tap,
            rewrite=rewrite,
            preserve=preserve,
            infidelity_budget=infidelity_budget,
            sites=SiteChoice.of(qubits, pinned),
            idle=IdleErrors.of(zz, detuning, target).on(target),
            observables=Observables.of(observables),
        )
        self._options.sites.require_on(_size(target))
        embedded.start_early(server)

    @classmethod
    def _with(cls, target: Target | CouplingMap, options: Options) -> Self:
        """For the stages, which have options that the constructor does not offer."""
        made = cls(target, crosstalk=options.crosstalk, server=options.server)
        options.sites.require_on(_size(target))
        made._options = replace(options, idle=options.idle.on(target))
        return made

    def _route(
        self, dag: DAGCircuit, initial_sites: Sequence[int] | None, placed: bool = False
    ) -> Routed:
        """`placed` says that the DAG's wires are sites."""
        from .routing import route

        properties = self.property_set
        noted = [other_form(name, dag, properties, placed) for name in (SWAPS_FORM, SPARES_FORM)]
        forms = [form for form in (noted[0], dag, noted[1]) if form is not None]
        ends = final_wires(dag, properties, placed) if self._options.observables else []
        routed = route(
            forms,
            self._target,
            self._options_on_wires() if placed else self._options,
            initial_sites,
            self._own_wires() if placed else range(dag.num_qubits()),
            properties.pop(_BEGAN, None) or time.monotonic(),
            [ends[form is dag] for form in forms] if ends else [],
        )
        if forms[routed.response.form] is not dag:
            forget_relabelling(properties)
        return routed

    def _own_wires(self) -> list[int]:
        """Those that hold no ancilla; none, if there is no layout to tell."""
        layout, indices = self.property_set["layout"], self.property_set["original_qubit_indices"]
        count = self.property_set["num_input_qubits"]
        if not (layout and indices and count):
            return []
        return [layout[qubit] for qubit, index in indices.items() if index < count]

    def _options_on_wires(self) -> Options:
        """Given layers name the caller's qubits, which a layout pass may have moved."""
        tap, layout = self._options.tap, self.property_set["layout"]
        indices = self.property_set["original_qubit_indices"]
        if tap is None or not (tap.layers and layout and indices):
            return self._options
        site = {index: layout[qubit] for qubit, index in indices.items()}
        layers = [[[site.get(q, q) for q in pair] for pair in layer] for layer in tap.layers]
        return replace(self._options, tap=replace(tap, layers=layers))

    def _set_layout(self, dag: DAGCircuit, sites: Sequence[int]) -> None:
        layout = Layout(dict(zip(dag.qubits, sites, strict=True)))
        for register in dag.qregs.values():
            layout.add_register(register)
        self.property_set["layout"] = layout

    def _fill(self, empty: DAGCircuit, routed: Routed) -> DAGCircuit:
        physical, ends = routed.written_like(empty)
        moved = Layout(dict(zip(physical.qubits, ends, strict=True)))
        previous = self.property_set["final_layout"]
        self.property_set["final_layout"] = (
            moved if previous is None else previous.compose(moved, physical.qubits)
        )
        return physical


class QuellLayout(_QuellPass):
    """Places a circuit on a device and routes it, as `SabreLayout` does.

    The result is on the device's qubits, with `layout` and `final_layout` in the property set.
    """

    @cached_property
    def _embedding(self) -> list[AnalysisPass | TransformationPass]:
        """Making a pass takes longer than running these."""
        return [FullAncillaAllocation(self._target), EnlargeWithAncilla(), ApplyLayout()]

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        routed = self._route(dag, None)
        self._set_layout(dag, routed.initial_sites)
        # Embedding an empty copy sets the same properties without moving every gate twice.
        physical = dag.copy_empty_like()
        for step in self._embedding:
            step.property_set = self.property_set
            result = step.run(physical)
            physical = physical if isinstance(step, AnalysisPass) else result
        return self._fill(physical, routed)


class QuellPlacement(_QuellPass):
    """Only chooses the layout, for another router to start from."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        self._options = replace(self._options, rewrite=False)
        self._set_layout(dag, self._route(dag, None).initial_sites)
        return dag


class QuellRelayout(_QuellPass):
    """Routes a circuit that is on a device's qubits, and replaces the layout that put it there."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        routed = self._route(dag, None, placed=True)
        self.property_set["post_layout"] = Layout(
            dict(zip(dag.qubits, routed.initial_sites, strict=True))
        )
        move = ApplyLayout()
        move.property_set = self.property_set
        physical = move.run(dag.copy_empty_like())
        self.property_set["post_layout"] = None
        return self._fill(physical, routed)


class QuellSwap(_QuellPass):
    """Routes a circuit that is already on a device's qubits, as `SabreSwap` does."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        if self._options.sites.pins:
            raise QuellError(
                "QuellSwap keeps the layout that it finds; for pinned, use QuellLayout"
            )
        if (size := _size(self._target)) and dag.num_qubits() < size:
            raise QuellError(
                f"QuellSwap needs a circuit on all {size} qubits of the device, got "
                f"{dag.num_qubits()}; apply a layout with ancillas first, or use QuellLayout"
            )
        return self._fill(dag.copy_empty_like(), self._route(dag, range(dag.num_qubits()), True))


def _size(target: Target | CouplingMap) -> int:
    return int(target.size() if isinstance(target, CouplingMap) else target.num_qubits or 0)
