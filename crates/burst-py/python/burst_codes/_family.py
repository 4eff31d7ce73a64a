"""Correcting a word that was never encoded, from its syndrome."""

from collections.abc import Iterable
from functools import partial
from typing import Any, SupportsIndex

from . import _native
from ._arguments import Alphabet, Whole, alphabet_name, is_several, whole
from ._composing import Asked, Spec
from ._errors import DecodeError
from ._words import Given, Words, written


class Family:
    """A composition for words of `n` symbols, without an encoder. It sorts the words by their syndromes.

    Whoever has a damaged copy of a word needs only that word's syndrome to get the word back. The arguments are
    those of `Code`, and words have the same forms.

    >>> family = Family("Interleaved<DiffVt, DiffVt, U3>", n=19, alphabet="bytes")
    >>> syndrome = family.syndrome(b"the quick brown fox")
    >>> family.correct(b"the quick wn fox", syndrome)
    b'the quick brown fox'
    """

    def __init__(
        self, spec: Spec, n: Whole | None = None, *, alphabet: Alphabet | None = None, unchecked: bool = False
    ) -> None:
        self._asked = Asked.of(spec, n, alphabet, unchecked)
        request = self._asked.request()
        self._name = request.name
        self._family = _native.Family(request)

    @property
    def n(self) -> int:
        """The symbols in a word."""
        return self._family.length

    @property
    def name(self) -> str:
        """Its Rust type, spelt out, or its spec in RON if that has settings."""
        return self._name

    @property
    def alphabet(self) -> Alphabet:
        """What its words are written in."""
        return self._asked.alphabet

    @property
    def moduli(self) -> tuple[int, ...]:
        """The modulus of each number in a syndrome."""
        return tuple(self._family.moduli)

    def syndrome(self, word: Words) -> tuple[int, ...]:
        """The checksums of one word of `n` symbols, as a plain integer below each of the `moduli`.

        A family with a run limit, or with a test for rivals, could not correct some words. For those it raises
        `ValueError`. "Interleaved<DiffVt, DiffVt, U4>" and its like take every word, and so does a plain `Crc`.
        """
        return tuple(self._family.syndrome(*self._packed(word)))

    def correct(self, received: Words, syndrome: Iterable[SupportsIndex]) -> Any:
        """The word that has `syndrome`, and that is `received` or became it by damage that the family corrects.

        It raises `DecodeError` if there is no such word, or several, which are then the error's `candidates`.
        Damage beyond what the family corrects can give a wrong word.
        """
        if not is_several(syndrome):
            raise TypeError(f"a syndrome is a list or a tuple of integers, and not {syndrome!r:.40}")
        residues = [whole("each number of the syndrome", each) for each in syndrome]
        try:
            return self._written(self._family.correct(*self._packed(received), residues))
        except DecodeError as error:
            error.candidates = [self._written(each) for each in error.candidates]
            raise

    def _packed(self, word: Words) -> tuple[bytes, int]:
        given = Given.of(word)
        if isinstance(given.rows, list) and not given.rows:
            return b"", 0
        if given.form != "one":
            raise TypeError("expected one word, and not several")
        packed, lengths = given.packed_words(self.alphabet)
        return packed, lengths[0]

    def _written(self, packed: bytes) -> Any:
        return written(packed, [self.n * _native.symbol_bits(self.alphabet)], self.alphabet)[0]

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Family, alphabet=self.alphabet, unchecked=self._asked.unchecked), (self._asked.spec, self.n)

    def __repr__(self) -> str:
        alphabet = "" if self.alphabet == "bits" else f", {alphabet_name(self.alphabet)}"
        return f"<Family {self.name}, n={self.n}{alphabet}>"
