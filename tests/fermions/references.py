"""Lattice models and switches, built in the plainest way."""

import math
from itertools import combinations, product

import numpy as np
from openfermion import FermionOperator

import ls_fermion as lf
from tests.oracles import tableau

ORBITALS = [(0, 0), (0, 0.5), (0.5, 0)]

GEOMETRY = {
    "lieb": (np.eye(2), ORBITALS, 0.5, math.sqrt(0.5)),
    "kagome": (np.array([[0.5, math.sqrt(0.75)], [1, 0]]), ORBITALS, 0.5, math.sqrt(0.75)),
}


def by_distance(lattice, shape, rings, t2, us, energies):
    """The model with t = 1.1, whose bonds are found by measuring distances in space."""
    axes, orbitals, near, far = GEOMETRY.get(lattice, (np.eye(len(shape)), [0], 1, math.sqrt(2)))
    points = [np.add(cell, orbital) for cell in product(*map(range, shape)) for orbital in orbitals]
    images = np.array(list(product(*((-n, 0, n) if axis in rings else (0,) for axis, n in enumerate(shape)))))
    total = FermionOperator()
    for i, j in combinations(range(len(points)), 2):
        lengths = np.linalg.norm((points[i] - points[j] + images) @ axes, axis=1)
        if amplitude := 1.1 * (abs(lengths - near).min() < 1e-9) + t2 * (abs(lengths - far).min() < 1e-9):
            for a, b in ((2 * i, 2 * j), (2 * i + 1, 2 * j + 1)):
                total += FermionOperator(f"{a}^ {b}", -amplitude) + FermionOperator(f"{b}^ {a}", -amplitude)
    for i in range(len(points)):
        up, down = (FermionOperator(f"{mode}^ {mode}") for mode in (2 * i, 2 * i + 1))
        total += us[i % len(us)] * up * down + energies[i % len(us)] * (up + down)
    return total


def lemma_1(circuit):
    """A CZ on every pair whose order flips."""
    before, after = ([mode.rank for mode in modes] for modes in (circuit.modes, circuit.modes_after))
    pairs = combinations(range(circuit.qubits), 2)
    flipped = [(a, b) for a, b in pairs if (before[a] < before[b]) != (after[a] < after[b])]
    return tableau(lf.Circuit(circuit.qubits, [lf.Gate("cz", pair) for pair in flipped]))
