"""The one exception that Quell raises, and the server's refusals in a Qiskit user's words."""

from __future__ import annotations

import re

from qiskit.transpiler import TranspilerError


class QuellError(TranspilerError):
    """Bad input, or a server that could not be reached. The message names the cause."""

    def __str__(self) -> str:
        # Qiskit's errors print their message as a repr, with quotes and escapes.
        return str(self.message)


class DoesNotFitError(QuellError):
    """This device cannot take the circuit, though another might."""


_SITE_FIGURES = {
    "gate_error": "gate error",
    "gate_seconds": "gate time",
    "readout_error": "readout error",
    "readout_seconds": "readout time",
    "reset_seconds": "reset time",
    "t1_seconds": "T1",
    "t2_seconds": "T2",
}
# The first pattern that matches a whole refusal rewords it. The server names fields of its
# messages, which someone who called from Python has never seen.
_REWORDINGS = (
    (
        r"circuit\.qubit_count: (\d+) is more than the device's (\d+) sites",
        r"the circuit has \1 qubits and the device \2",
    ),
    (r"circuit\.clbit_count: (.*)", r"the circuit has too many classical bits: \1"),
    (r"circuit\.operations: (.*)", r"the circuit has too many instructions: \1"),
    (r"circuit\.observables: (.*)", r"there are too many observables: \1"),
    (r"circuit\.layers\[(\d+)\]\.operations: (.*)", r"layers[\1]: gate \2"),
    (r"circuit\..*\.delay\.seconds: (.*)", r"a delay in the circuit: \1"),
    (r"circuit\..*\.gate\.parameters\.value: (.*)", r"an angle in the circuit: \1"),
    (r"circuit\..*\.control_flow: (.*)", r"the circuit's control flow \1"),
    (r"circuit\..*\.exit: (.*)", r"a break or continue \1"),
    (r"circuit\..*\.exits: (.*)", r"the circuit has too many breaks and continues: \1"),
    (r"circuit\.\S*: (.*)", r"an instruction in the circuit: \1"),
    (r"circuit: (uses .*)", r"the circuit \1"),
    (r"circuit: (.*)", r"the circuit does not fit the device: \1"),
    (r"initial_layout\S*: (.*)", r"initial_layout: \1"),
    (r"options\.allowed_sites: (.*)", r"qubits: \1"),
    (r"pins\S*: (.*)", r"pinned: \1"),
    (r"device\.coupling_map\.site_count: (.*)", r"the device's number of qubits: \1"),
    *(
        (rf"device\.calibration\.sites\[(\d+)\]\.{field}: (.*)", rf"the {words} of qubit \1: \2")
        for field, words in _SITE_FIGURES.items()
    ),
    (r"device\.calibration\.couplers\S*: (.*)", r"a coupler's calibration: \1"),
    (r"device\.calibration\S*: (.*)", r"an instruction's calibration: \1"),
    (r"device\.err_table\.rows\[(\d+)\]\S*: (.*)", r"crosstalk row \1: qubit \2"),
    (r"device\S*: (.*)", r"the device: \1"),
    (r"couplers\[(\d+)\]\S*: (.*)", r"couplers[\1]: \2"),
    (r"options\.(?:tap\.)?(\w+?)(?:_seconds)?: (.*)", r"\1: \2"),
)
_MISFIT = re.compile(
    r"(circuit|circuit\.qubit_count|initial_layout\S*|pins\S*|options\.allowed_sites): "
)


def refusal(details: str) -> QuellError:
    """The error for a request that the server found invalid, or could not carry out."""
    details = re.sub(r"^alternatives\[\d+\]", "circuit", details)
    matches = ((re.fullmatch(pattern, details, re.DOTALL), words) for pattern, words in _REWORDINGS)
    message = next((match.expand(words) for match, words in matches if match), details)
    # Quoted names are the user's own. Elsewhere, a site is the server's word for a chip's qubit.
    message = re.sub(r'("[^"]*")|\bsite(s?)\b', lambda m: m[1] or f"qubit{m[2]}", message)
    return DoesNotFitError(message) if _MISFIT.match(details) else QuellError(message)
