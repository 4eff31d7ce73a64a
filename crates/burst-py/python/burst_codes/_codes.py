"""Encoding and decoding single words."""

import secrets
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import (
    Alphabet,
    BitOrder,
    Bytes,
    Whole,
    alphabet_name,
    as_bytes,
    rates_of,
    search_of,
    text,
    whole,
    whole_or_none,
)
from ._batch import Batch
from ._composing import Asked, Spec, compose, settled
from ._likeliest import Likeliest
from ._words import Bits, Given, Words, has_arrays, symbols_of, unpacked, written


class Code:
    """A composition with an encoder, for words of `n` symbols or else for messages of `k` bits.

    `spec` is the Rust type as text, RON, JSON as text or as a dict, or the `Path` of a file that holds one of
    those. It may also be a `Checksum`, or an `Interleaved`, a `WithoutRivals` or an `OverAlphabet` with one in it.
    A `WordList` brings its own length and alphabet.

    `alphabet` is "bits", "dna", "hex", "bytes", or a number of symbols from 2 to 256. By default it is that of the
    spec's `OverAlphabet`, or else bits. Words are written in it and `n` counts its symbols. Messages are always bits.
    So are the sizes inside a spec, but for the burst of a code with rows of symbols, such as `ExactSymbols`.
    `encoder` is "fast", "optimal" or "matched". `unchecked` admits parts that do not add up to a code.

    To correct a word that was never encoded, from its syndrome, use a `Family`.

    >>> code = Code("Vt", n=7)
    >>> code.encode([1, 0, 1, 1])
    array([0, 0, 1, 0, 0, 1, 1], dtype=uint8)
    >>> code.decode([0, 1, 0, 0, 1, 1])
    array([1, 0, 1, 1], dtype=uint8)
    """

    def __init__(
        self,
        spec: Spec,
        n: Whole | None = None,
        *,
        k: Whole | None = None,
        alphabet: Alphabet | None = None,
        encoder: Literal["fast", "optimal", "matched"] = "fast",
        unchecked: bool = False,
    ) -> None:
        self._asked = replace(Asked.of(spec, n, alphabet, unchecked), k=whole_or_none("k", k), encoder=encoder)
        self._alphabet = self._asked.alphabet
        request = self._asked.request()
        self._name, self._codec = request.name, _native.Codec(request)

    @property
    def n(self) -> int:
        """The symbols in a sent word."""
        return self._codec.lengths[0]

    @property
    def k(self) -> int:
        """The bits in a message."""
        return self._codec.lengths[1]

    @property
    def name(self) -> str:
        """Its Rust type, spelt out, or its spec in RON if that has settings."""
        return self._name

    @property
    def alphabet(self) -> Alphabet:
        """What its words are written in."""
        return self._alphabet

    def encode(self, messages: Words) -> Any:
        """The word for a message of `k` bits, or a 2-D array of words for a 2-D array or a list of messages.

        A message is an array or a list of any integer or boolean type, text such as "1011", or bytes with
        the highest bit first. A word is a `uint8` array of symbols. In the alphabets "dna" and "hex" it is text,
        in "bytes" it is bytes, and several are a list.
        """
        given = Given.of(messages)
        packed, lengths = given.packed("bits", takes_bytes=True)
        sent, width = self._codec.encode(packed, lengths), _native.symbol_bits(self._alphabet)
        if given.form != "one" and has_arrays(self._alphabet):
            return symbols_of(sent, len(lengths) * width * self.n, self._alphabet).reshape(-1, self.n)
        words = written(sent, [width * self.n] * len(lengths), self._alphabet)
        return words[0] if given.form == "one" else words

    @overload
    def decode(self, received: str | Bytes | NDArray[np.integer[Any] | np.bool_] | Sequence[int]) -> Bits: ...  # type: ignore[overload-overlap]
    @overload
    def decode(self, received: Sequence[Bytes | Sequence[int] | Sequence[str] | NDArray[Any]]) -> Batch: ...
    @overload
    def decode(self, received: Words) -> Bits | Batch: ...
    def decode(self, received: Words) -> Bits | Batch:
        """The message of a received word, the messages of a 2-D array of them, or a `Batch` for a list.

        The words of a list may differ in length, and the batch says which failed. A single word or an array
        raises `DecodeError` instead. An `N` in a DNA read is an error that is corrected if the code can.
        Damage beyond what the code corrects can give a wrong message. A code without a ball, such as the tree code,
        decodes each word as `likeliest()` would.
        """
        given = Given.of(received)
        batch = self._within_ball(given) if self._codec.has_ball else self.likeliest().decode_all(given.rows)
        if batch.errors and given.form == "one":
            raise batch._error(0, "{}")
        return batch[0] if given.form == "one" else batch if given.form == "list" else np.asarray(batch)

    def _within_ball(self, given: Given) -> Batch:
        if (texts := given.texts) is not None:
            packed, failures = self._codec.decode_texts(texts)
        else:
            packed, failures = self._codec.decode(*given.packed_words(self._alphabet))
        errors, count = {row: cause[0] for row, cause in failures}, len(given.rows)
        details = {row: (kind, [unpacked(each, self.k) for each in found]) for row, (_, kind, found) in failures}
        messages, failed = unpacked(packed, count * self.k).reshape(count, self.k), np.zeros(count, np.bool_)
        failed[list(errors)], messages[list(errors)] = True, 255
        return Batch(messages, failed, errors, details)

    def likeliest(
        self,
        *,
        deletion: float | None = None,
        insertion: float | None = None,
        substitution: float | None = None,
        burst_lengths: Iterable[float] = (1,),
        doubt: float = 1e-3,
        effort: Whole | None = None,
        trust_channel: bool = False,
    ) -> Likeliest:
        """The decoder that finds the likeliest codeword for one or more reads, with any number of errors.

        The rates are the channel that it assumes, as in `simulate`. Without any, DNA is taken to have about those
        of nanopore reads, and any other alphabet 0.3% of each kind. An answer is sure if its chance of being wrong
        is below `doubt`, and with 1 every best guess is. `effort` is the most prefixes that the search holds, times
        the number of reads: 8,192 by default. `trust_channel` makes no allowance for stray reads or foreign words.
        """
        rates = rates_of(deletion, insertion, substitution, burst_lengths)
        return Likeliest(self, rates, search_of(doubt, effort, trust_channel))

    def corrupt(
        self,
        words: Words,
        *,
        deletion: float | None = None,
        insertion: float | None = None,
        substitution: float | None = None,
        burst_lengths: Iterable[float] = (1,),
        seed: Whole | None = None,
    ) -> Any:
        """A word after as many random bursts as the code corrects, or a list for several words.

        With any of the three rates, each symbol is struck independently instead, as in `simulate`.
        """
        given, random = Given.of(words), rates_of(deletion, insertion, substitution, burst_lengths)
        if random is None and not self._codec.has_ball:
            raise ValueError(f"{self.name} has no ball to take a burst from, so give a rate, such as deletion=0.01")
        seed = secrets.randbits(64) if seed is None else whole("the seed", seed)
        received = written(*self._codec.corrupt(*given.packed_words(self._alphabet), random, seed), self._alphabet)
        return received[0] if given.form == "one" else received

    def _settings(self) -> dict[str, Any]:
        """The arguments that make it again, but for those that have their default."""
        usual = {"n": None, "k": None, "alphabet": "bits", "encoder": "fast", "unchecked": False}
        return {name: own for name, value in usual.items() if (own := getattr(self._asked, name)) != value}

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Code, **self._settings()), (self._asked.spec,)

    def _identity(self) -> tuple[object, ...]:
        spec = self.name if isinstance(self._asked.spec, str) else self._asked.spec
        return spec, self.n, self.k, self._alphabet, self._asked.encoder

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Code) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash((self.name, self.n, self.k))

    def __repr__(self) -> str:
        alphabet = "" if self._alphabet == "bits" else f", {alphabet_name(self._alphabet)}"
        return f"<Code {self.name}, n={self.n}, k={self.k}{alphabet}>"


class Packet:
    """The shortest code for messages of `size` bytes, on a link that keeps packets apart.

    `bit_order` is which bit of a byte the link sends first: "lsb" as on a UART, or "msb" as on most radios.
    A dense code's message is followed by a hash, which makes an ambiguous packet rare. `hash_size` asks for 0 to 8
    bytes of it, in place of the usual number.

    >>> packet = Packet("Crc<AnyEdit<U8>>", 20)
    >>> sent = packet.encode(b"twenty bytes of data")
    >>> len(sent), packet.decode(sent[:7] + sent[8:])
    (25, b'twenty bytes of data')
    """

    def __init__(self, spec: Spec, size: int, *, bit_order: BitOrder = "lsb", hash_size: int | None = None) -> None:
        self._spec, self._size = settled(spec), whole("the size", size)
        self._bit_order, asked = text("the bit order", bit_order), whole_or_none("hash_size", hash_size)
        self._packet = _native.Packet(compose(self._spec), self._size, bit_order, asked)

    @property
    def hash_size(self) -> int:
        """The bytes of hash in a packet."""
        return self._packet.hash_size

    @property
    def size(self) -> int:
        """The bytes in a message."""
        return self._size

    @property
    def sent_size(self) -> int:
        """The bytes in a sent packet."""
        return self._packet.sent_size

    def encode(self, message: Bytes) -> bytes:
        """The bytes to send."""
        data = as_bytes("the message", message)
        if len(data) != self._size:
            raise ValueError(f"the message has {len(data)} bytes, but the packet holds {self._size}")
        return self._packet.encode(data)

    def decode(self, received: Bytes) -> bytes:
        """The message that was sent, or else `DecodeError`."""
        return self._packet.decode(as_bytes("the received packet", received))

    def __reduce__(self) -> tuple[Any, ...]:
        settings: dict[str, Any] = {"bit_order": self._bit_order, "hash_size": self.hash_size}
        return partial(Packet, **settings), (self._spec, self._size)

    def __repr__(self) -> str:
        return f"<Packet {compose(self._spec).name}, {self._size} bytes in {self._packet.sent_size}>"
