"""Loads a schedule. docs/schedule-file.md has the format.

Reading checks the shape of every value. Whether the schedule is right is the verifier's question.
"""

import json
import math
import os
from collections.abc import Callable
from functools import lru_cache
from itertools import starmap
from typing import Any, TypeVar

from ls_fermion.circuits.circuit import ROTATIONS, Basis, Circuit, Gate, Mode
from ls_fermion.circuits.folded import MAX_REPEATS
from ls_fermion.circuits.native import Approximation
from ls_fermion.circuits.phases import Phase
from ls_fermion.errors import InputError, whole_number
from ls_fermion.files import FilePath, read_text
from ls_fermion.surgery import instructions as kinds
from ls_fermion.surgery.frame import Correction, Frame
from ls_fermion.surgery.garbage import without_garbage_collection
from ls_fermion.surgery.json_shapes import a_list, field_of, items_of, of_type, positive, size, whole, wholes, wrong
from ls_fermion.surgery.parts import gates_of
from ls_fermion.surgery.schedule import ROTATION_MODELS, Part, Schedule
from ls_fermion.surgery.schedule_writer import FORMAT, KINDS, VERSION
from ls_fermion.surgery.sources import Factory, Source
from ls_fermion.surgery.tiles import Patch, Tile

_T = TypeVar("_T")

_BASES = {basis.value: basis for basis in Basis}
_OPTIONAL: dict[str, object] = {
    "rotation_model": "slot",
    "precision": None,
    "reaction_steps": 0,
    "stalls": 0,
    "source": None,
    "factories": [],
    "phases": [],
    "encodings": [],
    "approximations": [],
    "ands": [],
    "results": [],
    "incoming": [],
    "parts": [],
}


def load(path: FilePath) -> Schedule:
    """Reads a saved schedule. It is not verified: call `verify` on one that may have been edited.

    >>> lf.load("nowhere.json")
    Traceback (most recent call last):
    ls_fermion.errors.InputError: cannot read nowhere.json: No such file or directory
    """
    text = read_text(path)
    try:
        with without_garbage_collection():
            return _schedule(json.loads(text, object_hook=_at_once))
    except json.JSONDecodeError as error:
        cause = f"its JSON is broken or cut short at line {error.lineno}, column {error.colno}"
    except RecursionError:
        cause = "its JSON is nested too deeply"
    except ValueError as error:
        cause = str(error)
    raise InputError(f"cannot read the schedule {os.fspath(path)}: {cause}")


def _schedule(data: Any) -> Schedule:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f'its "format" is not "{FORMAT}"')
    if field_of(data, "version", whole) != VERSION:
        raise InputError(f"it has format version {data['version']}; this ls_fermion reads version {VERSION}")
    data = _OPTIONAL | data
    picture = items_of(data, "floor", _floor_row)
    gates, parts = items_of(data, "gates", _gate), items_of(data, "parts", lambda item: _record(Part, item))
    if parts and gates:
        raise InputError("a schedule with parts has no gates of its own")
    encodings = items_of(data, "encodings", _encoding)
    return Schedule(
        circuit=Circuit(
            field_of(data, "qubits", whole),
            gates_of(parts) if parts else gates,
            modes=items_of(data, "modes", lambda item: _record(Mode, item)),
            modes_after=items_of(data, "modes_after", lambda item: _record(Mode, item)),
            phases=items_of(data, "phases", lambda item: _phase(item, encodings)),
        ),
        timesteps=field_of(data, "timesteps", whole),
        rotation_steps=field_of(data, "rotation_steps", whole),
        floor=frozenset(Tile(r, c) for r, row in enumerate(picture) for c, mark in enumerate(row) if mark == "r"),
        inputs=items_of(data, "inputs", lambda item: _record(Patch, item)),
        outputs=items_of(data, "outputs", lambda item: _record(Patch, item)),
        instructions=items_of(data, "instructions", _instruction),
        frame=Frame(
            _nodes(data, "xors"),
            items_of(data, "corrections", lambda item: _record(Correction, item)),
            _nodes(data, "ands"),
            items_of(data, "results", whole),
            items_of(data, "incoming", lambda item: _record(Correction, item)),
        ),
        rotation_model=field_of(data, "rotation_model", _model),
        precision=field_of(data, "precision", lambda value: None if value is None else size(value)),
        reaction_steps=field_of(data, "reaction_steps", whole),
        stalls=field_of(data, "stalls", whole),
        source=field_of(data, "source", lambda value: None if value is None else _record(Source, value)),
        factories=items_of(data, "factories", lambda item: _record(Factory, item)),
        approximations=items_of(data, "approximations", lambda item: _record(Approximation, item)),
        parts=parts,
    )


def _part(value: Any) -> Schedule:
    if isinstance(value, dict) and value.get("parts"):
        raise InputError("a part has no parts of its own")
    return _schedule(value)


def _nodes(data: dict[str, Any], key: str) -> dict[int, tuple[int, ...]]:
    nodes = dict(items := items_of(data, key, _node))
    if len(nodes) != len(items):
        raise InputError(f"{key}: a bit is listed twice")
    return nodes


def _model(value: Any) -> str:
    if value not in ROTATION_MODELS:
        raise wrong(value, f"one of {', '.join(ROTATION_MODELS)}")
    return str(value)


def _angle(value: Any) -> float:
    if type(value) not in (int, float) or not abs(value) <= math.pi:
        raise wrong(value, "an angle from −π to π")
    return float(value)


def _basis(value: Any) -> Basis:
    if type(value) is not str or value not in _BASES:
        raise wrong(value, '"X", "Y" or "Z"')
    return _BASES[value]


def _tile(value: Any) -> Tile:
    return Tile(*map(whole, a_list(value, 2)))


@lru_cache(maxsize=1 << 16, typed=True)
def _shared_tile(row: Any, column: Any) -> Tile:
    return _tile([row, column])


def _path(value: Any) -> tuple[Tile, ...]:
    try:
        return tuple(starmap(_shared_tile, a_list(value)))
    except (TypeError, InputError):
        return tuple(map(_tile, a_list(value)))


def _known_tile(value: Any) -> Tile:
    try:
        return _shared_tile(*value)
    except (TypeError, InputError):
        return _tile(value)


def _floor_row(value: Any) -> str:
    if type(value) is not str or value.strip("rX"):
        raise wrong(value, "a row of r and X")
    return value


def _node(value: Any) -> tuple[int, tuple[int, ...]]:
    bit, operands = a_list(value, 2)
    return whole(bit), wholes(operands)


def _gate(value: Any) -> Gate:
    name, qubits, *rest = a_list(value, 2, 3, 4)
    when = rest.pop()["if"] if rest and type(rest[-1]) is dict and rest[-1].keys() == {"if"} else []
    if type(name) is not str or (name in ROTATIONS or name == "measure") != len(rest):
        raise wrong(value, "a gate")
    condition = tuple((whole(bit), whole(wanted)) for bit, wanted in (a_list(pair, 2) for pair in a_list(when)))
    if name == "measure":
        return Gate(name, wholes(qubits), bit=whole(rest[0]), condition=condition)
    return Gate(name, wholes(qubits), *map(_angle, rest), condition=condition)


def _encoding(value: Any) -> tuple[tuple[int, ...], ...]:
    return tuple(field_of(of_type(dict, "an object")(value), key, wholes) for key in ("path", "origins"))


def _phase(value: Any, encodings: tuple[tuple[tuple[int, ...], ...], ...]) -> Phase:
    name, start, *number = a_list(value, 2, 3)
    if type(name) is not str or any(whole(index) >= len(encodings) for index in number):
        raise wrong(value, "a name, a gate's index and perhaps an encoding's")
    return Phase(name, whole(start), *(encodings[number[0]] if number else ()))


_READERS: dict[str, Callable[[Any], object]] = {
    **dict.fromkeys(["time", "gate", "steps", "outcome", "choice", "flip", "x", "z", "spin", "rank"], whole),
    **dict.fromkeys(["site", "position"], wholes),
    **dict.fromkeys(["tile", "neighbour", "port"], _known_tile),
    **dict.fromkeys(["basis", "north", "prepared"], _basis),
    **dict.fromkeys(["condition", "start", "stop"], whole),
    **dict.fromkeys(["qubits", "distance"], positive),
    **dict.fromkeys(["rounds", "acceptance", "error", "noise"], size),
    **dict.fromkeys(["name", "citation"], of_type(str, "text")),
    **dict.fromkeys(["in_place", "synthesised"], of_type(bool, "true or false")),
    **dict.fromkeys(["path", "tiles"], _path),
    "angle": _angle,
    "schedule": _part,
    "times": lambda value: whole_number("the number of repeats", value, 1, MAX_REPEATS),
    "paths": lambda value: tuple(map(_path, a_list(value))),
}


def _record(kind: Callable[..., _T], value: Any) -> _T:
    """An object whose keys are the fields of a type. A field's name says how it is read."""
    if type(value) is not dict:
        raise wrong(value, "an object")
    names = kind.__annotations__
    if stray := value.keys() - names.keys():
        raise InputError(f"unknown key {json.dumps(min(stray)):.40}")
    return kind(
        **{name: field_of(value, name, _READERS[name]) for name in names if name != "condition" or name in value}
    )


def _at_once(value: dict[str, Any]) -> object:
    """Converts an instruction as soon as it is parsed, to save memory. A faulty one waits until its place is known."""
    try:
        if value.get("op") in KINDS:
            kind: Callable[..., object] = KINDS[value["op"]]
            return kind(**{key: _READERS[key](part) for key, part in value.items() if key != "op"})
    except (InputError, KeyError, TypeError):
        pass
    return value


def _instruction(value: Any) -> kinds.Instruction:
    if isinstance(value, kinds.Instruction):
        return value
    op = value.pop("op", None) if type(value) is dict else None
    if type(op) is not str or op not in KINDS:
        raise InputError(f'"op" is none of {", ".join(KINDS)}')
    kind: Callable[..., kinds.Instruction] = KINDS[op]
    return _record(kind, value)
