"""Writes a schedule as versioned JSON, a piece at a time. docs/schedule-file.md has the format."""

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, fields
from functools import cache
from itertools import islice
from operator import attrgetter
from typing import Any

from ls_fermion.circuits.circuit import ROTATIONS, Gate, Mode
from ls_fermion.files import FilePath, write_files
from ls_fermion.surgery import instructions as kinds
from ls_fermion.surgery.frame import ONE
from ls_fermion.surgery.schedule import Schedule
from ls_fermion.surgery.tiles import Tile, extent_of

FORMAT = "ls_fermion schedule"
VERSION = 1

KINDS: dict[str, type[kinds.Instruction]] = {
    "prepare": kinds.Prepare,
    "measure": kinds.Measure,
    "measure_magic": kinds.MeasureMagic,
    "merge": kinds.Merge,
    "hadamard": kinds.Hadamard,
    "rotate": kinds.Rotate,
    "move": kinds.Move,
    "turn": kinds.Turn,
    "collapse": kinds.Collapse,
}

_LINES_A_PIECE = 10_000
_encode = json.JSONEncoder(separators=(",", ":")).encode


def schedule_text(schedule: Schedule) -> Iterator[str]:
    """One item a line, so that files can be searched and compared."""
    circuit, frame, tile = schedule.circuit, schedule.frame, cache(_encode)
    values = {"format": FORMAT, "version": VERSION, "qubits": circuit.qubits}
    for key in ("timesteps", "rotation_model", "rotation_steps", "precision", "reaction_steps", "stalls"):
        values[key] = getattr(schedule, key)
    values["source"] = schedule.source and asdict(schedule.source)
    writers = {kind: _instruction_writer(op, kind, tile) for op, kind in KINDS.items()}
    encodings = dict.fromkeys((phase.path, phase.origins) for phase in circuit.phases if phase.path)
    numbers = {encoding: [number] for number, encoding in enumerate(encodings)}
    lists: dict[str, Iterable[str]] = {
        "floor": map(_encode, _picture(schedule.floor)),
        "factories": (_encode(factory._asdict()) for factory in schedule.factories),
        "inputs": (_encode(patch._asdict()) for patch in schedule.inputs),
        "outputs": (_encode(patch._asdict()) for patch in schedule.outputs),
        "modes": (_encode(mode_json(mode)) for mode in circuit.modes),
        "modes_after": (_encode(mode_json(mode)) for mode in circuit.modes_after),
        "gates": map(_gate, () if schedule.parts else circuit.gates),
        "phases": (_encode([p.name, p.start, *numbers.get((p.path, p.origins), ())]) for p in circuit.phases),
        "encodings": (_encode({"path": path, "origins": origins}) for path, origins in encodings),
        "approximations": (_encode(asdict(approximation)) for approximation in schedule.approximations),
        "instructions": (writers[type(item)](item) for item in schedule.instructions),
        "xors": (f"[{bit},[{','.join(map(str, operands))}]]" for bit, operands in frame.xors.items()),
        "ands": map(_encode, frame.ands.items()),
        "results": map(str, frame.results),
        "corrections": (_encode(correction._asdict()) for correction in frame.corrections),
        "incoming": (_encode(correction._asdict()) for correction in frame.incoming),
    }
    yield "{\n" + ",\n".join(f'"{key}": {_encode(value)}' for key, value in values.items())
    for key, items in lists.items():
        yield f',\n"{key}": ['
        lines, gap = iter(items), "\n "
        while piece := ",\n ".join(islice(lines, _LINES_A_PIECE)):
            yield gap + piece
            gap = ",\n "
        yield "]"
    yield ',\n"parts": ['
    for index, (part, times) in enumerate(schedule.parts):
        yield f'{"," * bool(index)}\n{{"times": {times}, "schedule": '
        yield from schedule_text(part)
        yield "}"
    yield "]\n}\n"


def _gate(gate: Gate) -> str:
    rest = f",{gate.angle!r}" if gate.name in ROTATIONS else "" if gate.bit is None else f",{gate.bit}"
    condition = f',{{"if":{_encode(gate.condition)}}}' if gate.condition else ""
    return f'["{gate.name}",[{",".join(map(str, gate.qubits))}]{rest}{condition}]'


def _instruction_writer(op: str, kind: type[kinds.Instruction], tile: Callable[[Tile], str]) -> Callable[[Any], str]:
    """Fills in a template, which is several times as fast as the JSON encoder on millions of instructions."""

    def path(tiles: Iterable[Tile]) -> str:
        return f"[{','.join(map(tile, tiles))}]"

    special: dict[str, Callable[[Any], str]] = {"tile": tile, "neighbour": tile, "path": path}
    special["paths"] = lambda paths: f"[{','.join(map(path, paths))}]"
    names = [field.name for field in fields(kind) if field.name != "condition"]
    slots = (f'"{name}":"%s"' if name in ("basis", "north", "prepared") else f'"{name}":%s' for name in names)
    template, values_of = f'{{"op":"{op}",{",".join(slots)}%s}}', attrgetter(*names)
    converters = [(index, special[name]) for index, name in enumerate(names) if name in special]

    def write(item: Any) -> str:
        values = list(values_of(item))
        for index, convert in converters:
            values[index] = convert(values[index])
        condition = getattr(item, "condition", ONE)
        return template % (*values, "" if condition == ONE else f',"condition":{condition}')

    return write


def mode_json(mode: Mode) -> dict[str, object]:
    return {"site": mode.site, "spin": mode.spin, "rank": mode.rank, "position": mode.position}


def _picture(floor: frozenset[Tile]) -> list[str]:
    rows, columns = extent_of(floor)
    return ["".join("r" if (r, c) in floor else "X" for c in range(columns)) for r in range(rows)]


def save(schedule: Schedule, path: FilePath) -> None:
    """Writes a schedule as versioned JSON. An earlier file is replaced only once the new one is whole.

    >>> schedule = lf.compile(lf.ladder(3))
    >>> lf.save(schedule, "ladder.json")
    >>> lf.load("ladder.json") == schedule
    True
    """
    write_files({path: schedule_text(schedule)})
