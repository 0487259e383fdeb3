"""What an Estimator will read: `observables`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Pauli, PauliList, SparseObservable, SparsePauliOp

from ._errors import QuellError
from ._wording import counted

if TYPE_CHECKING:
    from ._proto.circuit_pb2 import Circuit

ObservableLike: TypeAlias = str | Pauli | SparsePauliOp | SparseObservable | Mapping[Any, complex]
ObservablesLike: TypeAlias = ObservableLike | Iterable[Any]
Term = tuple[str, tuple[int, ...], float]

# Of the largest coefficient. Qiskit's own arithmetic leaves such remainders.
_ROUNDING = 1e-12
_MOST_EXPANDED_TERMS = 2**18


@dataclass(frozen=True)
class Observables:
    """Sums of Pauli strings without the identity, all as wide. False if there are none."""

    width: int = 0
    sums: tuple[tuple[Term, ...], ...] = ()

    @classmethod
    def of(cls, given: ObservablesLike | Observables | None) -> Observables:
        """Nested lists and arrays are read in order, as one list."""
        if given is None or isinstance(given, Observables):
            return given or cls()
        listed = list(_flat(given))
        if not listed:
            raise QuellError("observables is empty; leave it out if there are none")
        is_one = isinstance(given, _SINGLE)
        names = ["observables"] if is_one else [f"observables[{i}]" for i in range(len(listed))]
        sums = [_in_paulis(*each) for each in zip(names, listed, strict=True)]
        for name, each in zip(names, sums, strict=True):
            if each.num_qubits != sums[0].num_qubits:
                raise QuellError(
                    f"{name} is on {counted(each.num_qubits, 'qubit')}, "
                    f"but the first on {sums[0].num_qubits}"
                )
        return cls(sums[0].num_qubits, tuple(map(_terms, names, sums)))

    def __bool__(self) -> bool:
        return bool(self.sums)

    def write(self, circuit: Circuit, wires: Sequence[int]) -> None:
        """`wires` has, for each of their qubits, the message's that holds it at the end."""
        if self and self.width != len(wires):
            raise QuellError(
                f"the observables are on {counted(self.width, 'qubit')}, "
                f"but the circuit has {len(wires)}"
            )
        for terms in self.sums:
            add = circuit.observables.add().terms.add
            for paulis, qubits, coefficient in terms:
                add(paulis=paulis, qubits=[wires[q] for q in qubits], coefficient=coefficient)


_SINGLE = (str, Pauli, SparsePauliOp, SparseObservable, Mapping)


def _flat(given: object) -> Iterator[object]:
    if hasattr(given, "tolist"):  # An array, or Qiskit's ObservablesArray.
        given = given.tolist()
    if isinstance(given, (*_SINGLE, bytes)) or not isinstance(given, Iterable | PauliList):
        yield given
    else:
        for each in given:
            yield from _flat(each)


def _in_paulis(name: str, given: object) -> SparseObservable:
    if not isinstance(given, _SINGLE):
        raise QuellError(
            f"{name} must be a SparsePauliOp, a label such as 'IZZ', a mapping from labels to "
            f"coefficients, or a list of those, got {type(given).__name__}"
        )
    try:
        observable = _sparse(given)
    except (TypeError, ValueError, QiskitError) as error:
        raise QuellError(f"{name} cannot be read: {error}") from error
    if not np.isfinite(observable.coeffs[:]).all():
        raise QuellError(f"{name} has a coefficient that is not finite")
    # Qiskit numbers the Paulis 1 to 3, and the projectors from 5.
    projectors = np.concatenate([[0], np.cumsum(observable.bit_terms[:] > 3)])
    per_term = np.diff(projectors[observable.boundaries[:]])
    if per_term.any() and np.exp2(np.minimum(per_term, 64)).sum() > _MOST_EXPANDED_TERMS:
        raise QuellError(
            f"{name} has projectors that make more than {_MOST_EXPANDED_TERMS} Pauli strings"
        )
    return observable.as_paulis().simplify(0.0)


def _sparse(given: ObservableLike) -> SparseObservable:
    if not isinstance(given, Mapping):
        return SparseObservable(given)
    if not given:
        raise ValueError("it has no term")
    parts = [SparseObservable(label) * complex(factor) for label, factor in given.items()]
    total = parts[0]
    for part in parts[1:]:
        total += part
    return total


def _terms(name: str, observable: SparseObservable) -> tuple[Term, ...]:
    listed = observable.to_sparse_list()
    least = _ROUNDING * max((abs(factor) for _, qubits, factor in listed if qubits), default=0)
    for paulis, qubits, factor in listed:
        if abs(factor.imag) > max(least, _ROUNDING * abs(factor)):
            term = f"{paulis} on qubits {qubits}" if qubits else "the identity"
            raise QuellError(f"{name} is not Hermitian: {term} has the coefficient {factor}")
    terms = tuple(
        (paulis, tuple(qubits), factor.real)
        for paulis, qubits, factor in listed
        if qubits and abs(factor.real) > least
    )
    if not terms:
        raise QuellError(f"{name} is only a multiple of the identity, which has no signal to lose")
    return terms
