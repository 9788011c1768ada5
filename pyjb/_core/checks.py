"""Turns what a caller passed into plain numbers and arrays, or says what is wrong with it."""

import math
import operator
from collections import deque
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyjb._core.errors import InputError

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
_Array = TypeVar("_Array", bound=NDArray[Any])

LARGEST_PHI = 1e6  # In degrees. A larger angle is rounded by over 1e-10 degrees.
WIDEST_DB = 400.0  # Stands for an infinite level, which JSON cannot hold.
# Of a number in a file, so that its square, and a sum of many, is still finite.
LARGEST_VALUE = 1e100
# The usual types are let through first, because a small transform takes only microseconds.
_PLAIN = (float, int)
_MOST_DIMENSIONS = 64  # NumPy's own limit.
_NOT_REAL = (str, bytes, complex, np.complexfloating)
_REAL, _COMPLEX = np.dtype(np.float64), np.dtype(np.complex128)


def finite(name: str, value: Any) -> float:
    try:
        if type(value) in _PLAIN or not isinstance(value, _NOT_REAL):
            number = float(value)
            if math.isfinite(number):
                return number
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{name} must be a finite real number, not {value!r}")


def positive(name: str, value: Any) -> float:
    number = finite(name, value)
    if number <= 0:
        raise InputError(f"{name} must be positive, not {number:g}")
    return number


def whole(name: str, value: Any, least: int, most: int) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be a whole number, not {value!r}") from None
    if number < least:
        raise InputError(f"{name} must be at least {least}, not {number}")
    if number > most:
        raise InputError(f"{name} is {number}, past the limit of {most}")
    return number


def pair(name: str, value: Any, meaning: str) -> tuple[Any, Any]:
    try:
        first, second = value
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a pair {meaning}, not {value!r}") from None
    return first, second


def _has_masked(values: object, depth: int = 0) -> bool:
    """NumPy drops the masks of arrays that stand in a list."""
    if isinstance(values, (list, tuple, deque)):
        inner = (item for item in values if type(item) not in _PLAIN)
        return depth < _MOST_DIMENSIONS and any(_has_masked(item, depth + 1) for item in inner)
    return hasattr(values, "mask") and bool(np.ma.is_masked(values))


def _numbers(name: str, values: ArrayLike, kinds: str, wanted: str) -> NDArray[Any]:
    if type(values) is not np.ndarray and _has_masked(values):
        raise InputError(f"{name} has masked values")
    try:
        array = np.asarray(values)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of {wanted}: {error}") from None
    if array.dtype.kind not in kinds:
        raise InputError(f"{name} must hold {wanted}, not {array.dtype}")
    return array


def real_array(name: str, values: ArrayLike) -> Reals:
    if type(values) is np.ndarray and values.dtype is _REAL:
        return values
    if type(values) is float:
        return np.array(values)
    return _numbers(name, values, "fiu", "real numbers").astype(np.float64, copy=False)


def complex_array(name: str, values: ArrayLike) -> Complexes:
    if type(values) is np.ndarray and values.dtype is _COMPLEX and values.flags.c_contiguous:
        return values
    return _numbers(name, values, "cfiub", "numbers").astype(np.complex128, "C", copy=False)


def texts(name: str, values: Any) -> tuple[str, ...]:
    if not isinstance(values, (list, tuple)) or not all(isinstance(each, str) for each in values):
        raise InputError(f"{name} must be a sequence of strings, not {values!r:.60}")
    return tuple(values)


def require_finite(name: str, values: NDArray[Any]) -> None:
    bad = ~np.isfinite(values)
    if bad.any():
        index = tuple(int(i) for i in np.unravel_index(bad.argmax(), values.shape))
        raise InputError(f"{name} is not finite at index {index}: {values[index]}")


def require_angles(theta_deg: Reals, phi_deg: Reals) -> None:
    for name, angles, limit in (("theta", theta_deg, 90.0), ("phi", phi_deg, LARGEST_PHI)):
        bad = ~(np.abs(angles) <= limit)
        if bad.any():
            cause = f"{name} must lie between -{limit:g} and {limit:g} degrees"
            raise InputError(f"{cause}, not {angles[bad][0]}")


def read_only(array: _Array) -> _Array:
    """Locks an array that nobody else holds."""
    array.setflags(write=False)
    return array


def owned(array: _Array) -> _Array:
    """An array that nobody can change, copied if somebody could."""
    if not array.flags.owndata or array.flags.writeable:
        return read_only(array.copy())
    return array


def set_fields(frozen: object, **values: object) -> None:
    """Stores checked values in a frozen dataclass, from its __post_init__."""
    for name, value in values.items():
        object.__setattr__(frozen, name, value)


def decibels(ratio: float) -> float:
    """Finite, so that it can stand in JSON."""
    return min(WIDEST_DB, max(-WIDEST_DB, 20 * math.log10(ratio))) if ratio > 0 else -WIDEST_DB
