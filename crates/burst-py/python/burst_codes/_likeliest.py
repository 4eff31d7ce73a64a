"""Decoding by probability."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from . import _native
from ._arguments import Alphabet, Rates, Search, is_several, whole
from ._batch import Batch
from ._errors import DecodeError
from ._warnings import warn_of
from ._words import Bits, Words, as_texts, unpacked, written


class Decodable(Protocol):
    """What a decoder needs of the `Code` that makes it."""

    _codec: _native.Codec

    @property
    def n(self) -> int: ...
    @property
    def k(self) -> int: ...
    @property
    def name(self) -> str: ...
    @property
    def alphabet(self) -> Alphabet: ...


@dataclass(frozen=True, eq=False)
class Guess:
    """A `message` and its `codeword`, with the `probability` that they are right and the `doubt` that they are not.

    It is `sure` if the doubt is below the decoder's.
    """

    message: Bits
    codeword: Any
    probability: float
    doubt: float
    sure: bool


class Likeliest:
    """A decoder for clusters, which `Code.likeliest` makes. A cluster is a list of the reads of one word.

    A read with a character outside the alphabet is left out, with a `RuntimeWarning`. If all the reads of a call are
    such, that is a `ValueError`.

    >>> import burst_codes as bc
    >>> code = bc.Code("Tree<U16>", k=24, alphabet="dna")
    >>> strand = code.encode(b"abc")
    >>> reads = [strand[1:], strand[:9] + strand[11:], strand[:5] + "NA" + strand[6:]]
    >>> np.packbits(code.likeliest().decode(reads)).tobytes()
    b'abc'
    """

    def __init__(self, code: Decodable, rates: Rates, search: Search) -> None:
        self._code, self._rates, self._search = code, rates, search
        # This refuses wrong settings now, and not at the first cluster.
        self._run([], 1)

    def _run(self, clusters: Iterable[Words], count: int | None) -> list[list[Guess] | DecodeError]:
        """Up to `count` guesses for each cluster. With `None` it is the best one, unless the cluster mixes words."""
        code, alphabet = self._code, self._code.alphabet
        texts, bits = [as_texts(reads, alphabet) for reads in clusters], code.n * _native.symbol_bits(alphabet)
        answers, left_out = _native.likeliest(code._codec, texts, count, self._rates, self._search)
        warn_of([left_out])
        return [
            DecodeError(*cause)
            if cause
            else [Guess(unpacked(each[0], code.k), written(each[1], [bits], alphabet)[0], *each[2:]) for each in found]
            for found, cause in answers
        ]

    def decode(self, reads: Words) -> Bits:
        """The likeliest message for one cluster, or else `DecodeError` if there is none or it is not sure."""
        batch = self.decode_all([reads])
        if batch.errors:
            raise batch._error(0, "{}")
        return batch[0]

    def decode_all(self, clusters: Iterable[Words]) -> Batch:
        """A `Batch` with a row for each cluster. It uses all cores, and is far quicker than a loop over `decode`."""
        if not is_several(clusters):
            raise TypeError(f"expected a list of clusters, and not {type(clusters).__name__}")
        found = self._run(clusters, None)
        messages, errors = np.full((len(found), self._code.k), 255, np.uint8), {}
        for row, guesses in enumerate(found):
            if isinstance(guesses, DecodeError):
                errors[row] = guesses
            elif guesses[0].sure:
                messages[row] = guesses[0].message
            else:
                cause = f"the likeliest codeword is not likely enough: its doubt is {guesses[0].doubt:.1e}"
                errors[row] = DecodeError(cause, "unsure", [guesses[0].message])
        details = {row: (error.kind, error.candidates) for row, error in errors.items()}
        return Batch(messages, messages[:, 0] == 255, {row: str(error) for row, error in errors.items()}, details)

    def guesses(self, reads: Words, count: int = 1) -> list[Guess]:
        """The `count` likeliest codewords for one cluster, the best first, sure or not. There may be fewer.

        If most of the reads do not fit the best, it raises `DecodeError` with the kind "mixed".
        """
        if not whole("count", count):
            raise ValueError("count is 0, but must be 1 or more")
        found = self._run([reads], count)[0]
        if isinstance(found, DecodeError):
            raise found
        return found

    def __repr__(self) -> str:
        return f"<Likeliest for {self._code.name}, with a doubt of {self._search[0]:g}>"
