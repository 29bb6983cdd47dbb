"""The two ways in which a call fails, and the checks of plain values that raise the first."""

import math
from collections.abc import Collection
from contextlib import suppress
from numbers import Integral, Real
from typing import TypeGuard


class InputError(ValueError):
    """An argument or a file cannot be used. The message is one line that names the cause and the place.

    >>> lf.ladder(0)
    Traceback (most recent call last):
    ls_fermion.errors.InputError: the number of qubits must be a whole number, at least 1, not 0
    """


class VerificationError(Exception):
    """A schedule is illegal on its floor plan, is not causal, or differs from its circuit.

    >>> import dataclasses
    >>> lf.verify(dataclasses.replace(lf.compile(lf.ladder(2)), timesteps=1))
    Traceback (most recent call last):
    ls_fermion.errors.VerificationError: the schedule claims 1 timesteps, but its instructions take 2
    """


def is_integer(value: object) -> TypeGuard[Integral]:
    """NumPy's integers count, and True and False do not."""
    return isinstance(value, Integral) and not isinstance(value, bool)


def whole_number(what: str, value: object, least: int, limit: int | None = None) -> int:
    """The value as an int, if it is a whole number in range."""
    if not is_integer(value) or int(value) < least:
        raise InputError(f"{what} must be a whole number, at least {least}, not {value!r:.40}")
    if limit is not None and int(value) > limit:
        raise InputError(f"{what} is {int(value):,}, past the limit of {limit:,}")
    return int(value)


def finite_number(what: str, value: object) -> float:
    """The value as a float, if it is a finite real number."""
    with suppress(OverflowError):
        if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
            return float(value)
    raise InputError(f"{what} must be a finite real number, not {value!r:.40}")


def check_choice(what: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"the {what} {value!r:.40} is none of: {', '.join(choices)}")
