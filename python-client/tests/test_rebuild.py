"""The client refuses a plan that it cannot carry out as the server verified it."""

import pytest
from qiskit.converters import circuit_to_dag

import qiskit_quell as quell
import support
from qiskit_quell._options import Options
from qiskit_quell._transpiler.routing import route


@pytest.fixture
def routed():
    return route(circuit_to_dag(support.complete(4)), support.line(4), Options(), None, [])


def carry_out(routed):
    return routed.write_into(routed.source.dag.copy_empty_like())


def test_an_unknown_kind_of_step_is_refused(routed):
    routed.response.plan.steps.add(sites=[0, 1])
    with pytest.raises(quell.QuellError, match="a step that this client does not know"):
        carry_out(routed)


def test_the_steps_must_lead_to_the_verified_final_layout(routed):
    plan = routed.response.plan
    routed.response.estimate.swaps = 0
    ends = carry_out(routed)
    assert [ends[site] for site in plan.initial_layout.sites] == list(plan.final_layout.sites)
    plan.final_layout.sites.reverse()
    with pytest.raises(quell.QuellError, match="do not lead to its final layout"):
        carry_out(routed)
