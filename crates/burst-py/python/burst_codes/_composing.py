"""Compositions that have a checksum of the user's own in them."""

import json
import operator
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arguments import Alphabet, Model, Whole, alphabet_of, is_several, text, whole, whole_or_none
from ._native import Composition, Request
from ._word_list import WordList

Moduli: TypeAlias = int | Sequence[int]


def _integer(value: Any) -> int:
    return int(value) if isinstance(value, np.bool_) else operator.index(value)


def _plain(value: object) -> int:
    if isinstance(value, SupportsIndex):
        return operator.index(value)
    raise TypeError(f"a spec cannot hold {type(value).__name__}; a Checksum stands alone or in Interleaved")


@dataclass(frozen=True)
class Checksum:
    """A family of codes from one function. Words with the same value modulo `modulus` form a code.

    `function` gets a word as an `int64` array of its bits or symbols, and returns an integer. For several
    checksums at once, it returns a tuple and `modulus` is a tuple. `modulus` may also be a function of the
    word's length. Values are remembered, so they must depend on the word alone. NumPy's integers wrap round
    at 2^63, so use `word.tolist()` with larger weights.

    By itself it claims to correct `t` bursts of `b` symbols under `model`, whether lost or added. As a row of
    `Interleaved` it claims what that row needs. The decoder tries every way to undo the damage, and `verify`
    tells whether the claim is true.

    >>> import burst_codes as bc, numpy as np
    >>> vt = bc.Checksum(lambda x: x @ np.arange(1, len(x) + 1), modulus=lambda n: n + 1)
    >>> bc.verify(vt, n=8).ok
    True
    """

    function: Callable[[NDArray[np.int64]], SupportsIndex | Sequence[SupportsIndex]]
    modulus: Moduli | Callable[[int], Moduli]
    _: KW_ONLY
    model: Model = "exact"
    b: int = 1
    t: int = 1
    name: str | None = None

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise TypeError(f"a checksum needs a function, and not {self.function!r}")
        if not isinstance(self.name, str | None):
            raise TypeError(f"a checksum's name must be text, and not {self.name!r}")

    def _moduli(self, length: int) -> list[int]:
        given: Any = self.modulus(length) if callable(self.modulus) else self.modulus
        moduli = [whole("the modulus", each) for each in (given if is_several(given) else [given])]
        if not moduli or not all(1 <= each <= 2**62 for each in moduli):
            raise ValueError(f"the modulus is {given}, but must be from 1 to 2^62")
        return moduli

    def _residues(self, symbols: bytes, moduli: list[int]) -> list[int]:
        found: Any = self.function(np.frombuffer(symbols, np.uint8).astype(np.int64))
        values = found if is_several(found) else [found]
        try:
            return [_integer(value) % each for value, each in zip(values, moduli, strict=True)]
        except (TypeError, ValueError):
            wanted = "an integer" if len(moduli) == 1 else f"{len(moduli)} integers, one for each modulus"
            raise TypeError(f"the checksum returned {found!r}, but must return {wanted}") from None


@dataclass(frozen=True)
class RunLimited:
    """The words of a `code` for one bit or symbol that have no run over `limit`, about log n + 1 by default."""

    code: "Spec"
    limit: int | None = None


@dataclass(frozen=True)
class Interleaved:
    """A code for a burst of exactly `b` symbols, whose word is dealt to `b` rows.

    The row `first` corrects its symbol and finds the burst. Each other row is a `rest`, and must correct a symbol
    that is known to lie within one position more than the first row's longest run. A `Checksum`, "DiffVt" and
    "DiffSvt" are rows of the code's alphabet. The symbols of other rows, such as "Vt", are bits.
    """

    first: "Spec"
    rest: "Spec"
    b: int


@dataclass(frozen=True)
class WithoutRivals:
    """The words of `code` that no burst can confuse with another word of their coset. They are always a code.

    The encoder tries seeds until its word is such a one, or spends a single bit with `encoder="matched"`. For a
    `Checksum`, testing one word calls the function about n^2 * 2^b times, so keep the words short.

    >>> import burst_codes as bc, numpy as np
    >>> squares = bc.Checksum(lambda x: x @ np.arange(1, len(x) + 1) ** 2, modulus=40)
    >>> bc.verify(squares, n=8).ok, bc.verify(bc.WithoutRivals(squares), n=8).ok
    (False, True)
    """

    code: "Spec"


@dataclass(frozen=True)
class OverAlphabet:
    """`code` over an alphabet of `q` symbols, from 2 to 256. It is the same as giving `alphabet=q` to each call.

    >>> import burst_codes as bc
    >>> bc.verify(bc.OverAlphabet(bc.Interleaved("DiffVt", "DiffVt", b=2), 3), n=6).words
    729
    """

    code: "Spec"
    q: int


Spec: TypeAlias = (
    str
    | Mapping[str, Any]
    | os.PathLike[str]
    | Checksum
    | RunLimited
    | Interleaved
    | WithoutRivals
    | OverAlphabet
    | WordList
)


def settled(spec: Spec) -> Spec:
    """`spec` with the text of each file and mapping in its place, so that it means the same anywhere."""
    match spec:
        case str() | Checksum() | WordList():
            return spec
        case Mapping():
            return json.dumps(dict(spec), default=_plain)
        case os.PathLike():
            saved = Path(spec).read_bytes()
            # Despite its module, this tells the Unicode encoding of any text that begins in ASCII.
            return saved.decode(json.detect_encoding(saved))
        case RunLimited():
            return RunLimited(settled(spec.code), spec.limit)
        case Interleaved():
            return Interleaved(settled(spec.first), settled(spec.rest), spec.b)
        case WithoutRivals():
            return WithoutRivals(settled(spec.code))
        case OverAlphabet():
            return OverAlphabet(settled(spec.code), spec.q)
    raise TypeError(f"expected a spec such as 'Exact<U4>', or a Checksum, and not {type(spec).__name__}")


def compose(spec: Spec) -> Composition:
    match settled(spec):
        case Checksum() as own:
            name = own.name or getattr(own.function, "__name__", "checksum").replace("<lambda>", "checksum")
            b, t = whole("b", own.b), whole("t", own.t)
            return Composition.checksum(name, own._moduli, own._residues, text("the model", own.model), b, t)
        case RunLimited(code, limit):
            return compose(code).run_limited(whole_or_none("the run limit", limit))
        case Interleaved(first, rest, b):
            return compose(first).interleaved(compose(rest), whole("b", b))
        case WithoutRivals(code):
            return compose(code).without_rivals()
        case OverAlphabet(code, q):
            return compose(code).over_alphabet(whole("q", q))
        case WordList() as listed:
            return listed._composition
        case written:
            composition = Composition.parse(str(written))
            for warning in composition.warnings:
                warnings.warn(warning, stacklevel=4)
            return composition


def alphabet_for(spec: Spec, given: Alphabet | None) -> Alphabet:
    """The alphabet that is `given`, or else the one that a settled `spec` names, or else bits."""
    if given is not None:
        return alphabet_of(given)
    match spec:
        case OverAlphabet(_, q):
            return alphabet_of(whole("q", q))
        case WithoutRivals(code):
            return alphabet_for(code, None)
        case WordList():
            return spec.alphabet
        case str():
            return alphabet_of(Composition.parse(spec).alphabet_size or "bits")
    return "bits"


@dataclass(frozen=True)
class Asked:
    """A code as it was asked for, in a form that can be sent to another process."""

    spec: Spec
    n: int | None
    k: int | None
    alphabet: Alphabet
    encoder: str
    unchecked: bool

    @staticmethod
    def of(spec: Spec, n: Whole | None, alphabet: Alphabet | None, unchecked: bool) -> "Asked":
        """A family, from a user's arguments."""
        spec = settled(spec)
        return Asked(spec, whole_or_none("n", n), None, alphabet_for(spec, alphabet), "fast", bool(unchecked))

    def request(self) -> Request:
        encoder = text("the encoder", self.encoder)
        return Request(compose(self.spec), (self.n, self.k), self.alphabet, encoder, self.unchecked)
