"""How large a code can be, and the search for a large one."""

import json
import os
from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._arguments import Alphabet, Model, Whole, alphabet_of, real, text, whole, whole_or_none
from ._composing import Asked, Spec
from ._results import Bounds, Result, Row, size_of
from ._warnings import warn_of
from ._word_list import WordList
from ._words import Given, Words, written


@dataclass(frozen=True, repr=False)
class FoundCode(Result):
    """The best code that a search has found. The frame has a row for each word, as text.

    `words` are in ascending order, each in the form that `Code.encode` gives, and `WordList` makes them a code. No code
    within the search's limits has more than `best_max_size` words, and the code is `optimal` if it has that many.
    `stopped` tells whether Ctrl-C ended the search.
    """

    n: int
    size: int
    best_max_size: int
    optimal: bool
    stopped: bool
    words: list[Any] = field(compare=False)
    #: The words as text. Arrays cannot be compared as a whole, so these stand for them.
    _texts: list[str] = field(kw_only=True)

    def _rows(self) -> list[Row]:
        return [{"word": word} for word in self._texts]

    def _sections(self) -> list[str]:
        return [self._pairs("n", "size", "best_max_size", "optimal", "stopped")]


def _setting(
    n: Whole | None, b: Whole | None, model: Model | None, spec: Spec | None, t: int, alphabet: Alphabet | None
) -> tuple[Any, Alphabet]:
    """The channel and the length for the native functions, and the alphabet."""
    if spec is not None:
        if b is not None or model is not None:
            raise ValueError("a spec has its own channel, so it takes no b and no model")
        asked = Asked.of(spec, n, alphabet, False)
        return (asked.request(), whole("t", t)), asked.alphabet
    if n is None or b is None:
        raise TypeError("give the length n and the burst size b, or a spec")
    alphabet = alphabet_of("bits" if alphabet is None else alphabet)
    bursts = (None if model is None else text("the model", model), whole("b", b), whole("t", t))
    return (whole("n", n), alphabet, bursts), alphabet


def bounds(
    n: Whole | None = None,
    b: Whole | None = None,
    *,
    t: int = 1,
    alphabet: Alphabet | None = None,
    model: Model | None = None,
    spec: Spec | None = None,
    certificate: bool = False,
) -> Bounds:
    """How large a code of `n` symbols for `t` bursts of `b` can be, and the paper's formulas.

    `model` is "exact" unless it is given. In place of `b` and `model`, `spec` names a code whose channel is meant.
    With `certificate`, the result has the proof of `best_max_size`, which takes a space of at most 2^16 words.

    >>> bounds(12, 3).max_size
    145
    >>> bounds(10, 3, model="at-most").best_max_size
    38
    """
    setting, _ = _setting(n, b, model, spec, t, alphabet)
    found = json.loads(_native.bounds(setting, bool(certificate)))
    return Bounds(
        found["n"],
        found["b"],
        found.get("t", 1),
        size_of(found["max_size"]),
        found["min_redundancy"],
        found["formulas"],
        best_max_size=size_of(found["best_max_size"]),
        best_min_redundancy=found["best_min_redundancy"],
        best_max_size_from=found["best_max_size_from"],
        min_size=size_of(found["min_size"]),
        min_size_from=found["min_size_from"],
        large_n_redundancy=found["large_n_redundancy"],
        certificate=json.loads(found["certificate"]) if certificate else None,
    )


def _start(start: Words | WordList | os.PathLike[str] | None, alphabet: Alphabet) -> tuple[bytes, list[int]]:
    """The packed words to start from."""
    if start is None:
        return b"", []
    if isinstance(start, os.PathLike):
        start = WordList(start, alphabet=alphabet)
    given = Given.of(start.words if isinstance(start, WordList) else start)
    if given.form == "one":
        raise TypeError("start must be several words, or a pathlib.Path to read them from, and not one word or name")
    return given.packed_words(alphabet)


def _percentages(gc: Any) -> tuple[int, int] | None:
    if gc is None:
        return None
    if not isinstance(gc, tuple | list) or len(gc) != 2:
        raise TypeError(f"gc must be two percentages, such as (40, 60), and not {gc!r}")
    return whole("the least share of G and C", gc[0]), whole("the greatest share of G and C", gc[1])


def search(
    n: Whole | None = None,
    b: Whole | None = None,
    *,
    t: int = 1,
    alphabet: Alphabet | None = None,
    model: Model | None = None,
    spec: Spec | None = None,
    max_run: int | None = None,
    gc: tuple[int, int] | None = None,
    seconds: float | None = None,
    steps: Whole | None = None,
    seed: Whole = 0,
    start: Words | WordList | os.PathLike[str] | None = None,
) -> FoundCode:
    """Searches all words of `n` symbols for a large code, on all cores. The channel is named as for `bounds`.

    No word has a symbol more than `max_run` times in a row, or a percentage of G and C outside `gc`. `start` is a code
    to improve on, and the result has at least as many words.

    The search ends when it meets the bound, or after `seconds` or `steps`. Given neither, it takes ten seconds. With
    `steps` alone, every machine finds the same words. Ctrl-C ends it with a warning and the best code so far, and a
    second Ctrl-C raises `KeyboardInterrupt`.

    >>> found = search(10, 4, steps=100_000)
    >>> found.size, found.optimal
    (32, True)
    """
    setting, alphabet = _setting(n, b, model, spec, t, alphabet)
    limits = (whole_or_none("max_run", max_run), _percentages(gc))
    time = None if seconds is None else real("seconds", seconds)
    run = (time, whole_or_none("steps", steps), whole("the seed", seed))
    figures, batch = _native.search(setting, limits, run, _start(start, alphabet))
    found = FoundCode(**json.loads(figures), words=written(*batch, alphabet), _texts=_native.format(*batch, alphabet))
    if found.stopped:
        warn_of(["Ctrl-C ended the search, so this is the best code so far"])
    return found
