"""A file into strands of DNA, and back from their reads."""

import gzip
import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from . import _native
from ._arguments import Bytes, Whole, as_bytes, is_several, rates_of, real, text, whole
from ._errors import PoolError
from ._warnings import warn_of

Primers: TypeAlias = str | Sequence[str] | None
Source: TypeAlias = os.PathLike[str] | Iterable[str | os.PathLike[str]]


def _pair(primers: Primers) -> tuple[str, str] | None:
    if primers is None:
        return None
    parts = primers.split(",") if isinstance(primers, str) else list(primers) if is_several(primers) else []
    if len(parts) != 2 or not all(isinstance(part, str) for part in parts):
        raise TypeError(f"primers must be two strands, as (front, back), and not {primers!r}")
    return parts[0], parts[1]


def _split(source: Source) -> tuple[list[str], list[os.PathLike[str]]]:
    """The reads that are given as text, and the paths of files."""
    if not isinstance(source, os.PathLike) and not is_several(source):
        raise TypeError(f"expected a list of strands or a pathlib.Path, and not {source!r:.60}")
    items: list[Any] = [source] if isinstance(source, os.PathLike) else list(source)
    texts = [item for item in items if isinstance(item, str)]
    paths = [item for item in items if isinstance(item, os.PathLike)]
    mistakes = [item for item in items if not isinstance(item, str | os.PathLike)] + _file_names(texts)
    if mistakes:
        raise TypeError(f"expected a strand as text, or a file as a pathlib.Path, and not {mistakes[0]!r:.60}")
    return texts, paths


def _file_names(texts: list[str]) -> list[str]:
    """The texts that are meant as names of files. A dot alone may be a base that was not read."""
    dotted = [each for each in texts if "." in each]
    if len(dotted) == len(texts):
        return dotted
    return [each for each in dotted if os.path.isfile(each)]


def _all_texts(source: Source) -> list[str]:
    """The strands that are given as text, and then those in each file or folder."""
    texts, paths = _split(source)
    for path in paths:
        strands, warnings = _native.read_strands(path)
        warn_of(warnings)
        texts += strands
    return texts


class Pool:
    """The strands that hold `data`. Printing it says what was chosen, and what that should survive.

    A strand has `length` bases between its `primers`, which are a front and a back, both spelled as they stand on
    the strand. `density` is the bits of data for each of those bases. Its default of 1.25 suits nanopore reads.

    >>> import burst_codes as bc
    >>> pool = bc.Pool(b"a short file")
    >>> bc.read_pool(bc.sequence(pool.strands, depth=10)).data
    b'a short file'
    """

    def __init__(
        self, data: Bytes, *, length: Whole = 150, density: float | None = None, primers: Primers = None
    ) -> None:
        density = None if density is None else real("density", density)
        self._pool = _native.Pool(as_bytes("the data", data), whole("length", length), density, _pair(primers))
        #: The strands, each between its primers.
        self.strands: list[str] = self._pool.strands()
        #: What was chosen, with the keys of `burst pool write --format json`.
        self.plan: dict[str, Any] = json.loads(self._pool.plan()[0])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes FASTA, or an order sheet if the name ends in ".csv" or ".tsv". Either is gzipped if ".gz" follows.

        The name of a format that is not written, such as ".xlsx", is a `ValueError`.
        """
        file, is_zipped = self._pool.file(Path(path))
        Path(path).write_bytes(gzip.compress(file) if is_zipped else file)

    def __repr__(self) -> str:
        return self._pool.plan()[1]


@dataclass(frozen=True, repr=False)
class Recovery:
    """The `data` of a pool, which has passed its check, and the `report` that `burst pool read --report` writes."""

    data: bytes
    report: dict[str, Any]
    _summary: str = field(default="", compare=False)

    def __repr__(self) -> str:
        return self._summary


def read_pool(reads: Source, *, primers: Primers = None, pool: str | None = None) -> Recovery:
    """The data of a pool, from its reads, or else `PoolError`, which has all that survived.

    `reads` is a list of strands as text, or the `pathlib.Path` of a file or a folder, or several of those. A file
    is FASTQ, FASTA, SAM, BAM, an order sheet or plain lines, gzipped or not. If the reads are of several pools, `pool`
    is the ID of the one to read. By default that is the one whose strands have the most reads each.

    A read with a character that is no base is left out, with a `RuntimeWarning`. A list or a file that has only such
    reads is a `ValueError`. Whatever else is amiss in a file that can still be read gives such a warning too.
    """
    wanted = None if pool is None else text("the pool's ID", pool)
    data, report, summary, error, warnings = _native.read_pool(*_split(reads), _pair(primers), wanted)
    warn_of(warnings)
    if error is not None:
        raise PoolError(error, report, data)
    return Recovery(data, json.loads(report), summary)


def sequence(
    strands: Pool | Source,
    *,
    depth: float = 10,
    spread: float | None = None,
    dropout: float = 0,
    deletion: float | None = None,
    insertion: float | None = None,
    substitution: float | None = None,
    burst_lengths: Iterable[float] = (1,),
    seed: Whole = 0,
) -> list[str]:
    """The reads of a simulated run: `depth` for each strand on average, shuffled, and in both directions.

    `spread` is how much the strands differ in their number of copies, as the standard deviation over the mean: 0.64
    by default. `dropout` is the chance that a strand has none. Without a rate, the errors are about those of
    nanopore reads.
    """
    texts = strands.strands if isinstance(strands, Pool) else _all_texts(strands)
    run = real("depth", depth), None if spread is None else real("spread", spread), real("dropout", dropout)
    rates = rates_of(deletion, insertion, substitution, burst_lengths)
    return _native.sequence(texts, run, rates, whole("the seed", seed))


def orient(reads: Source, *, primers: Primers = None) -> list[list[str]]:
    """The raw reads of one strand, without their `primers` and all facing one way, for a decoder of your own.

    If the primers show that way to be forwards, there is one such list. Otherwise there are two, one for each way.
    `reads` is as in `read_pool`.

    >>> orient(["AACCGTG", "CACGGT"])
    [['AACCGTG', 'ACCGTG'], ['CACGGTT', 'CACGGT']]
    """
    ways, left_out = _native.orient(_all_texts(reads), _pair(primers))
    warn_of([left_out])
    return ways
