"""Reading and writing pyserial ports, sockets and files alike, without losing count of the bytes."""

import errno
import io
import os
import select
import socket
import sys
from functools import partial
from typing import Any, Protocol

from . import _native
from ._arguments import as_bytes
from ._errors import StreamError

#: The most that is read or written in one step, so that Ctrl-C gets its turn.
CHUNK = 1 << 20

#: The most that is written to a serial port at once.
SERIAL_CHUNK = 1 << 10

#: The parts of pyserial that write to a file descriptor and do nothing else.
_DESCRIPTOR_MODULES = ("serial.serialposix", "serial.urlhandler.protocol_socket")


class Sink(Protocol):
    def write(self, data: bytes, /) -> int | None: ...


class Source(Protocol):
    def read(self, size: int, /) -> bytes | None: ...


def _is_serial(port: object) -> bool:
    return hasattr(type(port), "in_waiting")


def _is_of_pyserial(error: BaseException, name: str) -> bool:
    """Whether `error` is that exception of pyserial, which this package does not depend on."""
    return isinstance(error, getattr(sys.modules.get("serial"), name, ()))


def is_pause(error: BaseException) -> bool:
    """Whether `error` only says that the port was not ready."""
    return isinstance(error, TimeoutError | BlockingIOError) or _is_of_pyserial(error, "SerialTimeoutException")


def is_hang_up(error: OSError) -> bool:
    """Whether the other end has gone for good. A terminal gives EIO once its line is closed."""
    return isinstance(error, ConnectionError) or error.errno == errno.EIO or _is_of_pyserial(error, "SerialException")


def with_report(hang_up: OSError, loss: StreamError) -> Exception:
    """What to raise for a hang-up that has cut a stream off.

    A pulled adapter's error is a `StreamError` too, so that one handler serves a serial link.
    """
    if not _is_of_pyserial(hang_up, "SerialException"):
        return hang_up
    both = type(type(hang_up).__name__, (type(hang_up), StreamError), {"__module__": type(hang_up).__module__})
    error: Exception = both(*hang_up.args)
    vars(error).update(vars(loss))
    error.__cause__ = hang_up
    return error


def _check(port: object, method: str) -> None:
    if not hasattr(port, method) or isinstance(port, io.TextIOBase):
        raise TypeError(f"expected an open port or a binary file, and not {type(port).__name__}")


class Outlet:
    """Where a stream goes. An exception of the port means that it took nothing, or its `characters_written`.

    pyserial does not say how much went out before an exception. So its file descriptor is written to where it has
    one. Elsewhere a write is short enough for the time-out, and after one exception the writes are single bytes.
    Python's buffered files do not say it either, so they are emptied before each write, which then cannot fail midway.
    """

    def __init__(self, port: Sink) -> None:
        _check(port, "write")
        self._port: Any = port
        self._has_failed = False
        is_plain = getattr(port.write, "__module__", None) in _DESCRIPTOR_MODULES
        self._has_descriptor = os.name == "posix" and is_plain and hasattr(port, "fileno")

    def send(self, sender: _native.Sender) -> None:
        """Sends all that `sender` has ready."""
        while sender.unsent:
            if self._has_descriptor:
                self._send_to_descriptor(sender)
                continue
            try:
                if type(port := self._port) in (io.BufferedWriter, io.BufferedRWPair):
                    port.flush()
                    port = getattr(port, "raw", port)
                count = sender.send(port.write, self._step(), not isinstance(port, io.RawIOBase))
            except Exception:
                self._has_failed = True
                raise
            if count == 0:
                raise BlockingIOError("the port takes nothing just now; call flush or close again")

    def flush(self) -> None:
        getattr(self._port, "flush", lambda: None)()

    def _step(self) -> int:
        if type(self._port) is io.BufferedRWPair:
            return io.DEFAULT_BUFFER_SIZE // 2
        if not _is_serial(self._port):
            return CHUNK
        if self._has_failed:
            return 1
        baud, timeout = getattr(self._port, "baudrate", None), getattr(self._port, "write_timeout", None)
        # A byte takes ten bits, and a write may use half of its time.
        return max(1, min(SERIAL_CHUNK, int(baud * timeout / 20))) if baud and timeout else SERIAL_CHUNK

    def _send_to_descriptor(self, sender: _native.Sender) -> None:
        serial, descriptor = sys.modules["serial"], self._port.fileno()
        try:
            sender.send(partial(os.write, descriptor), SERIAL_CHUNK, False)
        except BlockingIOError:
            if not select.select([], [descriptor], [], self._port.write_timeout)[1]:
                raise serial.SerialTimeoutException("Write timeout") from None
        except OSError as error:
            raise serial.SerialException(f"write failed: {error}") from error


class Inlet:
    """Where a stream comes from."""

    def __init__(self, port: Source) -> None:
        _check(port, "read")
        self._port: Any = port
        self._is_file = getattr(port, "seekable", lambda: False)()

    def position(self) -> int | None:
        """Where a plain file stands. A link has no position."""
        return self._port.tell() if self._is_file and not getattr(self._port, "closed", False) else None

    def go_back(self, count: int) -> int | None:
        if count:
            self._port.seek(self._port.tell() - count)
        return self.position()

    def read(self) -> bytes | None:
        """The port's next bytes, nothing at its end, or `None` after a pause."""
        port = self._port
        try:
            # A serial port waits for as many bytes as it is asked for, and gives nothing when it times out.
            if _is_serial(port):
                return bytes(port.read(max(port.in_waiting, 1))) or None
            chunk = getattr(port, "read1", port.read)(CHUNK)
            # `read1` gives nothing both at the end and when a file that does not block is empty. `read` tells which.
            if chunk == b"" and hasattr(port, "raw") and not self._waits_for_typing():
                chunk = port.read(1)
        except (TimeoutError, BlockingIOError):
            # A socket's file refuses every read after a time-out, lest its buffer have lost data. `read1` loses none.
            if isinstance(raw := getattr(port, "raw", port), socket.SocketIO):
                vars(raw)["_timeout_occurred"] = False
            return None
        return None if chunk is None else as_bytes("what the port gives", chunk)

    def _waits_for_typing(self) -> bool:
        """A terminal's end of input is gone once it has been read."""
        return bool(self._port.isatty()) and (os.name != "posix" or os.get_blocking(self._port.fileno()))
