"""Plays the instructions on the floor plan, refuses what is illegal, and records what happens to each patch."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple, NoReturn

from ls_fermion.circuits.circuit import Basis
from ls_fermion.connected import connected_sets
from ls_fermion.errors import VerificationError
from ls_fermion.surgery.frame import ONE
from ls_fermion.surgery.instructions import (
    Collapse,
    Hadamard,
    Instruction,
    Measure,
    MeasureMagic,
    Merge,
    Move,
    Prepare,
    Rotate,
    Turn,
    end_time,
    running_order,
)
from ls_fermion.surgery.schedule import Schedule
from ls_fermion.surgery.tiles import Patch, Tile


@dataclass(slots=True, eq=False)
class Life:
    """One patch, from its start to its end. A qubit's patch has the qubit's number; a helper has none."""

    qubit: int | None
    north: Basis
    events: list[Instruction] = field(default_factory=list)


class History(NamedTuple):
    qubits: list[Life]
    helpers: list[Life]
    merged: dict[int, list[Life]]
    """The patches of each merge, by the merge's id()."""


def replay(schedule: Schedule) -> History:
    if not len(schedule.inputs) == len(schedule.outputs) == len(schedule.frame.corrections) == schedule.circuit.qubits:
        raise VerificationError(f"the inputs, outputs and corrections must each list {schedule.circuit.qubits} qubits")
    if (taken := max(map(end_time, schedule.instructions), default=0)) != schedule.timesteps:
        raise VerificationError(
            f"the schedule claims {schedule.timesteps} timesteps, but its instructions take {taken}"
        )
    floor = _Floor(schedule)
    for instruction in sorted(schedule.instructions, key=running_order):
        floor.play(instruction)
    for tile, life in floor.patches.items():
        if life.qubit is None:
            raise VerificationError(f"the helper patch on tile {tile} is never read")
        if schedule.outputs[life.qubit] != Patch(tile, life.north):
            raise VerificationError(
                f"qubit {life.qubit} ends on tile {tile} with {life.north} edges to the north, unlike its output"
            )
    return floor.history


class _Floor:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._time = schedule, 0
        self.history = History([Life(q, patch.north) for q, patch in enumerate(schedule.inputs)], [], {})
        self.patches: dict[Tile, Life] = {}
        self._busy_until: dict[Tile, int] = {}
        self._merging: dict[Tile, tuple[int, Basis, set[Tile]]] = {}
        self._fresh: dict[Tile, Collapse] = {}
        self._factory_tiles = {tile for factory in schedule.factories for tile in factory.tiles}
        self._routing = schedule.floor - self._factory_tiles
        for patch, life in zip(schedule.inputs, self.history.qubits, strict=True):
            self._arrive(patch.tile, life)

    def play(self, instruction: Instruction) -> None:
        self._time = instruction.time
        if self._time < 0:
            self._refuse("time starts at 0")
        match instruction:
            case Prepare():
                self._prepare(instruction)
            case Measure() | MeasureMagic():
                self._measure(instruction)
            case Merge():
                self._merge(instruction)
            case Move():
                self._move(instruction)
            case Collapse():
                self._collapse(instruction)
            case Hadamard() | Turn() | Rotate():
                self._in_place(instruction)

    def _refuse(self, cause: str) -> NoReturn:
        raise VerificationError(f"timestep {self._time}: {cause}")

    def _patch(self, tile: Tile) -> Life:
        return self.patches.get(tile) or self._refuse(f"tile {tile} holds no patch")

    def _occupy(self, tile: Tile, until: int) -> None:
        if self._busy_until.get(tile, 0) > self._time:
            self._refuse(f"tile {tile} is used twice")
        self._busy_until[tile] = until

    def _occupy_empty(self, tile: Tile, until: int, magic: bool = False) -> None:
        if tile in self._factory_tiles and not magic:
            self._refuse(f"tile {tile} belongs to a factory")
        if tile not in self._schedule.floor:
            self._refuse(f"tile {tile} is not on the floor plan")
        if tile in self.patches:
            self._refuse(f"tile {tile} is used twice: it holds a patch")
        self._occupy(tile, until)

    def _occupy_all_empty(self, tiles: Sequence[Tile]) -> None:
        """For this timestep."""
        busy_until, time, routing, patches = self._busy_until, self._time, self._routing, self.patches
        for tile in tiles:
            if tile not in routing or tile in patches or busy_until.get(tile, 0) > time:
                self._occupy_empty(tile, time + 1)  # it names the fault
            busy_until[tile] = time + 1

    def _arrive(self, tile: Tile, life: Life, takes: int = 0, magic: bool = False) -> None:
        if life.north is Basis.Y:
            self._refuse(f"the patch on tile {tile} has Y edges")
        self._occupy_empty(tile, self._time + takes, magic)
        self.patches[tile] = life

    def _need_neighbours(self, a: Tile, b: Tile) -> None:
        if a.distance_to(b) != 1:
            self._refuse(f"tiles {a} and {b} are not connected")

    def _edge(self, tile: Tile, toward: Tile, north: Basis) -> Basis:
        self._need_neighbours(tile, toward)
        return north if tile.column == toward.column else north.other

    def _need_edge(self, tile: Tile, toward: Tile, basis: Basis) -> None:
        if (edge := self._edge(tile, toward, self._patch(tile).north)) is not basis:
            self._refuse(f"the patch on tile {tile} is met on its {edge} edge, where a {basis} edge is needed")

    def _prepare(self, prepare: Prepare) -> None:
        if prepare.angle and (abs(prepare.angle) != math.pi / 4 or prepare.basis is Basis.Y):
            self._refuse(f"tile {prepare.tile}: a magic patch is an X or Z state rotated by ±π/4")
        self.history.helpers.append(Life(None, prepare.north, [prepare]))
        injected = bool(prepare.angle) and self._schedule.rotation_model == "injection"
        self._arrive(prepare.tile, self.history.helpers[-1], prepare.basis is Basis.Y or injected, bool(prepare.angle))

    def _collapse(self, collapse: Collapse) -> None:
        """A patch that has had no timestep yet can only be discarded, or read in the basis that it was prepared in."""
        life, tile, gates = self._patch(collapse.tile), collapse.tile, self._schedule.circuit.gates
        if life.qubit is None or Basis.Y in (collapse.basis, collapse.prepared):
            self._refuse(f"tile {tile}: a collapse reads and prepares a qubit's patch, in X or Z")
        if collapse.condition != ONE and collapse.basis is not collapse.prepared:
            self._refuse(f"tile {tile}: a collapse under a condition must prepare in the basis that it reads")
        last = self._fresh.get(tile)
        if last and last.time == self._time:
            readable = last.prepared is collapse.basis and last.condition == collapse.condition == ONE
        else:
            discards = 0 <= collapse.gate < len(gates) and gates[collapse.gate].name == "reset"
            readable = self._time > 0 or (discards and collapse.condition == ONE)
        if not readable:
            self._refuse(f"the patch on tile {tile} is read before it has had a timestep")
        self._occupy(tile, self._time)
        self._fresh[tile] = collapse
        life.events.append(collapse)

    def _measure(self, measure: Measure | MeasureMagic) -> None:
        life = self._patch(measure.tile)
        if life.qubit is not None:
            self._refuse(f"qubit {life.qubit} is measured like a helper")
        if isinstance(measure, Measure) and measure.basis is not Basis.Y:  # it takes no time, after all else
            self._busy_until[measure.tile] -= 1
        self._occupy(measure.tile, self._time + 1)
        self.patches.pop(measure.tile).events.append(measure)

    def _merge(self, merge: Merge) -> None:
        """A patch may take part in two merges of one basis at once, one on each of its edges of that basis."""
        ends, between = self._tree(merge.paths)
        self.history.merged[id(merge)] = [self._patch(tile) for tile, _ in ends]
        self._occupy_all_empty(between)
        for tile, toward in ends:
            self._need_edge(tile, toward, merge.basis)
            time, basis, met = self._merging.get(tile, (-1, merge.basis, set()))
            if (time, basis) != (self._time, merge.basis) or toward in met:
                self._occupy(tile, self._time + 1)
                met = set()
            self._merging[tile] = self._time, merge.basis, met | {toward}
            self.patches[tile].events.append(merge)

    def _tree(self, paths: Sequence[Sequence[Tile]]) -> tuple[list[tuple[Tile, Tile]], Sequence[Tile]]:
        """Once the paths are seen to form one tree of neighbours: each leaf with its neighbour, and the other tiles."""
        if len(paths) == 1 and len(set(path := paths[0])) == len(path) > 1:
            for a, b in pairwise(path):
                if abs(a[0] - b[0]) + abs(a[1] - b[1]) != 1:
                    self._need_neighbours(a, b)
            return [(path[0], path[1]), (path[-1], path[-2])], path[1:-1]
        if not (seams := [seam for path in paths for seam in pairwise(path)]):
            self._refuse("a path needs two tiles")
        for a, b in seams:
            self._need_neighbours(a, b)
        counts, start = Counter(tile for seam in seams for tile in seam), seams[0][0]
        if len(connected_sets(seams)[start]) < len(counts):
            self._refuse(f"the merge at tile {start} is not connected")
        if len(counts) <= len(seams):
            self._refuse(f"a tile is used twice: the path from tile {start} runs in a loop")
        leaves = [ends for seam in seams for ends in (seam, seam[::-1]) if counts[ends[0]] == 1]
        return leaves, [tile for tile in counts if counts[tile] > 1]

    def _move(self, move: Move) -> None:
        self._tree([move.path])
        start, *between, goal = move.path
        life = self._patch(start)
        if self._edge(start, move.path[1], life.north) is not self._edge(goal, move.path[-2], life.north):
            life.north = life.north.other
        self._occupy(start, self._time + 1)
        self._occupy_all_empty(between)
        self._arrive(goal, life, 1)
        del self.patches[start]

    def _in_place(self, instruction: Hadamard | Turn | Rotate) -> None:
        life, tile = self._patch(instruction.tile), instruction.tile
        self._occupy(tile, end_time(instruction))
        if not isinstance(instruction, Hadamard):
            self._need_neighbours(tile, instruction.neighbour)
            self._occupy_empty(instruction.neighbour, end_time(instruction))
        if isinstance(instruction, Rotate):
            self._need_edge(tile, instruction.neighbour, instruction.basis)
        else:
            life.north = life.north.other
        if not isinstance(instruction, Turn):
            life.events.append(instruction)
