"""Quell: noise-aware layout and routing for Qiskit."""

# Qiskit imports every installed plugin for every compilation, so nothing here may import gRPC.
from ._batch.api import transpile_batch
from ._characterize.api import characterize, characterize_zz
from ._characterize.scheduling import ExperimentSchedule, schedule_experiments
from ._characterize.zz_table import ZZTable
from ._crosstalk.table import CrosstalkTable
from ._errors import QuellError
from ._estimate.api import estimate
from ._estimate.ranking import Ranking, rank_backends
from ._estimate.result import Estimate
from ._options import TapOptions
from ._simulated.chip import SimulatedChip
from ._stages import generate_pass_manager
from ._transpiler.passes import QuellLayout, QuellSwap

__all__ = [
    "CrosstalkTable",
    "Estimate",
    "ExperimentSchedule",
    "QuellError",
    "QuellLayout",
    "QuellSwap",
    "Ranking",
    "SimulatedChip",
    "TapOptions",
    "ZZTable",
    "characterize",
    "characterize_zz",
    "estimate",
    "generate_pass_manager",
    "rank_backends",
    "schedule_experiments",
    "transpile_batch",
]
