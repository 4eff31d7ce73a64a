from collections.abc import Callable, Sequence
from typing import TypeAlias, final

__all__ = [
    "VERSION",
    "Codec",
    "Composition",
    "Packet",
    "Receiver",
    "Sender",
    "bounds",
    "compare",
    "count",
    "format",
    "merge",
    "parse",
    "recover",
    "simulate_part",
    "sweep_part",
    "symbol_bits",
    "verify_part",
]

VERSION: str

_Batch: TypeAlias = tuple[bytes, list[int]]
_Messages: TypeAlias = tuple[bytes, list[tuple[int, str]]]
_Part: TypeAlias = tuple[int, int]

@final
class Composition:
    @staticmethod
    def parse(text: str) -> Composition: ...
    @staticmethod
    def checksum(
        name: str,
        moduli: Callable[[int], list[int]],
        residues: Callable[[bytes, list[int]], list[int]],
        model: str,
        b: int,
        t: int,
    ) -> Composition: ...
    def run_limited(self, limit: int | None) -> Composition: ...
    def interleaved(self, rest: Composition, b: int) -> Composition: ...
    def matched(self) -> Composition: ...
    @property
    def name(self) -> str: ...

@final
class Codec:
    def __new__(
        cls,
        composition: Composition,
        lengths: tuple[int | None, int | None],
        alphabet: str,
        optimal: bool,
        unchecked: bool,
    ) -> Codec: ...
    @property
    def lengths(self) -> tuple[int, int]: ...
    def encode(self, packed: bytes, lengths: list[int]) -> bytes: ...
    def decode(self, packed: bytes, lengths: list[int]) -> _Messages: ...
    def decode_texts(self, texts: list[str]) -> _Messages: ...
    def corrupt(
        self,
        packed: bytes,
        lengths: list[int],
        random: tuple[Sequence[float], Sequence[float]] | None,
        seed: int,
    ) -> _Batch: ...

@final
class Packet:
    def __new__(cls, composition: Composition, size: int, bit_order: str) -> Packet: ...
    @property
    def sent_size(self) -> int: ...
    def encode(self, message: bytes) -> bytes: ...
    def decode(self, received: bytes) -> bytes: ...

@final
class Sender:
    def __new__(cls, overhead: float, b: int, wire: str, bit_order: str, live: bool) -> Sender: ...
    def push(self, data: bytes) -> bytes: ...
    def flush(self) -> bytes: ...
    def finish(self) -> bytes: ...

@final
class Receiver:
    def __new__(cls, keep_going: bool, is_link: bool) -> Receiver: ...
    def take_rest(self) -> bytes: ...
    def feed(self, piece: bytes | None) -> None: ...
    def read(self) -> bytes | None: ...
    def report(self) -> str: ...

def symbol_bits(alphabet: str) -> int: ...
def parse(texts: list[str], alphabet: str) -> _Batch: ...
def format(packed: bytes, lengths: list[int], alphabet: str) -> list[str]: ...
def recover(stream: bytes, keep_going: bool) -> bytes: ...
def bounds(n: int, b: int, t: int, alphabet: str) -> str: ...
def count(composition: Composition, n: int | None, alphabet: str, unchecked: bool) -> str: ...
def compare(
    lengths: list[int],
    bursts: tuple[int, int],
    models: list[str],
    alphabet: str,
    others: list[tuple[str, Composition]],
) -> str: ...
def verify_part(composition: Composition, n: int | None, alphabet: str, unchecked: bool, part: _Part) -> str: ...
def simulate_part(
    codec: Codec,
    channel: tuple[str, int] | None,
    counts: tuple[int | None, int],
    run: tuple[int, int],
    part: _Part,
) -> str: ...
def sweep_part(
    codecs: list[tuple[str, Codec]],
    rates: list[float],
    fixed: Sequence[float | None],
    weights: list[float],
    run: tuple[int, int | None, int],
    part: _Part,
) -> str: ...
def merge(parts: list[str]) -> str: ...
