"""The layout, routing and scheduling stages of Qiskit's preset pass managers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextvars import ContextVar, copy_context
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import ConditionalController, FlowControllerLinear, PropertySet
from qiskit.providers import BackendV2
from qiskit.transpiler import (
    AnalysisPass,
    CouplingMap,
    PassManager,
    PassManagerConfig,
    StagedPassManager,
    Target,
    generate_preset_pass_manager,
)
from qiskit.transpiler.passes import (
    ApplyLayout,
    EnlargeWithAncilla,
    FilterOpNodes,
    FullAncillaAllocation,
    SetLayout,
)
from qiskit.transpiler.preset_passmanagers.plugin import (
    PassManagerStagePlugin,
    passmanager_stage_plugins,
)

from ._crosstalk.table import CrosstalkTable, require_device
from ._errors import QuellError
from ._idle import ZZ, IdleErrors
from ._observables import Observables, ObservablesLike
from ._options import Options, TapOptions
from ._sites import SiteChoice
from ._targets import has_any_rotation
from ._transpiler.consolidation import without_consolidation
from ._transpiler.custom_gates import OpenCustomGates, kept_names
from ._transpiler.decoupling import PadWithX, PulseByPrice, has_unknown_times
from ._transpiler.many_controlled import noting_many_controlled
from ._transpiler.passes import QuellLayout, QuellPlacement, QuellRelayout, QuellSwap, StartClock
from ._transpiler.qiskit_internals import default_init, is_no_guard, is_searched_layout
from ._transpiler.routed_input import noting_own_swaps

# Qiskit's configuration has no slot for a plugin's own options.
_options: ContextVar[Options] = ContextVar("options", default=Options())  # noqa: B039 - frozen.
_TIMING = "quell_timing"


def generate_pass_manager(
    optimization_level: int = 2,
    backend: BackendV2 | None = None,
    *,
    crosstalk: CrosstalkTable | None = None,
    effort: str | None = None,
    objective: str = "loss",
    method: str = "search",
    tap: TapOptions | None = None,
    decoupling: str | None = None,
    time_limit: float | None = None,
    server: str | None = None,
    rewrite: bool | None = None,
    qubits: Iterable[int] | None = None,
    pinned: Mapping[int, int] | None = None,
    zz: ZZ | None = None,
    detuning: float | None = None,
    preserve: str = "operator",
    infidelity_budget: float = 0.0,
    observables: ObservablesLike | None = None,
    **qiskit_options: Any,
) -> StagedPassManager:
    """Qiskit's preset pass manager, with Quell placing and routing.

    Each result has Quell's estimate in `metadata["quell"]`.

    Args:
        optimization_level: Qiskit's level, from 0 to 3.
        backend: The device; or pass `target` or `coupling_map`.
        crosstalk: The device's crosstalk, to route around.
        effort: "fast", "default" or "thorough". More never gives a worse route. None is
            "fast" at levels 0 and 1, and "default" at 2 and 3.
        objective: What to minimise: "loss", "gates" or "swaps".
        method: "search", or "tap" for the paper's integer program.
        tap: The options of that method.
        decoupling: Schedules the circuit, with X gates in its waits. "auto" puts them where they
            lower the estimate; "uniform" and "staggered" put up to ten in each.
        time_limit: Seconds for each circuit's whole compilation. The search then ends early with
            its best plan so far. Qiskit's own stages cannot be cut short.
        server: "host:port". By default QUELL_SERVER, or else a server that Quell starts itself.
        rewrite: Whether runs of gates may be replaced by others, where that is quieter. None is
            True at levels 2 and 3.
        qubits: The device's qubits to use. Nothing runs on any other, not even a swap.
        pinned: For some of the circuit's qubits, by index, the device's qubit to start on. Quell
            places the rest around them.
        zz: Each coupler's static ZZ in hertz, as in {(0, 1): 52e3}. None is what the backend
            publishes, if anything, and {} is none.
        detuning: The spread of the qubits' frequency errors, in hertz. None is 3e3 if there is ZZ,
            and else 0.
        preserve: "operator", or "results" to keep only what is read after a start from zero. That
            is wrong for a subroutine or a benchmark.
        infidelity_budget: In [0, 1). Small rotations are dropped while their estimated infidelity
            stays within it. The true one can be larger.
        observables: What an Estimator will read, on the circuit's own qubits and in any form that
            it takes. Quell then keeps as much of their signal as it can, at the cost of the loss.
        **qiskit_options: Passed on to `generate_preset_pass_manager`.
    """
    stages = {"init_method": "quell", "layout_method": "quell", "routing_method": "quell"}
    if decoupling is not None:
        if qiskit_options.pop("scheduling_method", None) not in (None, "quell"):
            raise QuellError("decoupling schedules the circuit itself; leave scheduling_method out")
        stages["scheduling_method"] = "quell"
    if isinstance(backend, BackendV2):
        require_device(crosstalk, backend.name, backend.target)
    sites = SiteChoice.of(qubits, pinned)
    _require_quell_to_choose(sites, stages | qiskit_options)
    options = Options(crosstalk, effort, objective, method, time_limit, server, tap=tap)
    target = qiskit_options.get("target")
    idle = IdleErrors.of(zz, detuning, target if backend is None else backend)
    if isinstance(target, Target):  # Otherwise each stage checks it against what Qiskit builds.
        idle = idle.on(target)
    options = replace(options, rewrite=rewrite, sites=sites, idle=idle, decoupling=decoupling)
    options = replace(options, preserve=preserve, infidelity_budget=infidelity_budget)
    if options.is_relaxed and (stages | qiskit_options)["routing_method"] != "quell":
        raise QuellError(
            "only Quell takes preserve and infidelity_budget; leave routing_method out"
        )
    options = replace(options, observables=Observables.of(observables))
    context = copy_context()
    context.run(_options.set, options)
    manager = context.run(
        generate_preset_pass_manager, optimization_level, backend, **stages | qiskit_options
    )
    if sites and manager.routing is None:
        raise QuellError(
            "qubits and pinned need a device with a coupling map; "
            "where all qubits are coupled, use initial_layout"
        )
    if options.is_relaxed and manager.routing is None:
        raise QuellError("preserve and infidelity_budget need a device with a coupling map")
    return manager


def _require_quell_to_choose(sites: SiteChoice, qiskit_options: dict[str, Any]) -> None:
    for stage in ("layout_method", "routing_method"):
        if sites and qiskit_options[stage] != "quell":
            raise QuellError(f"only Quell keeps to qubits and pinned, so leave {stage} out")
    if sites.pins and qiskit_options.get("initial_layout") is not None:
        raise QuellError("initial_layout places every qubit, so leave either it or pinned out")


class InitPlugin(PassManagerStagePlugin):
    """`init_method="quell"`: Qiskit's first stage, less what would hinder Quell."""

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager | None:
        config = pass_manager_config
        init = default_init(config, optimization_level)
        if init is None or config.routing_method != "quell" or config.coupling_map is None:
            return init
        kept, rest = _kept_gates(config), init
        if (optimization_level or 0) >= 2:  # Below, Qiskit neither merges runs nor removes swaps.
            rest = without_consolidation(init, config.target, kept)
            init = noting_own_swaps(rest, config.target)
        if _may_use_spares(config, optimization_level):
            init = noting_many_controlled(init, rest, kept.union(config.target.operation_names))
        return PassManager([StartClock(), OpenCustomGates(kept)]) + init


class LayoutPlugin(PassManagerStagePlugin):
    """`layout_method="quell"`. It also routes, in the same call, if the router is Quell."""

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        config = pass_manager_config
        device = _device(config)
        if config.initial_layout is not None or config.coupling_map is None:
            placement = SetLayout(config.initial_layout)
        elif config.routing_method == "quell":
            layout = QuellLayout._with(device, _options_for(config, optimization_level))
            return PassManager([*_opening(config), layout, _MarkRouted()])
        else:
            placement = QuellPlacement._with(device, _options_for(config, optimization_level))
        return PassManager(
            [placement, FullAncillaAllocation(device), EnlargeWithAncilla(), ApplyLayout()]
        )


class RoutingPlugin(PassManagerStagePlugin):
    """`routing_method="quell"`."""

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager | None:
        config = pass_manager_config
        if config.coupling_map is None:
            return None
        device, options = _device(config), _options_for(config, optimization_level)
        # Unlike Qiskit's own stage, this does not skip a circuit that fits the coupling map: it may
        # use a dead coupler, or gain from reordering.
        tasks = [FilterOpNodes(is_no_guard), QuellSwap._with(device, options)]
        if config.initial_layout is None and config.layout_method in (None, "default"):
            tasks[1:] = [
                ConditionalController(
                    [QuellRelayout._with(device, options), _MarkRouted()],
                    condition=is_searched_layout,
                ),
                ConditionalController(tasks[1:], condition=_is_unrouted),
            ]
        return PassManager(
            [ConditionalController([*_opening(config), *tasks], condition=_is_unrouted)]
        )


class SchedulingPlugin(PassManagerStagePlugin):
    """`scheduling_method="quell"`: as late as possible, with dynamical decoupling."""

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        config = pass_manager_config
        options = _options.get()

        def qiskits(method: str | None) -> FlowControllerLinear:
            chosen = copy(config)
            chosen.scheduling_method = method
            plugin = passmanager_stage_plugins("scheduling")[method or "default"]
            return plugin.pass_manager(chosen, optimization_level).to_flow_controller()

        if options.decoupling != "auto":
            padding = PadWithX(config.target, staggered=options.decoupling == "staggered")
            return PassManager([_RefuseControlFlow(), qiskits("alap"), padding])
        pulses = PulseByPrice(config.target, options)
        first = [
            ConditionalController(qiskits(method), condition=partial(_starts_with, method))
            for method in ("alap", None)
        ]
        return PassManager([_ChooseTiming(config.target), *first, pulses])


class _ChooseTiming(AnalysisPass):
    """Qiskit's stage converts delays and meets a device's constraints, but is slow."""

    def __init__(self, target: Target) -> None:
        super().__init__()
        steps = target.granularity, target.min_length, target.pulse_alignment
        self._is_constrained = max(*steps, target.acquire_alignment) > 1

    def run(self, dag: DAGCircuit) -> None:
        if has_unknown_times(dag):
            self.property_set[_TIMING] = [None]
        elif self._is_constrained or "delay" in dag.count_ops():
            self.property_set[_TIMING] = ["alap"]


def _starts_with(method: str | None, properties: PropertySet) -> bool:
    return method in (properties[_TIMING] or ())


class _RefuseControlFlow(AnalysisPass):
    def run(self, dag: DAGCircuit) -> None:
        if nodes := dag.control_flow_op_nodes():
            raise QuellError(
                f"decoupling needs a schedule, and Qiskit cannot schedule {nodes[0].name}; "
                'decoupling="auto" needs none'
            )


class _MarkRouted(AnalysisPass):
    def run(self, dag: DAGCircuit) -> None:
        self.property_set["quell_routed"] = True


def _is_unrouted(properties: PropertySet) -> bool:
    return not properties["quell_routed"]


def _kept_gates(config: PassManagerConfig) -> frozenset[str]:
    return kept_names(config.target, config.hls_config.methods if config.hls_config else ())


def _may_use_spares(config: PassManagerConfig, level: int | None) -> bool:
    options = _options_for(config, level)
    is_asked = options.preserve == "results" and options.rewrite and options.method == "search"
    return bool(is_asked) and config.target is not None and has_any_rotation(config.target)


def _opening(config: PassManagerConfig) -> list[OpenCustomGates]:
    """Nothing, if Quell's first stage has done it."""
    return [] if config.init_method == "quell" else [OpenCustomGates(_kept_gates(config))]


def _device(config: PassManagerConfig) -> Target | CouplingMap:
    target = config.target
    return target if target is not None and target.operation_names else config.coupling_map


def _options_for(config: PassManagerConfig, level: int | None) -> Options:
    resynthesis = (
        (level or 0) >= 2
        and config.optimization_method in (None, "default")
        and config.target is not None
        and has_any_rotation(config.target)
    )
    options = _options.get()
    rewrite = options.rewrite
    if rewrite is None:
        rewrite = (level or 0) >= 2 and config.init_method == "quell"
    return replace(
        options,
        effort=options.effort or ("default" if (level or 0) >= 2 else "fast"),
        seed=config.seed_transpiler,
        resynthesis=resynthesis,
        keep_order=level == 0 and not rewrite,
        rewrite=rewrite,
    )
