"""Between words as users hold them and the packed bits that the native half takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Alphabet, Bytes

Bits = NDArray[np.uint8]

Words = ArrayLike | Bytes | Sequence[ArrayLike | Bytes]

#: So many values are checked and packed at a time, which keeps them in the cache.
STEP = 1 << 17

#: One word, the rows of a 2-D array, or a list of words.
Form = Literal["one", "array", "list"]


@dataclass(frozen=True)
class Given:
    """The words of one argument, before they are read."""

    form: Form
    rows: list[Any] | NDArray[Any]

    @staticmethod
    def of(words: Any) -> "Given":
        if isinstance(words, str | Bytes):
            return Given("one", [words])
        if not isinstance(words, list | tuple):
            array = _unmasked(words)
            if array.ndim == 2:
                return Given("array", array)
            if array.ndim != 1:
                found = f"an array of {array.ndim} dimensions" if array.ndim else type(words).__name__
                raise TypeError(f"expected a word, a 2-D array or a list of words, and not {found}")
            if array.dtype.kind not in "OUT":
                return Given("one", array[np.newaxis])
            words = array.tolist()
        if words and not isinstance(words[0], str | Bytes) and not hasattr(words[0], "__len__"):
            return Given("one", [words])
        return Given("list", list(words))

    @property
    def texts(self) -> list[str] | None:
        """The words, if all are text."""
        is_text = isinstance(self.rows, list) and all(isinstance(row, str) for row in self.rows)
        return list(self.rows) if is_text else None

    def packed(self, alphabet: Alphabet, *, takes_bytes: bool) -> tuple[bytes, list[int]]:
        """The words end to end, and their lengths in bits."""
        if (texts := self.texts) is not None:
            return _native.parse(texts, alphabet)
        width, size = _native.symbol_bits(alphabet), _native.alphabet_size(alphabet)
        if isinstance(self.rows, list):
            rows = [self._row(number, width, takes_bytes) for number in range(len(self.rows))]
            values, lengths = np.concatenate(rows), [len(row) for row in rows]
            # NumPy joins uint64 and a signed type as floats.
            values = values.astype(np.int64) if values.dtype.kind == "f" else values
            step = STEP
        else:
            values, lengths = _of_integers(self.rows), [self.rows.shape[1]] * len(self.rows)
            # Eight rows end on a whole byte.
            step = 8 * (STEP // (8 * self.rows.shape[1] + 1) + 1)
        pieces, done = [], 0
        for start in range(0, len(values), step):
            piece = values[start : start + step]
            self._check_range(piece, done, lengths, size)
            bits = np.ascontiguousarray(piece, np.uint8).reshape(-1)
            if width > 1:
                bits = np.unpackbits(bits[:, np.newaxis], axis=1)[:, -width:]
            pieces.append(np.packbits(bits, bitorder="little").tobytes())
            done += piece.size
        return b"".join(pieces), [width * length for length in lengths]

    def packed_words(self, alphabet: Alphabet) -> tuple[bytes, list[int]]:
        """The same for words and not messages. They may be bytes if a symbol takes a byte."""
        return self.packed(alphabet, takes_bytes=_native.symbol_bits(alphabet) == 8)

    def _row(self, number: int, width: int, takes_bytes: bool) -> NDArray[Any]:
        row = self.rows[number]
        if isinstance(row, Bytes):
            if not takes_bytes:
                raise TypeError("only a code with alphabet='bytes' has bytes as words; or use a Packet")
            values = np.frombuffer(bytes(row), np.uint8)
            return values if width == 8 else np.unpackbits(values)
        values = _unmasked(row)
        if values.ndim != 1:
            raise TypeError(f"{self._place(number)}expected a flat word of the same kind as the others")
        return _of_integers(values)

    def _check_range(self, values: NDArray[Any], done: int, lengths: list[int], size: int) -> None:
        """Checks the `values` that follow the first `done` of all."""
        # One pass settles it for a power of two, and finds a negative value too, since that sets the sign.
        if values.dtype.kind == "b" or 0 <= int(np.bitwise_or.reduce(values, axis=None)) < size:
            return
        if int(values.min()) >= 0 and int(values.max()) < size:
            return
        at = int(np.argmax((values < 0) | (values >= size)))
        row = int(np.searchsorted(np.cumsum(lengths), done + at, side="right"))
        allowed = "0 or 1" if size == 2 else f"from 0 to {size - 1}"
        position = done + at - sum(lengths[:row])
        raise ValueError(f"{self._place(row)}position {position} holds {values.flat[at]}, but must be {allowed}")

    def _place(self, row: int) -> str:
        return "" if self.form == "one" else f"row {row}: "


def as_texts(words: Words, alphabet: Alphabet) -> list[str]:
    """One word or several, each as text."""
    given = Given.of(words)
    if (texts := given.texts) is not None:
        return texts
    return _native.format(*given.packed_words(alphabet), alphabet)


def _unmasked(values: Any) -> NDArray[Any]:
    if hasattr(values, "mask") and np.ma.is_masked(values):
        raise ValueError("a word cannot have masked values; leave out those that were lost")
    return np.asarray(values)


def _of_integers(values: NDArray[Any]) -> NDArray[Any]:
    if values.dtype.kind in "biu":
        return values
    if not values.size:
        return values.astype(np.uint8)
    hint = "; convert it with .astype(int)" if values.dtype.kind == "f" else ""
    raise TypeError(f"a word must hold integers or booleans, and not {values.dtype}{hint}")


def unpacked(packed: bytes, count: int) -> Bits:
    return np.unpackbits(np.frombuffer(packed, np.uint8), count=count, bitorder="little")


def has_arrays(alphabet: Alphabet) -> bool:
    """Whether words in `alphabet` come back as arrays."""
    return isinstance(alphabet, int) or _native.symbol_bits(alphabet) == 1


def symbols_of(packed: bytes, bits: int, alphabet: Alphabet) -> NDArray[np.uint8]:
    """The symbols in the first `bits`."""
    if _native.symbol_bits(alphabet) == 1:
        return unpacked(packed, bits)
    return np.frombuffer(_native.symbols(packed, bits, alphabet), np.uint8).copy()


def written(packed: bytes, lengths: list[int], alphabet: Alphabet) -> list[Any]:
    """Each word as an array, as text, or as bytes, whichever its alphabet has."""
    width = _native.symbol_bits(alphabet)
    if not has_arrays(alphabet) and width != 8:
        return _native.format(packed, lengths, alphabet)
    symbols = symbols_of(packed, sum(lengths), alphabet)
    words = [symbols[start // width : end // width] for start, end in pairwise(accumulate(lengths, initial=0))]
    return words if has_arrays(alphabet) else [word.tobytes() for word in words]
