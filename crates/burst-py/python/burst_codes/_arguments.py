"""Checking plain arguments, with errors that name them."""

import numbers
import operator
import re
from collections.abc import Iterable
from typing import Any, Literal, SupportsIndex, cast

Bytes = bytes | bytearray | memoryview

#: A count, which may be written as 1e9.
Whole = SupportsIndex | float

#: A name, or the number of symbols from 2 to 256.
Alphabet = Literal["bits", "dna", "hex", "bytes"] | int

Model = Literal["exact", "at-most", "non-consecutive", "any-edit"]
Direction = Literal["both", "deletions", "insertions"]
Wire = Literal["binary", "escaped", "text"]
BitOrder = Literal["msb", "lsb"]

#: The rates of deletions, insertions and substitutions, and the weights of the burst lengths, if a rate is given.
Rates = tuple[list[float], list[float]] | None

#: The doubt, the effort, and whether the channel is trusted.
Search = tuple[float, int | None, bool]


def whole(name: str, value: Any) -> int:
    """`value` as a count. A float such as 1e9 will do if it is whole."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, and not {value!r}") from None
    if not 0 <= number < 2**64:
        raise ValueError(f"{name} is {number}, but must be " + ("0 or more" if number < 0 else "below 2^64"))
    return number


def whole_or_none(name: str, value: Any) -> int | None:
    return None if value is None else whole(name, value)


def text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a name in quotes, and not {value!r}")
    return value


def alphabet_of(value: Any) -> Alphabet:
    """`value` as a name or a size. Two symbols are "bits"."""
    if isinstance(value, str):
        return cast(Alphabet, value)
    if isinstance(value, bool) or not isinstance(value, SupportsIndex):
        raise TypeError(f"the alphabet must be a name in quotes or a number of symbols, and not {value!r}")
    size = operator.index(value)
    if not 2 <= size <= 256:
        raise ValueError(f"the alphabet has {size} symbols, but must have from 2 to 256")
    return "bits" if size == 2 else size


def alphabet_name(alphabet: Alphabet) -> str:
    return alphabet if isinstance(alphabet, str) else f"q={alphabet}"


def real(name: str, value: Any) -> float:
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, and not {value!r}")
    return float(value)


def reals(name: str, values: Any) -> list[float]:
    if not is_several(values):
        raise TypeError(f"{name} must be a list of numbers, and not {values!r}")
    return [real(f"each of {name}", value) for value in values]


def rates_of(deletion: Any, insertion: Any, substitution: Any, burst_lengths: Any) -> Rates:
    named = {"deletion": deletion, "insertion": insertion, "substitution": substitution}
    weights = reals("burst_lengths", burst_lengths)
    if any(rate is not None for rate in named.values()):
        return [0.0 if rate is None else real(name, rate) for name, rate in named.items()], weights
    if weights != [1]:
        raise ValueError("burst_lengths needs a rate, such as deletion=0.001")
    return None


def search_of(doubt: Any, effort: Any, trust_channel: Any) -> Search:
    return real("doubt", doubt), whole_or_none("effort", effort), bool(trust_channel)


def is_several(value: Any) -> bool:
    """Whether it is a list or the like. Text and mappings count as single things."""
    is_single = isinstance(value, str | bytes | dict) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not is_single


def as_bytes(name: str, value: Any) -> bytes:
    """The bytes of any buffer."""
    if isinstance(value, bytes):
        return value
    try:
        view = memoryview(value)
    except TypeError:
        hint = "; encode it first" if isinstance(value, str) else ""
        raise TypeError(f"{name} must be bytes, and not {type(value).__name__}{hint}") from None
    # The name of a record's field stands between colons.
    if "O" in re.sub(":[^:]*:", "", view.format):
        raise TypeError(f"{name} must be bytes, and not an array of Python objects")
    return view.tobytes()
