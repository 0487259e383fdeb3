"""Quell: noise-aware layout and routing for Qiskit."""

# Qiskit imports every installed plugin for every compilation, so nothing here may import gRPC.
from ._crosstalk import CrosstalkTable
from ._errors import QuellError
from ._options import TapOptions
from ._passes import QuellLayout, QuellSwap
from ._stages import generate_pass_manager

__all__ = [
    "CrosstalkTable",
    "QuellError",
    "QuellLayout",
    "QuellSwap",
    "TapOptions",
    "generate_pass_manager",
]
