"""Orders of a circuit's gates in which those with the longest chain of gates after them come first.

The scheduler gives each gate the first room that there is, so gates that it meets early take the room of later ones.
"""

from ls_fermion.circuits.circuit import CONTROLLED, PAULIS, Basis, Circuit, Gate, as_rotation, eighth_turns


def critical_first(circuit: Circuit, rotation_steps: int, commuting: bool) -> list[int]:
    """The indices of the gates. With `commuting`, gates that are diagonal in one basis of a qubit may trade places.

    Measurements and gates with a condition keep their order, as if they shared one more qubit.
    """
    classical, tails = circuit.qubits, [0] * len(circuit.gates)
    longest, after_run = [0] * (classical + 1), [0] * (classical + 1)
    run_basis: list[Basis | None] = [None] * (classical + 1)
    for index in reversed(range(len(tails))):
        gate = circuit.gates[index]
        steps, bases = _steps_and_bases(gate, rotation_steps)
        wires = (*gate.qubits, classical) if gate.condition or gate.bit is not None else gate.qubits
        for place, wire in enumerate(wires):
            basis = bases[place] if commuting and bases and not gate.condition else None
            if basis is None or basis is not run_basis[wire]:
                after_run[wire], run_basis[wire] = longest[wire], basis
        tails[index] = tail = steps + max(map(after_run.__getitem__, wires))
        for wire in wires:
            longest[wire] = max(longest[wire], tail)
    return sorted(range(len(tails)), key=tails.__getitem__, reverse=True)


def _steps_and_bases(gate: Gate, rotation_steps: int) -> tuple[int, tuple[Basis, ...]]:
    """How long the gate keeps a qubit, and in which basis of each it is diagonal, if it may be moved."""
    if gate.name in CONTROLLED:
        return 1, CONTROLLED[gate.name]
    if rotation := as_rotation(gate):
        return rotation_steps if eighth_turns(rotation[1]) is None else 1, rotation[:1]
    return 0, (PAULIS[gate.name],) if gate.name in PAULIS else ()
