"""Codes that correct a burst of deletions or insertions, and a lab to measure them.

>>> import burst_codes as bc
>>> code = bc.Code("Exact<U4>", n=1024)
>>> message = [1] * code.k
>>> received = code.corrupt(code.encode(message), seed=1)
>>> bool((code.decode(received) == message).all())
True

`Code` and `Packet` encode single words. `protect` and `recover`, or `Writer` and `Reader`, get a file
over a link. `bounds`, `count`, `compare`, `verify`, `simulate` and `sweep` are the lab. `Checksum` makes
a code of a function of your own.
"""

from ._codes import Batch, Code, Packet
from ._composing import Checksum, Interleaved, RunLimited, Spec
from ._errors import DecodeError, EncodeError, StreamError
from ._lab import bounds, compare, count, simulate, sweep, verify
from ._native import VERSION as _VERSION
from ._results import Bounds, Comparison, Count, Rate, Simulation, Sweep, Verification
from ._streams import Reader, Writer, protect, recover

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
    "Interleaved",
    "Packet",
    "Rate",
    "Reader",
    "RunLimited",
    "Simulation",
    "Spec",
    "StreamError",
    "Sweep",
    "Verification",
    "Writer",
    "bounds",
    "compare",
    "count",
    "protect",
    "recover",
    "simulate",
    "sweep",
    "verify",
]
