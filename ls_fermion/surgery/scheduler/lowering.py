"""Schedules one run of lowered gates: a whole circuit, or a part of one whose steps repeat."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from ls_fermion.circuits.circuit import Circuit
from ls_fermion.circuits.native import Approximation
from ls_fermion.progress import progress_bar
from ls_fermion.surgery.garbage import without_garbage_collection
from ls_fermion.surgery.instructions import end_time, running_order
from ls_fermion.surgery.layout import Floor
from ls_fermion.surgery.schedule import Schedule
from ls_fermion.surgery.scheduler.injected_slots import with_injected_slots
from ls_fermion.surgery.scheduler.options import Model
from ls_fermion.surgery.scheduler.relocation import restore
from ls_fermion.surgery.scheduler.state import State
from ls_fermion.surgery.scheduler.supply import Supply
from ls_fermion.surgery.scheduler.walk import Walk
from ls_fermion.surgery.sources import Factory, Source
from ls_fermion.surgery.tiles import Patch

_MANY_GATES = 20_000


class Run(NamedTuple):
    circuit: Circuit
    approximations: tuple[Approximation, ...]
    times: int


@dataclass(frozen=True)
class Lowering:
    floor: Floor
    model: Model
    source: Source | None
    factories: tuple[Factory, ...]
    sequential: bool
    keep_places: bool
    progress: bool

    def schedule(self, run: Run, patches: tuple[Patch, ...], continues: bool) -> Schedule:
        """A run that `continues` another takes over its corrections. One that repeats ends with its first patches."""
        scheduled = partial(self._with_slots, run, patches, continues)
        with without_garbage_collection():
            return with_injected_slots(scheduled) if self.model.name == "injection" else scheduled({})

    def _with_slots(self, run: Run, patches: tuple[Patch, ...], continues: bool, slots: Mapping[int, int]) -> Schedule:
        model, gates = self.model, len(run.circuit.gates)
        state = State(self.floor._replace(inputs=patches), model.reaction_steps, run.circuit.two_qubit_gates)
        if continues:
            state.frame.take_over()
        supply = Supply(state, self.source, self.factories) if self.source else None
        with progress_bar("Scheduling", gates, self.progress and gates > _MANY_GATES) as advance:
            Walk(state, model, slots, supply, self.sequential, self.keep_places).run(run.circuit, advance)
        if run.times > 1:
            restore(state, patches)
        state.instructions.sort(key=running_order)
        return Schedule(
            circuit=run.circuit,
            timesteps=_end(state),
            rotation_steps=model.rotation_steps,
            floor=self.floor.tiles,
            inputs=patches,
            outputs=tuple(Patch(qubit.tile, qubit.north) for qubit in state.qubits),
            instructions=tuple(state.instructions),
            frame=state.frame.finish(),
            rotation_model=model.name,
            precision=model.precision,
            reaction_steps=model.reaction_steps,
            stalls=supply.stalls if supply else 0,
            source=self.source,
            factories=self.factories,
            approximations=run.approximations,
        )


def _end(state: State) -> int:
    """What takes more than a timestep keeps a qubit busy, or is followed by a readout. The instructions are sorted."""
    return max([*map(end_time, state.instructions[-1:]), *(qubit.end for qubit in state.qubits)])
