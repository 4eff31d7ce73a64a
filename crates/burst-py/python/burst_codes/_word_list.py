"""A list of words as a code."""

import os
from functools import partial
from typing import Any

from . import _native
from ._arguments import Alphabet, Model, alphabet_name, alphabet_of, text, whole
from ._errors import DecodeError
from ._warnings import warn_of
from ._words import Given, Words, written


class WordList:
    """A list of words as a code, which claims to correct `t` bursts of `b` symbols under `model`.

    `words` are several words in any form that `Code.decode` takes, or the `Path` of a file that lists them: one to a
    line, in a table, or as FASTA. In a table, `column` is the heading of the words, or their column's number from 1.
    The words must be different and of one length.

    It stands wherever a spec does, and `verify` tells whether its claim is true. In a `Code`, a message is the
    position of its word, with the highest bit first, so only the first 2^k words are sent. `correct` finds them all.

    >>> import burst_codes as bc
    >>> barcodes = bc.WordList(["AAAA", "CCCC", "GGGG"], alphabet="dna", model="any-edit")
    >>> bc.verify(barcodes).ok
    True
    >>> barcodes.correct(["GGAG", "CCC", "ACGT"])
    ['GGGG', 'CCCC', None]
    """

    def __init__(
        self,
        words: Words | os.PathLike[str],
        *,
        alphabet: Alphabet = "bits",
        model: Model = "exact",
        b: int = 1,
        t: int = 1,
        column: str | int | None = None,
    ) -> None:
        self._alphabet = alphabet_of(alphabet)
        self._bursts = (text("the model", model), whole("b", b), whole("t", t))
        self._lines: tuple[int, ...] | None = None
        if isinstance(words, os.PathLike):
            batch, lines, notes = _native.read_words(words, self._alphabet, None if column is None else str(column))
            self._lines = tuple(lines)
            warn_of(notes)
        elif column is not None:
            raise ValueError("column is for a file, so the words must be a pathlib.Path")
        elif (given := Given.of(words)).form == "one":
            raise TypeError("expected several words, or a pathlib.Path to read them from, and not one word or name")
        else:
            batch = given.packed_words(self._alphabet)
        self._packed, self._lengths = batch
        self._composition = _native.word_list(*batch, self._alphabet, self._bursts)
        request = _native.Request(self._composition, (None, None), self._alphabet, "fast", False)
        self._decoder = _native.codeword_decoder(request)

    @property
    def words(self) -> list[Any]:
        """The words in their order, each in the form that `Code.encode` gives."""
        return written(self._packed, self._lengths, self._alphabet)

    @property
    def lines(self) -> tuple[int, ...] | None:
        """The line of each word, counted from 1, if they were read from a file."""
        return self._lines

    @property
    def n(self) -> int:
        """The symbols in a word."""
        return self._decoder.lengths[0]

    @property
    def alphabet(self) -> Alphabet:
        """What its words are written in."""
        return self._alphabet

    def correct(self, received: Words) -> Any:
        """The listed word that explains a received one, or a list of those for several received words.

        If no listed word explains it, or more than one does, a single word raises `DecodeError`, and one of several
        gives `None`. An `N` in a DNA read is an error that is corrected if the list can.
        """
        given = Given.of(received)
        if (texts := given.texts) is not None:
            packed, failures = self._decoder.decode_texts(texts)
        else:
            packed, failures = self._decoder.decode(*given.packed_words(self._alphabet))
        length = self._lengths[0]
        words = written(packed, [length] * len(given.rows), self._alphabet)
        for row, (wording, kind, candidates) in failures:
            if given.form == "one":
                raise DecodeError(wording, kind, [written(each, [length], self._alphabet)[0] for each in candidates])
            words[row] = None
        return words[0] if given.form == "one" else words

    def __len__(self) -> int:
        return len(self._lengths)

    def __reduce__(self) -> tuple[Any, ...]:
        settings: dict[str, Any] = dict(zip(("model", "b", "t"), self._bursts, strict=True))
        return partial(WordList, alphabet=self._alphabet, **settings), (self.words,), {"_lines": self._lines}

    def _identity(self) -> tuple[object, ...]:
        return self._packed, self.n, len(self), self._alphabet, self._bursts

    def __eq__(self, other: object) -> bool:
        return isinstance(other, WordList) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        model, b, t = self._bursts
        return f"<WordList of {len(self)} words, n={self.n}, {alphabet_name(self._alphabet)}, {model}, b={b}, t={t}>"
