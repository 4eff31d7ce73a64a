"""A file into strands of DNA, and back from their reads."""

import gzip
import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias, overload

from . import _native
from ._arguments import Bytes, Whole, as_bytes, is_several, rates_of, real, reals, text, whole, whole_or_none
from ._errors import PoolError
from ._warnings import warn_of

Primers: TypeAlias = str | Sequence[str] | None
Source: TypeAlias = os.PathLike[str] | Iterable[str | os.PathLike[str]]
Run: TypeAlias = os.PathLike[str] | Iterable[str | tuple[str, str] | os.PathLike[str]]


def _pair(primers: Primers) -> tuple[str, str] | None:
    if primers is None:
        return None
    parts = primers.split(",") if isinstance(primers, str) else list(primers) if is_several(primers) else []
    if len(parts) != 2 or not all(isinstance(part, str) for part in parts):
        raise TypeError(f"primers must be two strands, as (front, back), and not {primers!r}")
    return parts[0], parts[1]


def _motifs(avoid: str | Iterable[str] | None) -> list[str]:
    if avoid is None:
        return []
    if isinstance(avoid, str):
        return avoid.split(",")
    motifs = list(avoid) if is_several(avoid) else None
    if motifs is None or not all(isinstance(motif, str) for motif in motifs):
        raise TypeError(f"avoid must be a list of motifs as text, and not {avoid!r:.60}")
    return motifs


def _real_or_none(name: str, value: float | None) -> float | None:
    return None if value is None else real(name, value)


def _synthesis_rates(synthesis: Iterable[float] | None) -> list[float] | None:
    if synthesis is None:
        return None
    rates = reals("synthesis", synthesis)
    if len(rates) != 3:
        raise ValueError(f"synthesis must be three rates, as (deletion, insertion, substitution), and not {rates}")
    return rates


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


def _is_paired(item: object) -> bool:
    return isinstance(item, tuple | list) and len(item) == 2 and all(isinstance(read, str) for read in item)


def _split_run(run: Run) -> tuple[list[str], list[tuple[str, str]], list[os.PathLike[str]]]:
    """The single reads that are given as text, the pairs, and the paths of files."""
    others: Any = run
    pairs: list[tuple[str, str]] = []
    if is_several(run):
        items = list(others)
        pairs = [(item[0], item[1]) for item in items if _is_paired(item)]
        others = [item for item in items if not _is_paired(item)]
    texts, paths = _split(others)
    return texts, pairs, paths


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
    A strand has at least `checks` bits of checks, and parity takes the rest of the density. No strand holds a motif
    of `avoid`, such as "GGTCTC" or "GANTC", in either direction or across a primer's edge. Oligos that are longer than
    suppliers make give a `RuntimeWarning`.

    >>> import burst_codes as bc
    >>> pool = bc.Pool(b"a short file")
    >>> bc.read_pool(bc.sequence(pool.strands, depth=10)).data
    b'a short file'
    """

    def __init__(
        self,
        data: Bytes,
        *,
        length: Whole = 150,
        density: float | None = None,
        primers: Primers = None,
        checks: Whole | None = None,
        avoid: str | Iterable[str] | None = None,
    ) -> None:
        self._pool = _native.Pool(
            as_bytes("the data", data),
            whole("length", length),
            _real_or_none("density", density),
            _pair(primers),
            whole_or_none("checks", checks),
            _motifs(avoid),
        )
        warn_of([self._pool.warning()])
        #: The strands, each between its primers.
        self.strands: list[str] = self._pool.strands()
        #: What was chosen, with the keys of `burst pool write --format json`.
        self.plan: dict[str, Any] = json.loads(self._pool.plan()[0])

    def save(self, path: str | os.PathLike[str], *, opools: bool = False) -> None:
        """Writes FASTA, or an order sheet if the name ends in ".csv" or ".tsv". Either is gzipped if ".gz" follows.

        With `opools` it writes the sheet that IDT's oPools take, as CSV unless the name ends in ".tsv".
        The name of a format that is not written, such as ".xlsx", is a `ValueError`.
        """
        file, is_zipped, warning = self._pool.file(Path(path), bool(opools))
        warn_of([warning])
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


def read_pool(reads: Run, *, primers: Primers = None, pool: str | None = None) -> Recovery:
    """The data of a pool, from its reads, or else `PoolError`, which has all that survived.

    `reads` is a list of strands as text, or the `pathlib.Path` of a file or a folder, or several of those. A file
    is FASTQ, FASTA, SAM, BAM, an order sheet or plain lines, gzipped or not. If the reads are of several pools, `pool`
    is the ID of the one to read. By default that is the one whose strands have the most reads each.

    A pair of reads is a tuple of two strands, or two records with one name in the files.

    A read with a character that is no base is left out, with a `RuntimeWarning`. A list or a file that has only such
    reads is a `ValueError`. Whatever else is amiss in a file that can still be read gives such a warning too.
    """
    wanted = None if pool is None else text("the pool's ID", pool)
    texts, pairs, paths = _split_run(reads)
    data, report, summary, error, warnings = _native.read_pool((texts, pairs), paths, _pair(primers), wanted)
    warn_of(warnings)
    if error is not None:
        raise PoolError(error, report, data)
    return Recovery(data, json.loads(report), summary)


@overload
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
    molecules: float | None = None,
    synthesis: Iterable[float] | None = None,
    breaks: float | None = None,
    paired: None = None,
    seed: Whole = 0,
) -> list[str]: ...


@overload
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
    molecules: float | None = None,
    synthesis: Iterable[float] | None = None,
    breaks: float | None = None,
    paired: Whole,
    seed: Whole = 0,
) -> list[tuple[str, str]]: ...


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
    molecules: float | None = None,
    synthesis: Iterable[float] | None = None,
    breaks: float | None = None,
    paired: Whole | None = None,
    seed: Whole = 0,
) -> list[str] | list[tuple[str, str]]:
    """The reads of a simulated run: `depth` for each strand on average, shuffled, and in both directions.

    `spread` is how much the strands differ in their number of copies, as the standard deviation over the mean: 0.64
    by default. `dropout` is the chance that a strand has none. Without a rate, the errors are about those of
    nanopore reads.

    With `molecules`, all reads are copies of so many molecules for each strand on average, which may be below 1.
    `synthesis` is the rates (deletion, insertion, substitution) of a molecule's errors, which all its reads share.
    `breaks` is the chance that a molecule breaks at a base, and the reads are then of its fragments.

    With `paired`, the result is a list of Illumina's pairs, with so many bases in each read. Without a rate, their
    errors are Illumina's.
    """
    texts = strands.strands if isinstance(strands, Pool) else _all_texts(strands)
    run: dict[str, object] = {
        "depth": real("depth", depth),
        "spread": _real_or_none("spread", spread),
        "dropout": real("dropout", dropout),
        "molecules": _real_or_none("molecules", molecules),
        "synthesis": _synthesis_rates(synthesis),
        "breaks": _real_or_none("breaks", breaks),
        "rates": rates_of(deletion, insertion, substitution, burst_lengths),
        "seed": whole("the seed", seed),
    }
    if paired is None:
        return _native.sequence(texts, run)
    if isinstance(paired, bool):
        raise TypeError(f"paired must be the bases in each read, such as 150, and not {paired}")
    return _native.sequence_pairs(texts, run, whole("paired", paired))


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
