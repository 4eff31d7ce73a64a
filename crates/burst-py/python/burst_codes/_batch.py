"""The messages of many received words."""

import operator
from dataclasses import dataclass, field
from typing import Any, SupportsIndex, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._errors import DecodeError
from ._words import Bits


@dataclass(frozen=True, eq=False)
class Batch:
    """What a list of received words decodes to.

    `messages` has a row for each word. The row of a word that failed holds 255 throughout, so that it cannot
    pass for bits. `failed` is true for those rows, and `errors` gives the cause for each.
    `batch[row]` and `numpy.asarray(batch)` give messages too, and raise `DecodeError` in place of a failed one.
    A slice is a batch again.
    """

    messages: Bits
    failed: NDArray[np.bool_]
    errors: dict[int, str]
    #: The kind and the candidates of each error.
    _details: dict[int, tuple[str, list[Bits]]] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.messages)

    @overload
    def __getitem__(self, row: SupportsIndex) -> Bits: ...
    @overload
    def __getitem__(self, row: slice) -> "Batch": ...
    def __getitem__(self, row: SupportsIndex | slice) -> "Bits | Batch":
        """The message of one word, or else `DecodeError`."""
        if isinstance(row, slice):
            rows = list(enumerate(range(len(self))[row]))
            errors = {new: self.errors[old] for new, old in rows if old in self.errors}
            details = {new: self._details[old] for new, old in rows if old in self._details}
            return Batch(self.messages[row], self.failed[row], errors, details)
        number = operator.index(row)
        if self.failed[number]:
            raise self._error(number % len(self), f"row {number}: {{}}")
        message: Bits = self.messages[number]
        return message

    def _error(self, row: int, wording: str) -> DecodeError:
        return DecodeError(wording.format(self.errors[row]), *self._details.get(row, ("no-codeword", [])))

    def __repr__(self) -> str:
        return f"<Batch of {len(self)} words, of which {len(self.errors)} failed>"

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        for row in self.errors:
            failed = f"{len(self.errors)} of {len(self)} words failed, first row {row}"
            raise self._error(row, failed + ": {}; decode a list of words to get the others too")
        return self.messages.astype(dtype or np.uint8, copy=bool(copy))
