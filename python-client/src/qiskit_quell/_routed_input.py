"""Keeps Qiskit from undoing the routing of a circuit that has been routed already.

At levels 2 and 3 its first stage turns swaps into relabelling. The circuit would then be routed
afresh, and might come out worse than it went in.
"""

from __future__ import annotations

from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import ConditionalController
from qiskit.transpiler import AnalysisPass, PassManager, Target
from qiskit.transpiler.passes import CheckMap, ElidePermutations, Split2QUnitaries


class _IsRouted(AnalysisPass):
    def __init__(self, target: Target) -> None:
        super().__init__()
        self._target = target

    def run(self, dag: DAGCircuit) -> None:
        if dag.num_qubits() == self._target.num_qubits and self._target.build_coupling_map():
            check = CheckMap(self._target, "quell_came_routed")
            check.property_set = self.property_set
            check.run(dag)


def keeping_swaps_if_routed(init: PassManager, target: Target) -> PassManager:
    tasks = []
    for task in init.to_flow_controller().tasks:
        if isinstance(task, ElidePermutations):
            tasks.append(_IsRouted(target))
        if isinstance(task, ElidePermutations | Split2QUnitaries):
            task = ConditionalController(
                [task], condition=lambda found: not found["quell_came_routed"]
            )
        tasks.append(task)
    return PassManager(tasks)
