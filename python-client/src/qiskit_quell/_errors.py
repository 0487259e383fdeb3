"""The one exception that Quell raises."""

from qiskit.transpiler import TranspilerError


class QuellError(TranspilerError):
    """Bad input, or a server that could not be reached. The message names the cause."""

    def __str__(self) -> str:
        # Qiskit's errors print their message as a repr, with quotes and escapes.
        return str(self.message)
