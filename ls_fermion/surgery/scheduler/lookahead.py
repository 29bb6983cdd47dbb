"""What each qubit still has to do after each gate, which decides who goes first."""

from collections.abc import Sequence

from ls_fermion.circuits.circuit import COLLAPSES, CONTROLLED, Basis, Gate, as_rotation, eighth_turns

Outlook = tuple[int, bool | None, int]
"""Of a qubit after a gate:

- the timesteps that its later gates need at least;
- whether the Hadamards among them are odd, or None if a collapse absorbs them. After a collapse, only those
  that come at once count;
- the other qubit of its next two-qubit gate, or itself.
"""


def outlooks(qubits: int, gates: Sequence[Gate], rotation_steps: int) -> list[Outlook]:
    """One for each qubit of each CX, CZ and collapse, the last first."""
    steps, partners = [0] * qubits, list(range(qubits))
    odd, odd_at_next, absorbed = ([False] * qubits for _ in range(3))
    next_basis: list[Basis | None] = [None] * qubits
    result: list[Outlook] = []

    def precede(qubit: int, basis: Basis) -> None:
        basis = basis.other if odd[qubit] else basis
        steps[qubit] += next_basis[qubit] is not basis and next_basis[qubit] is not None
        next_basis[qubit], odd_at_next[qubit] = basis, odd[qubit]

    for gate in reversed(gates):
        name, qubit = gate.name, gate.qubits[0]
        if name == "h":
            odd[qubit] ^= True
        elif name in CONTROLLED:
            other = gate.qubits[1]
            precede(other, CONTROLLED[name][1])
            precede(qubit, CONTROLLED[name][0])
            result += (
                (steps[other], None if absorbed[other] else odd[other], partners[other]),
                (steps[qubit], None if absorbed[qubit] else odd[qubit], partners[qubit]),
            )
            partners[other], partners[qubit] = qubit, other
        elif name in COLLAPSES:
            result.append((steps[qubit], odd[qubit] != odd_at_next[qubit], partners[qubit]))
            steps[qubit] += next_basis[qubit] is not None
            next_basis[qubit], odd_at_next[qubit], absorbed[qubit] = None, odd[qubit], True
        elif rotation := as_rotation(gate):
            precede(qubit, rotation[0])
            if eighth_turns(rotation[1]) is None:
                steps[qubit] += rotation_steps
    return result
