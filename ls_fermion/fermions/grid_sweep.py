"""The locality theorem with nearest-neighbour gates: a swap network in each strip, and switches between the strips.

The first network runs backward and the last one forward, so neither has to bring its modes home.
"""

from collections.abc import Sequence

from ls_fermion.circuits.inverses import undone
from ls_fermion.fermions.gadgets import swap
from ls_fermion.fermions.layering import lattice_layers
from ls_fermion.fermions.locality import shifts
from ls_fermion.fermions.operators import Hamiltonian
from ls_fermion.fermions.ordering import sites
from ls_fermion.fermions.rings import reaches
from ls_fermion.fermions.strips import Strips, column_swaps, shares_of, strip_network
from ls_fermion.fermions.style import Style
from ls_fermion.fermions.sweep import Stage, Sweep, passage
from ls_fermion.fermions.terms import Term
from ls_fermion.fermions.zipping import zipped_sweep


def grid_sweep(model: Hamiltonian, terms: Sequence[Term], style: Style) -> Sweep:
    reach, positions = tuple(reaches(model, terms)[1:]), sites(model.qubit_shape)
    if reach == (1,) and style.method == "best":
        return zipped_sweep(model, terms)
    all_strips = [Strips(model, reach, shift) for shift in shifts(len(reach))]
    shares = shares_of(terms, [strips.home for strips in all_strips], positions)
    (first, share), *later = [pair for i, pair in enumerate(zip(all_strips, shares, strict=True)) if pair[1] or not i]
    layers, start = strip_network(share, first.home, positions)
    stages: list[Stage] = [layer.backward for layer in reversed(layers)]
    stages += lattice_layers((term for term in terms if not term.flips), first.home, positions)
    old, end = first, first.home
    for new, share in later:
        leaving, entering = old.opening(style), new.opening(style)
        swaps = [gate for a, b in column_swaps(old, new, model.qubits) for gate in swap(a, b, fermionic=False)]
        gates = [*leaving.signs, *leaving.column_ladders, *undone(leaving.middle), *swaps, *entering.middle]
        layers, end = strip_network(share, new.home, positions)
        gates += undone(entering.column_ladders) + entering.signs
        stages += [passage(gates, old.home, new.home, switches=True), *layers]
        if new is not later[-1][0]:
            way_home = [gate for layer in reversed(layers) for gate in layer.backward.gates(0, "grid")]
            stages.append(passage(way_home, end, new.home, switches=False))
        old = new
    return Sweep(stages, start, end, positions)
