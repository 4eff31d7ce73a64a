"""What the lab finds. Each result compares by value, prints as a table, and turns into a pandas frame."""

import os
from abc import ABC, abstractmethod
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

if TYPE_CHECKING:
    import pandas

Row = dict[str, Any]


def _number(digits: str) -> int:
    # `int` refuses text of more than some thousands of digits.
    half = len(digits) // 2
    return int(digits) if half < 300 else int(_number(digits[:-half]) * 10**half + _number(digits[-half:]))


def size_of(digits: str | None) -> int | None:
    """The size that the native half has written in decimal, if it has."""
    return None if digits is None else _number(digits)


def _shown(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.2e}" if 0 < abs(value) < 0.01 else f"{value:.3f}"
    # A count can have more digits than Python will print.
    if isinstance(value, int) and value.bit_length() > 100:
        return f"a number of {value.bit_length()} bits"
    return "-" if value is None else str(value)


def _columns(lines: list[list[str]], is_number: list[bool]) -> str:
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    padded = (zip(line, widths, is_number, strict=True) for line in lines)
    cells = ([cell.rjust(wide) if right else cell.ljust(wide) for cell, wide, right in line] for line in padded)
    return "\n".join("  ".join(line).rstrip() for line in cells)


def _table(rows: list[Row]) -> str:
    """The rows, without the columns that are empty."""
    keys = [key for key in rows[0] if any(row[key] not in (None, "") for row in rows)] if rows else []
    is_number = [any(type(row[key]) in (int, float) for row in rows) for key in keys]
    return _columns([keys, *([_shown(row[key]) for key in keys] for row in rows)], is_number)


class Result(ABC):
    @abstractmethod
    def _rows(self) -> list[Row]:
        """The frame's rows."""

    def _sections(self) -> list[str]:
        return [_table(self._rows())]

    def _pairs(self, *names: str) -> str:
        named = [[name, _shown(getattr(self, name))] for name in names if getattr(self, name) is not None]
        return _columns(named, [False, False])

    def to_frame(self) -> "pandas.DataFrame":
        """Its rows as a pandas frame. This needs pandas, which the package does not install."""
        import pandas

        return pandas.DataFrame(self._rows())

    def __repr__(self) -> str:
        return "\n\n".join(section for section in self._sections() if section)


@dataclass(frozen=True, repr=False)
class Plotted(Result):
    #: The picture under "Ok", or else why there is none under "Err".
    _svg: dict[str, str] = field(compare=False, kw_only=True)

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Writes the plot that the command's `--plot` draws, as an SVG file."""
        if Path(path).suffix.lower() != ".svg":
            raise ValueError(f"the plot is an SVG file, so its name must end in .svg, and not be {path}")
        Path(path).write_text(self.to_svg(), encoding="utf-8")

    def to_svg(self) -> str:
        """That plot as text. In a notebook, `IPython.display.SVG` shows it."""
        if "Err" in self._svg:
            raise ValueError(self._svg["Err"])
        return self._svg["Ok"]


@dataclass(frozen=True, repr=False)
class Bounds(Result):
    """No code has more than `max_size` words, or spends fewer than `min_redundancy` bits.

    `formulas` are the paper's, with the keys "name", "bits", "formula_only", "source" and "formula". They and
    the size are given only for one burst of bits. The frame has a row for the bound and one for each formula.

    Those two bounds are Theorem 4 and its kin. `best_max_size` and `best_min_redundancy` are the best bound for the
    channel itself, and some code has `min_size` words. Each says where it is from. `large_n_redundancy` is a bound that
    holds only as n grows. If it was asked for, `certificate` has the "denominator" and the "weights" of the proof.
    """

    n: int
    b: int
    t: int
    max_size: int | None
    min_redundancy: float | None
    formulas: list[Row]
    best_max_size: int | None = field(default=None, kw_only=True)
    best_min_redundancy: float | None = field(default=None, kw_only=True)
    best_max_size_from: str | None = field(default=None, kw_only=True)
    min_size: int | None = field(default=None, kw_only=True)
    min_size_from: str | None = field(default=None, kw_only=True)
    large_n_redundancy: float | None = field(default=None, kw_only=True)
    certificate: Row | None = field(default=None, kw_only=True)

    def _rows(self) -> list[Row]:
        bound = {"name": "lower bound", "bits": self.min_redundancy}
        return [{"n": self.n, "b": self.b, "t": self.t, **row} for row in [bound, *self.formulas]]

    def _sections(self) -> list[str]:
        names = [own.name for own in fields(self) if own.name not in ("formulas", "certificate")]
        return [self._pairs(*names), _table(self.formulas)]


@dataclass(frozen=True, repr=False)
class Count(Result):
    """The best coset of a family: its `size` and `syndrome` if it was counted, and its `redundancy` in bits.

    `method` is "exact", "pigeonhole" for a guarantee, or "estimate". `formula` is what the paper prints, and
    `encoder_redundancy` what the fast encoder spends, which is an `int` if the alphabet's size is a power of two.
    `breakdown` has the "bits" of each "component", and those are the frame's rows.
    """

    code: str
    n: int
    size: int | None
    redundancy: float
    method: str
    syndrome: list[int] | None
    formula: float | None
    encoder_redundancy: float | None
    #: The "low" and "high" ends of the 95% interval, if the redundancy is estimated from a sample.
    interval: dict[str, float] | None = field(default=None, kw_only=True)
    breakdown: list[Row]

    def _rows(self) -> list[Row]:
        return [{"code": self.code, "n": self.n, **share} for share in self.breakdown]

    def _sections(self) -> list[str]:
        return [self._pairs(*(each.name for each in fields(self)[:-1])), _table(self.breakdown)]


@dataclass(frozen=True, repr=False)
class Comparison(Plotted):
    """A row for each length and code, with the keys of `burst compare --format json`."""

    rows: list[Row]

    def _rows(self) -> list[Row]:
        return self.rows


@dataclass(frozen=True, repr=False)
class Verification(Result):
    """Whether every coset is a code, and its decoder right. It is true in an `if` exactly when it is `ok`.

    `counterexample` has two words, "first" and "second", that can both become "received". `decoder_failure` has
    a word "sent" whose "received" the decoder got wrong. All are text, in numbers if the alphabet was given by its
    size, and otherwise in bits. `warning` says when a pass means little. `levels` are the results for each level of
    an intersection alone.

    For a `WordList` the words are in its alphabet. The counterexample then has their "positions" in the list, and
    their "lines" if the list was read from a file.

    If the overlap was asked for, `largest_overlap` is the most received words of one length that two codewords share,
    so one more different read reconstructs a word. `longest_list` is the most codewords that explain one read.
    """

    ok: bool
    code: str
    n: int
    words: int
    cosets: int
    largest_coset: int
    decoded_words: int
    counterexample: Row | None
    decoder_failure: Row | None
    warning: str | None
    levels: list["Verification"]

    # Without annotations these are no fields, so `asdict` has them only where the command's JSON does.
    largest_overlap = cast(int | None, None)
    longest_list = cast(int | None, None)

    def __bool__(self) -> bool:
        return self.ok

    def _rows(self) -> list[Row]:
        own = {each.name: getattr(self, each.name) for each in fields(self)[:7]}
        return [own, *(row for level in self.levels for row in level._rows())]

    def _sections(self) -> list[str]:
        fault = self.counterexample or self.decoder_failure or {}
        warnings = [f"warning: {each.code}: {each.warning}" for each in [self, *self.levels] if each.warning]
        lines = [[name, str(value)] for name, value in fault.items()]
        return [_table(self._rows()), _columns(lines, [False, False]), "\n".join(warnings)]


@dataclass(frozen=True, repr=False, kw_only=True)
class VerificationWithOverlap(Verification):
    largest_overlap: int | None
    longest_list: int | None
    #: What those two figures mean, in words.
    _meaning: str = field(compare=False)

    def _rows(self) -> list[Row]:
        own, *levels = super()._rows()
        figures = {"largest_overlap": self.largest_overlap, "longest_list": self.longest_list}
        return [own | figures, *(level | dict.fromkeys(figures) for level in levels)]

    def _sections(self) -> list[str]:
        return [*super()._sections(), self._meaning]


@dataclass(frozen=True)
class Rate:
    """In how many trials something happened, their share, and its 95% Wilson interval."""

    count: int
    rate: float
    low: float
    high: float


CHANNEL = ("deletion", "insertion", "substitution", "burst_lengths", "channel", "bursts", "flips")

OUTCOMES = ("corrected", "failed", "detected", "ambiguous", "miscorrected", "refused")


@dataclass(frozen=True, repr=False)
class Simulation(Result):
    """How often each outcome came. The channel's settings are those of `simulate`, and `None` where not set.

    A word has `failed` if it was not `corrected`. It was then `detected` by the decoder, `miscorrected` to a
    wrong message, or `refused` by the encoder. An `ambiguous` word counts as detected too. The frame has one
    row, with each outcome's count, and the `failure_rate` from `low` to `high`.
    """

    code: str
    n: int
    k: int
    deletion: float | None
    insertion: float | None
    substitution: float | None
    burst_lengths: tuple[float, ...] | None
    channel: tuple[str, int] | None
    bursts: int | None
    flips: int | None
    trials: int
    seed: int
    corrected: Rate
    failed: Rate
    detected: Rate
    ambiguous: Rate
    miscorrected: Rate
    refused: Rate
    reads: int | None = None

    def _rows(self) -> list[Row]:
        row = {each.name: getattr(self, each.name) for each in fields(self) if each.name != "reads" or self.reads}
        row |= {name: row[name].count for name in OUTCOMES}
        return [row | {"failure_rate": self.failed.rate, "low": self.failed.low, "high": self.failed.high}]

    def _sections(self) -> list[str]:
        outcomes = [{"outcome": name, **asdict(getattr(self, name))} for name in OUTCOMES]
        return [
            self._pairs(*(each.name for each in fields(self) if each.name not in OUTCOMES)),
            _table(outcomes),
        ]


@dataclass(frozen=True, repr=False)
class Sweep(Plotted):
    """A `Simulation` for each point: by code, then by the number of reads, and then by error rate."""

    points: list[Simulation]

    def _rows(self) -> list[Row]:
        return [row for point in self.points for row in point._rows()]

    def _sections(self) -> list[str]:
        hidden = ("seed", "corrected", "detected", "ambiguous", "refused")
        return [_table([{key: row[key] for key in row if key not in hidden} for row in self._rows()])]


@dataclass(frozen=True, repr=False)
class Replay(Plotted):
    """The channel that the decoder assumed, and a row for each code and number of reads.

    A row has the keys of `burst replay --format json`. It counts the "clusters" with that many "reads", those whose
    best guess was "right", those that were "sure", and those that were "sure_but_wrong".
    """

    deletion: float
    insertion: float
    substitution: float
    burst_lengths: list[float]
    rows: list[Row]

    def _rows(self) -> list[Row]:
        return self.rows

    def _sections(self) -> list[str]:
        lengths = "burst_lengths " + " ".join(map(_shown, self.burst_lengths))
        return [self._pairs(*CHANNEL[:3]) + "\n" + lengths, _table(self.rows)]
