"""Files over a link that loses, adds and garbles bytes. The streams are those of `burst protect`."""

import io
import json
import sys
from contextlib import suppress
from types import TracebackType
from typing import Any, Protocol
from weakref import WeakKeyDictionary

from numpy.typing import NDArray

from . import _native
from ._arguments import BitOrder, Bytes, Wire, as_bytes, real, whole
from ._errors import StreamError

#: The most that is taken in one step, so that Ctrl-C gets its turn.
PIECE = 1 << 20

#: For each port, what a reader took from it behind the end of its stream. The next reader begins with that.
_unread: "WeakKeyDictionary[Any, bytes]" = WeakKeyDictionary()


class Sink(Protocol):
    def write(self, data: bytes, /) -> int | None: ...


class Source(Protocol):
    def read(self, size: int, /) -> bytes | None: ...


def protect(
    data: Bytes | NDArray[Any],
    overhead: float = 0.05,
    *,
    b: int = 24,
    wire: Wire = "binary",
    bit_order: BitOrder = "msb",
) -> bytes:
    """A stream that is at most `overhead` and 2 KiB longer than `data`.

    At 0.05 it survives one lost, added or garbled byte in about 1,500. Each block takes any edit within `b` bits,
    which is up to 64 and counts as 24 if it is less. `wire` is "binary", "escaped" for links that eat some bytes, or
    "text". `bit_order` is which bit of a byte the link sends first, "msb" or "lsb".

    >>> stream = protect(b"some data")
    >>> recover(stream[:200] + stream[201:])
    b'some data'
    """
    stream = io.BytesIO()
    with Writer(stream, overhead, b=b, wire=wire, bit_order=bit_order) as writer:
        writer.write(data)
    return stream.getvalue()


def recover(stream: Bytes, *, keep_going: bool = False) -> bytes:
    """The data of a stream, whatever its settings. It has passed its checks, or else this raises `StreamError`.

    With `keep_going`, the error's `data` is all that survived, with zeros in the holes.
    """
    return _native.recover(as_bytes("the stream", stream), bool(keep_going))


class Writer(io.RawIOBase):
    """Protects what is written to it, and passes the stream on to a pyserial port or any binary file.

    The stream is complete once this is closed, which leaves the port open. If a `with` block ends in an
    exception, or nothing closes it, the stream is left cut off, so that no receiver takes it for whole. A
    `TextIOWrapper` or the like closes it even after an exception, so call `abort` in that case.

    Data is held back, up to 4 MiB, until `flush` sends it. `live` is for data that is of use as it comes, and
    lets a receiver join late. Flush a live stream each second, even while it is idle, so that its parity goes
    out. The other arguments are those of `protect`.
    """

    def __init__(
        self,
        port: Sink,
        overhead: float = 0.05,
        *,
        b: int = 24,
        wire: Wire = "binary",
        bit_order: BitOrder = "msb",
        live: bool = False,
    ) -> None:
        _check_port(port, "write")
        self._sender = _native.Sender(real("the overhead", overhead), whole("b", b), wire, bit_order, bool(live))
        self._port, self._unsent, self._has_ended = port, bytearray(), False

    def writable(self) -> bool:
        return True

    def write(self, data: Any, /) -> int:
        """Takes all of `data`, even if the port then raises an exception. The next call sends what is left."""
        self._check_open()
        taken = as_bytes("the data", data)
        try:
            for start in range(0, len(taken), PIECE):
                self._unsent += self._sender.push(taken[start : start + PIECE])
        except BaseException:
            # With a part of the data missing, the stream must never pass for whole.
            self.abort()
            raise
        self._send()
        return len(taken)

    def flush(self) -> None:
        """Sends all that has been written, in a form that the receiver hands on at once."""
        if not self._has_ended:
            self._unsent += self._sender.flush()
        self._send()
        getattr(self._port, "flush", lambda: None)()

    def close(self) -> None:
        """Ends the stream. After an exception of the port, it can be called again."""
        if self.closed:
            return
        if not self._has_ended:
            self._has_ended = True
            self._unsent += self._sender.finish()
        self._send()
        super().close()

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if kind is None:
            self.close()
        else:
            self.abort()

    def __del__(self) -> None:
        """Unlike a file, it does not close itself, since that would vouch for the data."""

    def abort(self) -> None:
        """Closes it, and leaves the stream cut off."""
        self._port, self._unsent, self._has_ended = io.BytesIO(), bytearray(), True
        super().close()

    def _check_open(self) -> None:
        if self._has_ended:
            raise ValueError("the stream has ended, and takes no more data")

    def _send(self) -> None:
        while self._unsent:
            piece = bytes(self._unsent[: _step(self._port)])
            count = self._port.write(piece)
            if count == 0 or (count is None and isinstance(self._port, io.RawIOBase)):
                raise BlockingIOError("the port takes nothing just now; call flush or close again")
            del self._unsent[: len(piece) if count is None else count]


class Reader(io.RawIOBase):
    """Recovers the data of a stream that comes from a pyserial port or any binary file.

    It ends when the stream does, and needs no end of input. A new reader of the same port gets the next stream.
    Damage beyond repair raises `StreamError`, and only a read to the end vouches for all the data. With `keep_going`,
    holes are zeros, and the error comes at the end.

    If the port's `timeout` passes before the stream's end, it raises `TimeoutError`, and can be read again
    without loss, or be told to `stop_waiting`. A `BufferedReader` or `TextIOWrapper` around it does lose data
    then. Give the port a time-out, since that is how long a stream with holes waits to be sent again.
    """

    def __init__(self, port: Source, *, keep_going: bool = False) -> None:
        _check_port(port, "read")
        self._is_link = not getattr(port, "seekable", lambda: False)()
        self._port, self._ready = port, bytearray()
        self._receiver = _native.Receiver(bool(keep_going), self._is_link)
        self._hang_up: OSError | None = None
        # Not every object can be weakly referred to.
        with suppress(TypeError, KeyError):
            self._receiver.feed(_unread.pop(port))

    def stop_waiting(self) -> None:
        """Takes what has come for all of the stream. The next reads give what can be made of it."""
        self._receiver.feed(b"")

    @property
    def report(self) -> dict[str, Any]:
        """What has been repaired and lost so far, with the keys of `burst recover --report`."""
        report: dict[str, Any] = json.loads(self._receiver.report())
        return report

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any, /) -> int:
        view = memoryview(buffer).cast("B")
        if view and not self._ready:
            self._fetch()
        count = min(len(view), len(self._ready))
        view[:count] = self._ready[:count]
        del self._ready[:count]
        return count

    def readline(self, size: int | None = -1, /) -> bytes:
        """The next line. What came of it before a time-out is kept for the next call."""
        limit, searched = (sys.maxsize if size is None or size < 0 else size), 0
        while not (end := self._ready.find(b"\n", searched) + 1) and len(self._ready) < limit:
            searched = len(self._ready)
            if not self._fetch():
                break
        line = bytes(self._ready[: min(end or len(self._ready), limit)])
        del self._ready[: len(line)]
        return line

    def readall(self) -> bytes:
        """All the data. What came before a time-out is kept for the next call."""
        while self._fetch():
            pass
        data, self._ready = bytes(self._ready), bytearray()
        return data

    def _fetch(self) -> bool:
        """Makes more data ready. Returns whether there was any."""
        if self.closed:
            raise ValueError("the reader is closed")
        try:
            while (data := self._receiver.read()) is None:
                self._receiver.feed(self._piece())
        except StreamError as error:
            error.data = bytes(self._ready)
            raise error from self._hang_up
        if not data and self._is_link and (rest := self._receiver.take_rest()):
            with suppress(TypeError):
                _unread[self._port] = rest
        self._ready += data
        return bool(data)

    def _piece(self) -> bytes | None:
        """The port's next bytes, nothing at its end, or `None` after a time-out."""
        port: Any = self._port
        try:
            # A serial port waits for as many bytes as it is asked for, and gives nothing when it times out.
            if _is_serial(port):
                return bytes(port.read(max(port.in_waiting, 1))) or None
            piece = getattr(port, "read1", port.read)(PIECE)
        except (TimeoutError, BlockingIOError):
            return None
        except OSError as error:
            # What has come before an adapter is pulled may be enough.
            self._hang_up = error
            return b""
        return None if piece is None else as_bytes("what the port gives", piece)


def _is_serial(port: object) -> bool:
    return hasattr(type(port), "in_waiting")


def _step(port: object) -> int:
    """How much to write at once. A serial port that times out does not say how much of that went out."""
    return 1 << 10 if _is_serial(port) else PIECE


def _check_port(port: object, method: str) -> None:
    if not hasattr(port, method) or isinstance(port, io.TextIOBase):
        raise TypeError(f"expected an open port or a binary file, and not {type(port).__name__}")
