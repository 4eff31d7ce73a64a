"""Measuring codes. Every call releases the GIL, and stops for Ctrl-C."""

import json
import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, get_args

from . import _native
from ._arguments import (
    Alphabet,
    Direction,
    Model,
    Search,
    Whole,
    alphabet_of,
    is_several,
    rates_of,
    real,
    reals,
    search_of,
    text,
    whole,
    whole_or_none,
)
from ._codes import Code
from ._composing import Asked, Spec, compose
from ._parts import Executor, Shard, run
from ._results import (
    CHANNEL,
    OUTCOMES,
    Comparison,
    Count,
    Rate,
    Replay,
    Row,
    Simulation,
    Sweep,
    Verification,
    VerificationWithOverlap,
    size_of,
)
from ._warnings import warn_of
from ._word_list import WordList
from ._words import Words, as_texts

MODELS = list(get_args(Model))


def _asked(code: Code | Spec, n: Whole | None, alphabet: Alphabet | None, unchecked: bool) -> Asked:
    if not isinstance(code, Code):
        return Asked.of(code, n, alphabet, unchecked)
    if alphabet is not None and alphabet_of(alphabet) not in ("bits", code._alphabet):
        raise ValueError(f"the code's alphabet is {code._alphabet!r}, so it cannot be {alphabet!r}")
    asked = replace(code._asked, unchecked=code._asked.unchecked or bool(unchecked))
    return asked if n is None else replace(asked, n=whole("n", n), k=None)


def count(
    spec: Code | Spec, n: Whole | None = None, *, alphabet: Alphabet | None = None, unchecked: bool = False
) -> Count:
    """The best coset of a family at length `n`, with the paper's parameters. A `Code` lends all its arguments.

    It is counted exactly if that takes some seconds: in rows of up to about 2000 bits, or 26 bits for a
    `Checksum` and others that must be enumerated. A Python function makes the last few of those take minutes.

    >>> count("Vt", 8).size
    30
    """
    found = json.loads(_native.count(_asked(spec, n, alphabet, unchecked).request()))
    found |= found.pop("measured")
    return Count(**found | {"size": size_of(found["size"])})


def compare(
    n: Whole | Iterable[Whole],
    b: Whole,
    *,
    t: int = 1,
    model: Model | None = None,
    alphabet: Alphabet = "bits",
    also: Mapping[str, Spec] | None = None,
) -> Comparison:
    """Every construction for `t` bursts of `b` against the bound, at one length or at several.

    `model` keeps only those for "exact", "at-most", "non-consecutive" or "any-edit". `also` adds compositions
    of your own, each under its name. Those are counted and not verified.
    """
    given: Any = n if is_several(n) else [n]
    if also is not None and not isinstance(also, Mapping):
        raise TypeError("also must map names to specs, such as {'mine': 'Interleaved<Vt, Svt, U4>'}")
    others = [(str(name), compose(spec)) for name, spec in (also or {}).items()]
    lengths, bursts = [whole("n", each) for each in given], (whole("b", b), whole("t", t))
    models = MODELS if model is None else [text("the model", model)]
    found = json.loads(_native.compare(lengths, bursts, models, alphabet_of(alphabet), others))
    for row in found["rows"]:
        row["note"] = row.pop("note")
    return Comparison(found["rows"], _svg=found["svg"])


def _verify_part(asked: Asked, shard: Shard) -> str:
    return _native.verify_part(asked.request(), shard)


def _as_written(fault: Row | None, asked: Asked) -> Row | None:
    """`fault`, whose words are bits, with those in the alphabet if that is a list's or is one of numbers."""
    listed = asked.spec if isinstance(asked.spec, WordList) else None
    if fault is None or (listed is None and isinstance(asked.alphabet, str)):
        return fault
    keys = [key for key in ("first", "second", "sent", "received") if key in fault]
    words = _native.format(*_native.parse([fault[key] for key in keys], "bits"), asked.alphabet)
    if listed is not None and (lines := listed.lines) and "positions" in fault:
        fault = fault | {"lines": [lines[position] for position in fault["positions"]]}
    return fault | dict(zip(keys, words, strict=True))


def _verification(found: Row, asked: Asked) -> Verification:
    levels = [_verification(level, asked) for level in found["levels"]]
    faults = {kind: _as_written(found[kind], asked) for kind in ("counterexample", "decoder_failure")}
    found |= faults
    found |= {"n": found["n"] // _native.symbol_bits(asked.alphabet), "levels": levels}
    return VerificationWithOverlap(**found) if "largest_overlap" in found else Verification(**found)


def _kind(channel: Any) -> tuple[str, int] | None:
    """A channel's model and size, if it is given."""
    if channel is None:
        return None
    if not isinstance(channel, tuple | list) or len(channel) != 2:
        raise TypeError(f"channel must be a model and a size, such as ('at-most', 8), and not {channel!r}")
    return text("the channel's model", channel[0]), whole("the channel's size", channel[1])


def verify(
    spec: Code | Spec,
    n: Whole | None = None,
    *,
    alphabet: Alphabet | None = None,
    unchecked: bool = False,
    overlap: bool = False,
    channel: tuple[Model, int] | None = None,
    bursts: int | None = None,
    direction: Direction = "both",
    executor: Executor | None = None,
    parts: int | None = None,
) -> Verification:
    """Proves by exhaustion that every coset of a family is a code, or finds a counterexample.

    One run takes up to 2^26 words. In `parts` it takes up to 2^32, since each holds only its share of the
    cosets. They run on `executor`, or else one after another, and the result is the same. A `WordList` may
    have words of any length.

    With `overlap`, the result also has `largest_overlap` and `longest_list`, which are measured in this process.
    They are for the code's own channel, unless `channel` names another kind of burst, `bursts` another number of
    them, or `direction` only "deletions" or "insertions".

    >>> verify("AtMost<U3>", 9).ok
    True
    >>> verify("Vt", 10, overlap=True, bursts=2, direction="deletions").largest_overlap
    6
    """
    asked = _asked(spec, spec.n if isinstance(spec, Code) and n is None else n, alphabet, unchecked)
    figures: Row = {}
    if overlap:
        damage = (_kind(channel), whole_or_none("bursts", bursts), text("the direction", direction))
        figures = json.loads(_native.overlap(asked.request(), *damage))
    elif (channel, bursts, direction) != (None, None, "both"):
        raise ValueError("channel, bursts and direction are for the overlap, so they need overlap=True")
    bits = math.ceil((asked.n or 0) * math.log2(_native.alphabet_size(asked.alphabet)))
    usual = 2 ** max(3, min(bits, 32) - 23)
    return _verification(run(partial(_verify_part, asked), executor, parts, usual) | figures, asked)


def _usual_parts(codes: Iterable[Code], trials: int) -> int:
    """Enough to keep a cluster busy. Up to 4096 of them take seconds each, since one that runs cannot be stopped."""
    bits = trials * (1024 + max((code.n * _native.symbol_bits(code.alphabet) for code in codes), default=0))
    return max(min(trials, 64), min(bits >> 31, 4096), bits >> 38)


def _simulation(name: str, code: Code, found: Row, **channel: Any) -> Simulation:
    settings: Row = dict.fromkeys(CHANNEL) | channel | {outcome: Rate(**found[outcome]) for outcome in OUTCOMES}
    return Simulation(name, code.n, code.k, trials=found["trials"], seed=found["seed"], **settings)


def _random(rates: Sequence[float], weights: list[float]) -> Row:
    return dict(zip(CHANNEL[:4], [*rates, None if weights == [1] else tuple(weights)], strict=True))


def _need_code(code: object) -> Code:
    if not isinstance(code, Code):
        raise TypeError(f"expected a Code, such as Code('Vt', n=100), and not {type(code).__name__}")
    return code


def _warn_of_symbols(codes: Iterable[Code]) -> None:
    for code in codes:
        if code._codec.has_larger_symbols:
            cause = f"{code.name} corrects whole symbols, but the channel strikes smaller ones"
            warnings.warn(f"{cause}; Code's alphabet sets the channel's symbols", stacklevel=3)


def _counts(reads: Any) -> list[int]:
    return [whole("reads", count) for count in (reads if is_several(reads) else [reads])]


def _decoding(reads: Any, search: Search) -> tuple[list[int], Search] | None:
    """The numbers of reads and their search, if anything asks for decoding by probability."""
    if reads is None and search == (1, None, False):
        return None
    return _counts(1 if reads is None else reads), search


def _simulate_part(code: Code, arguments: tuple[Any, Any, Any], shard: Shard) -> str:
    return _native.simulate_part(code._codec, *arguments, shard)


def _sweep_part(codes: list[tuple[str, Code]], arguments: tuple[Any, Any, Any, Any], shard: Shard) -> str:
    return _native.sweep_part([(name, code._codec) for name, code in codes], *arguments, shard)


def simulate(
    code: Code,
    *,
    deletion: float | None = None,
    insertion: float | None = None,
    substitution: float | None = None,
    burst_lengths: Iterable[float] = (1,),
    channel: tuple[Model, int] | None = None,
    bursts: int | None = None,
    flips: int = 0,
    reads: Whole | None = None,
    doubt: float = 1,
    effort: Whole | None = None,
    trust_channel: bool = False,
    trials: Whole = 10_000,
    failures: Whole | None = None,
    seed: Whole = 0,
    executor: Executor | None = None,
    parts: int | None = None,
) -> Simulation:
    """Sends `trials` random messages through a channel, and counts the outcomes.

    `deletion`, `insertion` and `substitution` are the chances of each error at a symbol. `burst_lengths` says
    how frequent the deletions and insertions of 1, 2, 3, … symbols are. It stops early at `failures`.

    With `reads`, each word is sent so many times, and its reads are decoded together by a decoder that is told the
    rates. `doubt`, `effort` and `trust_channel` are those of `Code.likeliest`, but by default every best guess counts.

    Without a rate, each word takes `bursts` of the code's own kind, by default as many as it corrects, and then
    `flips` flipped bits. `channel` is another kind, as a model and a size such as `("at-most", 8)`.

    `executor` is a Dask client or any `concurrent.futures` executor. It gets `parts` jobs, 64 or more by
    default. The result depends on `seed` alone, however it is run.

    >>> simulate(Code("Vt", n=100), trials=500).failed.count
    0
    """
    if any(is_several(rate) for rate in (deletion, insertion, substitution, reads)):
        raise TypeError("simulate takes one rate of each kind, and one number of reads; sweep takes lists")
    code, random = _need_code(code), rates_of(deletion, insertion, substitution, burst_lengths)
    decoding = _decoding(reads, search_of(doubt, effort, trust_channel))
    trials, seed = whole("trials", trials), whole("the seed", seed)
    if random is not None:
        if (channel, bursts, flips) != (None, None, 0):
            raise ValueError("channel, bursts and flips count errors, so they do not go with a rate")
        _warn_of_symbols([code])
        until = (trials, whole_or_none("failures", failures), seed)
        job = partial(_sweep_part, [(code.name, code)], ([sum(random[0])], random, decoding, until))
        settings = _random(*random) | {"reads": decoding and decoding[0][0]}
    elif decoding is not None or not code._codec.has_ball:
        raise ValueError("decoding by probability needs a rate, such as deletion=0.01")
    elif failures is not None:
        raise ValueError("failures needs a rate, such as deletion=0.001")
    else:
        kind = _kind(channel)
        counts = (whole_or_none("bursts", bursts), whole("flips", flips))
        job = partial(_simulate_part, code, (kind, counts, (trials, seed)))
        settings = {"channel": kind, "bursts": counts[0], "flips": counts[1]}
    found = run(job, executor, parts, _usual_parts([code], trials))
    return _simulation(code.name, code, found["points"][0], **settings)


def sweep(
    codes: Code | Iterable[Code] | Mapping[str, Code],
    *,
    deletion: float | Iterable[float] = 0,
    insertion: float | Iterable[float] = 0,
    substitution: float | Iterable[float] = 0,
    burst_lengths: Iterable[float] = (1,),
    reads: Whole | Iterable[Whole] | None = None,
    doubt: float = 1,
    effort: Whole | None = None,
    trust_channel: bool = False,
    trials: Whole = 10_000,
    failures: Whole | None = 100,
    seed: Whole = 0,
    executor: Executor | None = None,
    parts: int | None = None,
) -> Sweep:
    """A simulation for each code and each of a list of error rates. A mapping gives the codes their names.

    Each kind of error has that list, or one rate throughout. A point stops at `failures`, or else at `trials`.
    `reads` may be a list too, or the only one. The other arguments are those of `simulate`.
    """
    listed: Any = codes if is_several(codes) else [codes]
    if isinstance(codes, Mapping):
        named = [(str(name), _need_code(code)) for name, code in codes.items()]
    else:
        named = [(code.name, code) for code in map(_need_code, listed)]
        # Codes of one type would otherwise share a line of the plot.
        if len(dict(named)) < len(named):
            named = [(f"{name} ({number})", code) for number, (name, code) in enumerate(named, 1)]
    given = {"deletion": deletion, "insertion": insertion, "substitution": substitution}
    lists = {tuple(reals(name, rate)) for name, rate in given.items() if is_several(rate)}
    if len(lists) > 1:
        raise ValueError("a sweep has one list of rates, so give each kind of error that list or a single rate")
    fixed = [None if is_several(rate) else real(name, rate) for name, rate in given.items()]
    rates = list(lists.pop()) if lists else [sum(filter(None, fixed))] if is_several(reads) else []
    if not rates:
        raise ValueError("a sweep needs a list of rates, such as deletion=[0.001, 0.01], or of reads")
    decoding = _decoding(reads, search_of(doubt, effort, trust_channel))
    until = (whole("trials", trials), whole_or_none("failures", failures), whole("the seed", seed))
    weights = reals("burst_lengths", burst_lengths)
    _warn_of_symbols(code for _, code in named)
    job = partial(_sweep_part, named, (rates, (fixed, weights), decoding, until))
    found = run(job, executor, parts, _usual_parts((code for _, code in named), until[0]))
    channels = [_random([rate if own is None else own for own in fixed], weights) for rate in rates]
    counts: Sequence[int | None] = decoding[0] if decoding else [None]
    cells = zip(product(named, counts, channels), found["points"], strict=True)
    points = [_simulation(*code, point, reads=count, **channel) for (code, count, channel), point in cells]
    return Sweep(points, _svg=found["svg"])


def replay(
    codes: Spec | Iterable[Spec] | Mapping[str, Spec],
    designs: Words,
    clusters: Iterable[Words],
    *,
    reads: Whole | Iterable[Whole] | None = None,
    alphabet: Alphabet | None = None,
    deletion: float | None = None,
    insertion: float | None = None,
    substitution: float | None = None,
    burst_lengths: Iterable[float] = (1,),
    doubt: float = 1e-3,
    effort: Whole | None = None,
    trust_channel: bool = False,
) -> Replay:
    """Measures codes on real reads, by giving the decoder each design's own syndrome. A mapping names the codes.

    `designs` are the words that were sent, all of one length, and `clusters` has a list of reads for each. The
    decoder gets the first `reads` of a cluster: 1, 2, 3, 4, 6 and 10 by default. Unless `alphabet` is given, it is
    "dna" for designs in letters, and otherwise "bits". The channel is fitted to the data unless a rate is given. The
    other arguments are those of `Code.likeliest`.
    """
    listed: Any = codes.values() if isinstance(codes, Mapping) else codes if is_several(codes) else [codes]
    composed = [compose(code._asked.spec if isinstance(code, Code) else code) for code in listed]
    names = list(map(str, codes)) if isinstance(codes, Mapping) else [code.name for code in composed]
    if not is_several(clusters):
        raise TypeError(f"clusters must be a list with a list of reads for each design, and not {clusters!r:.40}")
    alphabet = None if alphabet is None else alphabet_of(alphabet)
    texts = as_texts(designs, alphabet or "bits")
    alphabet = alphabet or ("dna" if texts and any(map(str.isalpha, texts[0])) else "bits")
    words = texts, [as_texts(cluster, alphabet) for cluster in clusters]
    rates, search = rates_of(deletion, insertion, substitution, burst_lengths), search_of(doubt, effort, trust_channel)
    counts = None if reads is None else _counts(reads)
    found = json.loads(_native.replay(list(zip(names, composed, strict=True)), words, alphabet, counts, rates, search))
    warn_of([found.pop("warning")])
    return Replay(_svg=found.pop("svg"), **found)
