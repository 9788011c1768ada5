"""The ways in which old machines stored a number."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from pyjb._core.checks import Reals


class NumberType(NamedTuple):
    precision: str  # the option's value
    name: str
    size: int
    order: str  # of the bytes, on the machine that wrote it
    decode: Callable[[bytes], Reals]


def _native(code: str, data: bytes) -> Reals:
    with np.errstate(invalid="ignore"):
        return np.frombuffer(data, code).astype(float)


def _ibm(size: int, data: bytes) -> Reals:
    """A sign, a power of 16 in excess 64, and a fraction."""
    words, bits = np.frombuffer(data, f">u{size}").astype(np.uint64), 8 * size - 8
    head = (words >> bits).astype(int)
    fraction = (words & (2**bits - 1)).astype(float)
    magnitudes = np.ldexp(fraction, 4 * (head % 128 - 64) - bits)
    return np.asarray(np.where(head > 127, -magnitudes, magnitudes))


def _vax(size: int, data: bytes) -> Reals:
    """16-bit words, the highest first: a sign, a power of 2 in excess 128, and a hidden bit."""
    words = np.frombuffer(data, "<u2").reshape(-1, size // 2).astype(int)
    exponent, is_negative = (words[:, 0] >> 7) % 256, words[:, 0] >= 2**15
    rest = np.sum(words[:, 1:] / 65536.0 ** np.arange(1, size // 2), axis=1)
    size_of = np.ldexp(128 + words[:, 0] % 128 + rest, exponent - 136)
    # With no exponent it is zero, or else a reserved operand.
    signed, special = np.where(is_negative, -size_of, size_of), np.where(is_negative, np.nan, 0)
    return np.where(exponent > 0, signed, special)


TYPES = (
    NumberType("single", "IEEE singles, little-endian", 4, "<", partial(_native, "<f4")),
    NumberType("single", "IEEE singles, big-endian", 4, ">", partial(_native, ">f4")),
    NumberType("double", "IEEE doubles, little-endian", 8, "<", partial(_native, "<f8")),
    NumberType("double", "IEEE doubles, big-endian", 8, ">", partial(_native, ">f8")),
    NumberType("ibm", "IBM hexadecimal singles", 4, ">", partial(_ibm, 4)),
    NumberType("ibm-double", "IBM hexadecimal doubles", 8, ">", partial(_ibm, 8)),
    NumberType("vax-f", "VAX F floats", 4, "<", partial(_vax, 4)),
    NumberType("vax-d", "VAX D floats", 8, "<", partial(_vax, 8)),
    NumberType("int16-le", "INTEGER*2, little-endian", 2, "<", partial(_native, "<i2")),
    NumberType("int16-be", "INTEGER*2, big-endian", 2, ">", partial(_native, ">i2")),
)
