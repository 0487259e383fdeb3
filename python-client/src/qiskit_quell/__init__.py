"""Quell: noise-aware layout and routing for Qiskit."""

# Qiskit imports every installed plugin for every compilation, so nothing here may import gRPC.
from ._batch.api import transpile_batch
from ._characterize.api import characterize
from ._crosstalk import CrosstalkTable
from ._errors import QuellError
from ._options import TapOptions
from ._passes import QuellLayout, QuellSwap
from ._scheduling import ExperimentSchedule, schedule_experiments
from ._simulated.chip import SimulatedChip
from ._stages import generate_pass_manager

__all__ = [
    "CrosstalkTable",
    "ExperimentSchedule",
    "QuellError",
    "QuellLayout",
    "QuellSwap",
    "SimulatedChip",
    "TapOptions",
    "characterize",
    "generate_pass_manager",
    "schedule_experiments",
    "transpile_batch",
]
