"""The exceptions for damaged data. A mistake in a call is a `ValueError` or a `TypeError`."""

import json
from collections.abc import Iterable
from typing import Any


class DecodeError(Exception):
    """A received word cannot be decoded.

    `kind` is "length" if no burst of the code gives this length, "no-codeword" if the damage is beyond the code,
    "no-message" if the word comes from one that the encoder never sends, or "ambiguous". `candidates` then
    has the messages that explain the word, up to 64 of them. It is "no-reads" for an empty cluster, and for a text
    with a character outside the alphabet. Decoding by probability adds "unsure", whose one candidate is the best guess,
    and "mixed" for a cluster whose reads seem to be of more than one word. The candidates of `Family.correct` and of
    `WordList.correct` are words, and not messages.
    """

    __module__ = "burst_codes"

    def __init__(self, message: str = "", kind: str = "no-codeword", candidates: Iterable[Any] = ()) -> None:
        super().__init__(message)
        self.kind = kind
        self.candidates = list(candidates)


class EncodeError(Exception):
    """The encoder found no codeword for a message, as a certified code's does once in 10^12."""

    __module__ = "burst_codes"


class StreamError(Exception):
    """A stream is damaged beyond repair, is no stream, holds more than one file, or is live and was interrupted.

    `report` is what `burst recover --report` writes, and lists the lost ranges. `data` is what the failed
    call had recovered: the file up to its first hole, or with `keep_going` all of it, with zeros in the
    holes.
    """

    __module__ = "burst_codes"

    def __init__(self, message: str, report: str = "{}", data: bytes = b"") -> None:
        super().__init__(message)
        self.report: dict[str, Any] = json.loads(report)
        self.data = data


class PoolError(Exception):
    """The reads of a pool do not give its file. The message names the likely cause.

    `report` is what `burst pool read --report` writes, and lists the lost ranges. `data` is all that survived, with
    zeros in the holes. No check vouches for it.
    """

    __module__ = "burst_codes"

    def __init__(self, message: str, report: str = "{}", data: bytes = b"") -> None:
        super().__init__(message)
        self.report: dict[str, Any] = json.loads(report)
        self.data = data
