"""Checks the shapes of values that JSON gave, and names the key and index of a wrong one."""

import json
from collections.abc import Callable
from typing import Any, TypeVar

from ls_fermion.errors import InputError

_T = TypeVar("_T")


def field_of(data: dict[str, Any], key: str, read: Callable[[Any], _T]) -> _T:
    if key not in data:
        raise InputError(f'"{key}" is missing')
    try:
        return read(data[key])
    except InputError as error:
        raise InputError(f'"{key}": {error}') from None


def items_of(data: dict[str, Any], key: str, read: Callable[[Any], _T]) -> tuple[_T, ...]:
    items = []
    for index, item in enumerate(field_of(data, key, a_list)):
        try:
            items.append(read(item))
        except InputError as error:
            raise InputError(f"{key}[{index}]: {error}") from None
    return tuple(items)


def wrong(value: object, wanted: str) -> InputError:
    return InputError(f"{json.dumps(value, default=repr):.40} is not {wanted}")


def a_list(value: Any, *lengths: int) -> list[Any]:
    if type(value) is not list or (lengths and len(value) not in lengths):
        raise wrong(value, f"a list of {' or '.join(map(str, lengths))}" if lengths else "a list")
    return value


def whole(value: Any) -> int:
    if type(value) is not int or not 0 <= value < 1 << 62:
        raise wrong(value, "a whole number")
    return value


def wholes(value: Any) -> tuple[int, ...]:
    return tuple(map(whole, a_list(value)))


def positive(value: Any) -> int:
    if not whole(value):
        raise wrong(value, "above 0")
    return int(value)


def size(value: Any) -> float:
    if type(value) not in (int, float) or not 0 <= value < 1e18:
        raise wrong(value, "a number from 0 up")
    return float(value)


def of_type(kind: type[_T], wanted: str) -> Callable[[Any], _T]:
    def read(value: Any) -> _T:
        if not isinstance(value, kind):
            raise wrong(value, wanted)
        return value

    return read
