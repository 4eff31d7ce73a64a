"""Codes that correct a burst of deletions or insertions, and a lab to measure them.

>>> import burst_codes as bc
>>> code = bc.Code("Exact<U4>", n=1024)
>>> message = [1] * code.k
>>> received = code.corrupt(code.encode(message), seed=1)
>>> bool((code.decode(received) == message).all())
True

`Code` and `Packet` encode single words, and `Code.likeliest` decodes several reads of one. `protect` and
`recover`, or `Writer` and `Reader`, get a file over a link. `bounds`, `count`, `compare`, `verify`, `simulate`,
`sweep` and `replay` are the lab. `Checksum` makes a code of a function of your own. `Pool` and `read_pool`
store a file in DNA. `Family` mends a copy of a word or a file from the original's syndrome. `WordList` makes a
code of a list of words, such as barcodes, and `search` finds a large one.
"""

from ._batch import Batch
from ._best_codes import FoundCode, bounds, search
from ._codes import Code, Packet
from ._composing import Checksum, Interleaved, OverAlphabet, RunLimited, Spec, WithoutRivals
from ._errors import DecodeError, EncodeError, PoolError, StreamError
from ._family import Family
from ._lab import compare, count, replay, simulate, sweep, verify
from ._likeliest import Guess, Likeliest
from ._native import VERSION as _VERSION
from ._pools import Pool, Recovery, orient, read_pool, sequence
from ._results import Bounds, Comparison, Count, Rate, Replay, Simulation, Sweep, Verification
from ._streams import Reader, Writer, protect, recover
from ._word_list import WordList

__version__ = _VERSION

__all__ = [
    "Batch",
    "Bounds",
    "Checksum",
    "Code",
    "Comparison",
    "Count",
    "DecodeError",
    "EncodeError",
    "Family",
    "FoundCode",
    "Guess",
    "Interleaved",
    "Likeliest",
    "OverAlphabet",
    "Packet",
    "Pool",
    "PoolError",
    "Rate",
    "Reader",
    "Recovery",
    "Replay",
    "RunLimited",
    "Simulation",
    "Spec",
    "StreamError",
    "Sweep",
    "Verification",
    "WithoutRivals",
    "WordList",
    "Writer",
    "bounds",
    "compare",
    "count",
    "orient",
    "protect",
    "read_pool",
    "recover",
    "replay",
    "search",
    "sequence",
    "simulate",
    "sweep",
    "verify",
]
