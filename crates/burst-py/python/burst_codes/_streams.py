"""Files over a link that loses, adds and garbles bytes. The streams are those of `burst protect`."""

import io
import json
import sys
import threading
import weakref
from types import TracebackType
from typing import Any

from numpy.typing import NDArray

from . import _native
from ._arguments import BitOrder, Bytes, Wire, as_bytes, real, text, whole, whole_or_none
from ._errors import StreamError
from ._ports import Inlet, Outlet, Sink, Source, is_hang_up, is_pause, with_report
from ._warnings import warn_of

#: A port that leaves this many bytes of the stream waiting, and still fails, is given up.
MOST_UNSENT = 64 << 20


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

    `write` never raises once it has taken its data. What the port raises comes from the next `flush` or `close`,
    and those can be called again.

    Data is held back, up to 4 MiB, until `flush` sends it. `live` is for data that is of use as it comes, and
    lets a receiver join late. Flush a live stream each second, even while it is idle, so that its parity goes
    out. `pace` is the most bytes that go out in a second. `seed` makes a live or flushed stream the same in every
    run, which is for tests only. The other arguments are those of `protect`.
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
        pace: int | None = None,
        seed: int | None = None,
    ) -> None:
        self._outlet = Outlet(port)
        self._sender = _native.Sender(
            real("the overhead", overhead),
            whole("b", b),
            (text("the wire form", wire), text("the bit order", bit_order)),
            bool(live),
            whole_or_none("the pace", pace),
            whole_or_none("the seed", seed),
        )
        self._lock, self._has_ended, self._is_done = threading.RLock(), False, False
        # What came after a write had taken its data: an error of the port, and Ctrl-C or the like.
        self._error: Exception | None = None
        self._interrupt: BaseException | None = None
        # Data that a write did not take, since it raised such an interrupt.
        self._refused = b""

    def writable(self) -> bool:
        return True

    def write(self, data: Any, /) -> int:
        """Takes all of `data`, or raises and takes none of it.

        Ctrl-C that comes once the data is taken is raised by the next call. If that is a write, its data must be
        written again, or else the stream is left cut off.
        """
        if self._has_ended:
            raise ValueError("the stream has ended, and takes no more data")
        chunk = as_bytes("the data", data)
        taken: list[None] = []
        try:
            with self._lock:
                self._admit(chunk)
                backlog = self._sender.unsent
                # No signal is handled inside `extend`, so `taken` always tells the truth.
                taken.extend(map(self._sender.push, [chunk]))
                self._send_what_can_go(backlog)
        except Exception:
            # A `TextIOWrapper` drops the data of a write that fails, so the stream must never pass for whole.
            self.abort()
            raise
        except BaseException as interrupt:
            if not taken:
                self._refused = max(chunk, self._refused, key=len)
                raise
            self._interrupt = interrupt
        self._refused = self._refused[len(chunk) :]
        return len(chunk)

    def flush(self) -> None:
        """Sends all that has been written, in a form that the receiver hands on at once."""
        self._flush(with_parity=False)

    def flush_parity(self) -> None:
        """As `flush`, and the parity too, for a sender that keeps its own time. It costs about 400 bytes or more."""
        self._flush(with_parity=True)

    def close(self) -> None:
        """Ends the stream. After an exception of the port, it can be called again."""
        with self._lock:
            if self.closed:
                return
            self._raise_deferred()
            if self._refused:
                self.abort()
                raise ValueError(_NOT_REPEATED)
            self._has_ended = True
            self._sender.finish()
            self.flush()
            self.abort()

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
        """Closes it, and sends nothing more. Unless all had gone out, the stream is left cut off."""
        self._has_ended = self._is_done = True
        self._sender.abort()
        super().close()

    def _admit(self, chunk: bytes) -> None:
        if not chunk.startswith(self._refused[: len(chunk)]):
            raise ValueError(_NOT_REPEATED)
        interrupt, self._interrupt = self._interrupt, None
        if interrupt is not None:
            raise interrupt

    def _send_what_can_go(self, backlog: int) -> None:
        try:
            self._outlet.send(self._sender)
        except Exception as error:
            if min(backlog, self._sender.unsent) > MOST_UNSENT:
                raise
            # A port that was only busy has lost nothing, and may be ready by the next call.
            if self._error is None and not is_pause(error):
                self._error = error

    def _raise_deferred(self) -> None:
        deferred = self._interrupt or self._error
        self._interrupt, self._error = None, None if deferred is self._error else self._error
        if deferred is not None:
            raise deferred

    def _flush(self, *, with_parity: bool) -> None:
        with self._lock:
            if self._is_done:
                return
            self._raise_deferred()
            self._sender.flush(with_parity)
            self._outlet.send(self._sender)
            self._outlet.flush()


_NOT_REPEATED = "a write was interrupted and its data was not written again, so the stream is left cut off"


class _Link:
    """What has been read from a port. It passes from each reader of that port to the next."""

    def __init__(self, keep_going: bool) -> None:
        self.receiver = _native.Receiver(keep_going)
        self.reader: weakref.ref[Reader] | None = None
        #: Where a plain file stood after the latest read. Once someone has moved it, nothing here holds.
        self.position: int | None = None


#: The link of each port that is still alive, by the port's `id`.
_links: dict[int, _Link] = {}


class Reader(io.RawIOBase):
    """Recovers the data of a stream that comes from a pyserial port or any binary file.

    It ends when the stream does, or where another begins, and needs no end of input. A new reader of the same port
    or file gets the next stream. Damage beyond repair raises `StreamError`, and only a read to the end vouches for
    all the data. With `keep_going`, holes are zeros, a live sender that restarts is followed with a warning, and the
    error comes at the end.

    If the port's `timeout` passes before the stream's end, it raises `TimeoutError`, and can be read again
    without loss, or be told to `stop_waiting`. A `BufferedReader` or `TextIOWrapper` around it does lose data
    then. Give the port a time-out, since that is how long a stream with holes waits to be sent again. Any other
    error of the port is raised as it is, unless the file is whole.
    """

    def __init__(self, port: Source, *, keep_going: bool = False) -> None:
        self._inlet, self._ready = Inlet(port), bytearray()
        self._hang_up: OSError | None = None
        # Once the stream is over: its report, and the message of its error if it has one.
        self._result: tuple[str, str | None] | None = None
        self._link = self._take_over(port, bool(keep_going))
        self._link.reader, self._link.position = weakref.ref(self), self._inlet.position()

    def _take_over(self, port: Source, keep_going: bool) -> _Link:
        link = _links.get(id(port))
        if link is not None and link.position == self._inlet.position():
            if earlier := link.reader and link.reader():
                earlier._take_all_that_is_left()
            link.receiver.next_stream(keep_going)
            return link
        try:
            if link is None:
                weakref.finalize(port, _links.pop, id(port), None)
        except TypeError:
            # Not every object can be weakly referred to.
            return _Link(keep_going)
        _links[id(port)] = link = _Link(keep_going)
        return link

    def stop_waiting(self) -> None:
        """Takes what has come for all of the stream. The next reads give what can be made of it."""
        if self._result is None:
            self._link.receiver.finish()

    @property
    def report(self) -> dict[str, Any]:
        """What has been repaired and lost so far, with the keys of `burst recover --report`."""
        report: dict[str, Any] = json.loads(self._result[0] if self._result else self._link.receiver.report())
        return report

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any, /) -> int:
        self._check_open()
        view = memoryview(buffer).cast("B")
        if view and not self._ready:
            self._fetch()
        count = min(len(view), len(self._ready))
        view[:count] = self._ready[:count]
        del self._ready[:count]
        return count

    def readline(self, size: int | None = -1, /) -> bytes:
        """The next line. What came of it before a time-out is kept for the next call."""
        self._check_open()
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
        self._check_open()
        while self._fetch():
            pass
        data, self._ready = bytes(self._ready), bytearray()
        return data

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("the reader is closed")

    def _fetch(self) -> bool:
        """Makes more data ready. Returns whether there was any."""
        # Another thread may close the reader during a long read.
        self._check_open()
        has_paused = False
        while (has_data := self._decode()) is None:
            if has_paused:
                raise TimeoutError(
                    "the link went quiet before the stream's end; read again to wait longer, or call stop_waiting first"
                )
            has_paused = not self._take_input()
        if has_data:
            warn_of(self._link.receiver.new_restarts())
        elif self._result and (message := self._result[1]):
            error = StreamError(message, self._result[0], bytes(self._ready))
            hang_up, self._hang_up = self._hang_up, None
            raise error if hang_up is None else with_report(hang_up, error)
        return has_data

    def _decode(self) -> bool | None:
        """Whether more data has been made ready, or `None` if that takes more input."""
        if self._result:
            return False
        receiver, message = self._link.receiver, None
        try:
            if (has_data := receiver.read(self._ready)) is not False:
                return has_data
        except StreamError as error:
            message = str(error)
        self._result = receiver.report(), message
        # A plain file is left at the start of the next stream.
        if self._link.position is not None and self._link.position == self._inlet.position():
            self._link.position = self._inlet.go_back(len(receiver.take_rest()))
        return False

    def _take_input(self) -> bool:
        """Gives the receiver what the port has. Returns false if the port has paused."""
        receiver = self._link.receiver
        try:
            chunk = self._inlet.read()
        except OSError as error:
            # What has come before an adapter is pulled may be enough.
            if not (is_hang_up(error) or self.report["whole"]):
                raise
            self._hang_up, chunk = error, b""
        if chunk is None:
            receiver.time_out()
        elif chunk:
            receiver.push(chunk)
        else:
            receiver.finish()
        if self._link.position is not None:
            self._link.position = self._inlet.position()
        return chunk is not None

    def _take_all_that_is_left(self) -> None:
        self.stop_waiting()
        while self._decode():
            pass
