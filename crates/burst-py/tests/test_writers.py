"""A model of the writer: whatever is written, however the port behaves, comes back once or not as whole."""

import io
import os
import random
import select
import signal
import socket
import sys
import threading
from contextlib import suppress

import burst_codes as bc
import pytest
import serial

TEXT = random.Random(1).randbytes(3 << 20).hex()
DATA = random.Random(2).randbytes(100_000)
MISHAPS = (OSError, KeyboardInterrupt)
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs pseudo-terminals, signals or fork")


class Port(io.RawIOBase):
    """At any call it may take only a part, take nothing, block or fail."""

    def __init__(self, rng, rate, interrupts):
        self.taken, self.rng, self.rate = bytearray(), rng, rate
        self.errors = [TimeoutError, OSError, *[KeyboardInterrupt] * interrupts]

    def flush(self):
        if self.rng.random() < self.rate / 2:
            raise self.rng.choice(self.errors)

    def close(self):
        pass

    def write(self, data):
        self.flush()
        if self.rng.random() >= self.rate / 2:
            self.taken += data
            return len(data)
        count = self.rng.choice([0, len(data) // 3])
        self.taken += data[:count]
        if self.rng.random() < 0.5:
            raise BlockingIOError(11, "busy", count)
        return count or None


WRAPPERS = {
    "bare": lambda writer: writer,
    "buffered": io.BufferedWriter,
    "text": io.TextIOWrapper,
    "text over buffered": lambda writer: io.TextIOWrapper(io.BufferedWriter(writer)),
}


def run(seed, wrapper, most):
    """Returns whether the caller saw the stream through."""
    rng = random.Random(seed)
    # Python's own two layers lose text to Ctrl-C whatever lies below them.
    port = Port(random.Random(-seed), rng.choice([0, 0.2, 0.6]), interrupts=wrapper != "text over buffered")
    overhead, wire = rng.choice([0.01, 0.05, 0.25, 1]), rng.choice(["binary", "escaped", "text"])
    writer = bc.Writer(port, overhead, wire=wire, live=rng.random() < 0.5, seed=seed)
    file, gives_up, written = WRAPPERS[wrapper](writer), rng.choice([0, 0.1]), ""

    def persist(call):
        while True:
            try:
                call()
                return True
            except MISHAPS:
                if rng.random() < gives_up:
                    return False

    is_finished = False
    # The writer may refuse to go on, if a wrapper has dropped data.
    with suppress(ValueError):
        for _ in range(rng.randrange(8)):
            start, size = rng.randrange(99), rng.choice([0, 1, 300, min(most, 20_000), most])
            text = TEXT[start : start + rng.randint(size // 2, size)]
            written += text
            data = text if "text" in wrapper else text.encode()
            flush = rng.choice([file.flush, writer.flush, writer.flush_parity, int, int])
            if not (persist(lambda data=data: file.write(data)) and persist(flush)):
                break
        else:
            is_finished = persist(file.close)
    is_cut = not is_finished or port.errors[-1] is KeyboardInterrupt
    writer.abort()
    try:
        assert bc.recover(port.taken) == written.encode(), seed
    except bc.StreamError as error:
        assert is_cut and written.encode().startswith(error.data), seed
        # Once a close has raised that the stream is cut off, a second one has nothing to say.
        assert not is_finished or wrapper != "bare", seed
        return False
    return is_finished


@pytest.mark.parametrize("wrapper", WRAPPERS)
@pytest.mark.parametrize(
    ("seeds", "most"),
    [
        (range(60), 5000),
        (range(2), 2 << 20),
        pytest.param(range(60, 1000), 5000, marks=pytest.mark.slow),
        pytest.param(range(2, 25), 5 << 20, marks=pytest.mark.slow),
    ],
)
def test_any_writes_to_any_port_give_the_data_once_or_no_whole_stream(wrapper, seeds, most):
    assert 2 * sum(run(seed, wrapper, most) for seed in seeds) >= len(seeds)


class Failing:
    """Raises at the calls with these numbers. With `holds`, it keeps what it takes until a flush."""

    def __init__(self, error, calls, holds=False):
        self.error, self.calls, self.holds = error, set(calls), holds
        self.count, self.taken, self.held = 0, b"", b""

    def call(self):
        self.count += 1
        if self.count in self.calls:
            raise self.error

    def write(self, data):
        self.call()
        self.held += data
        if not self.holds:
            self.taken, self.held = self.taken + self.held, b""

    def flush(self):
        self.call()
        self.taken, self.held = self.taken + self.held, b""


@pytest.mark.parametrize("error", [TimeoutError, OSError, KeyboardInterrupt])
@pytest.mark.parametrize("wrap", [WRAPPERS["bare"], io.BufferedWriter])
@pytest.mark.parametrize("holds", [False, True])
def test_one_mishap_at_any_call_costs_nothing(error, wrap, holds):
    for call in range(1, 9):
        port, raised = Failing(error, [call], holds), []
        file = wrap(bc.Writer(port, live=True))
        for step in [lambda file=file: file.write(DATA[:1000]), file.flush] * 3 + [file.close]:
            try:
                step()
            except error:
                raised.append(step)
                # A `BufferedWriter` that is closed again closes its writer, and then says that it is closed.
                with suppress(*[ValueError] * (wrap is io.BufferedWriter and step == file.close)):
                    step()
        assert bc.recover(port.taken) == 3 * DATA[:1000] and file.closed
        assert len(raised) == (call <= port.count) or error is TimeoutError


def test_an_interrupted_write_that_is_not_repeated_cuts_the_stream_off():
    for go_on in [lambda writer: writer.write(b"other data"), bc.Writer.close]:
        port = Failing(KeyboardInterrupt, [1])
        writer = bc.Writer(port, live=True)
        writer.write(DATA)
        with pytest.raises(KeyboardInterrupt):
            writer.write(b"dropped")
        with pytest.raises(ValueError, match="cut off"):
            go_on(writer)
        assert writer.closed and not port.taken


def test_a_dead_port_is_given_up(monkeypatch):
    monkeypatch.setattr(bc._streams, "MOST_UNSENT", 250_000)
    writer = bc.Writer(Failing(BrokenPipeError, range(99)), live=True)
    assert [writer.write(DATA) for _ in range(3)] == [len(DATA)] * 3
    with pytest.raises(BrokenPipeError):
        writer.write(DATA)
    assert writer.closed


def drain(descriptor):
    """What a pseudo-terminal holds."""
    return os.read(descriptor, 3000) if select.select([descriptor], [], [], 0.2)[0] else b""


@posix
@pytest.mark.parametrize("mishap", ["time-out", "signal"])
def test_a_serial_port_that_stops_in_mid_write_gets_the_stream_once(mishap):
    far, near = os.openpty()
    old = signal.signal(signal.SIGALRM, signal.default_int_handler)
    with serial.Serial(os.ttyname(near), write_timeout=0.001 if mishap == "time-out" else None) as port:
        writer, received, mishaps = bc.Writer(port), b"", 0
        writer.write(DATA)
        while not writer.closed:
            try:
                signal.setitimer(signal.ITIMER_REAL, 0.003 * (mishap == "signal"))
                writer.close()
                signal.setitimer(signal.ITIMER_REAL, 0)
            except (serial.SerialTimeoutException, KeyboardInterrupt):
                mishaps += 1
                received += drain(far)
        while more := drain(far):
            received += more
    signal.signal(signal.SIGALRM, old)
    os.close(far), os.close(near)
    assert mishaps > 10 and received == bc.protect(DATA)


def test_a_serial_port_that_hides_what_it_took_repeats_once_and_no_more():
    class Slow:
        taken, in_waiting = b"", 0

        def write(self, data):
            self.taken += data[:100]
            if len(data) > 100:
                raise serial.SerialTimeoutException
            return len(data)

    port = Slow()
    writer = bc.Writer(port)
    writer.write(DATA[:3000])
    with pytest.raises(serial.SerialTimeoutException):
        writer.close()
    writer.close()
    assert port.taken[100:] == bc.protect(DATA[:3000]) and bc.recover(port.taken) == DATA[:3000]

    # The speed and the time-out tell how much a write may have.
    port = Slow()
    port.baudrate, port.write_timeout = 1200, 1
    with bc.Writer(port) as writer:
        writer.write(DATA[:3000])
    assert port.taken == bc.protect(DATA[:3000])


def test_a_flush_from_another_thread_changes_no_data():
    port, is_done = io.BytesIO(), threading.Event()
    with bc.Writer(port, live=True) as writer:
        flusher = threading.Thread(target=lambda: [writer.flush() for _ in iter(is_done.is_set, True)])
        flusher.start()
        for start in range(0, len(DATA), 999):
            writer.write(DATA[start : start + 999])
        is_done.set()
        flusher.join()
    assert bc.recover(port.getvalue()) == DATA


def test_a_pace_makes_small_writes_of_the_same_stream():
    class Counting(io.BytesIO):
        longest = 0

        def write(self, data):
            self.longest = max(self.longest, len(data))
            return super().write(data)

    port = Counting()
    with bc.Writer(port, pace=1_000_000) as writer:
        writer.write(DATA)
    assert port.getvalue() == bc.protect(DATA) and port.longest == 10_000
    with pytest.raises(ValueError, match="pace"):
        bc.Writer(port, pace=0)


@posix
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_writer_and_a_reader_from_before_a_fork_work_in_the_child():
    port = io.BytesIO()
    writer, reader = bc.Writer(port), bc.Reader(io.BytesIO(bc.protect(DATA)))
    writer.write(DATA)
    if (child := os.fork()) == 0:
        try:
            signal.alarm(60)
            writer.close()
            os._exit(int(not reader.read() == bc.recover(port.getvalue()) == DATA))
        finally:
            os._exit(2)
    assert os.waitpid(child, 0)[1] == 0


@pytest.mark.parametrize("mode", ["wb", "rwb"])
def test_a_buffered_socket_that_times_out_gets_the_stream_once(mode):
    near, far = socket.socketpair()
    near.settimeout(0.001)
    far.setblocking(False)
    received, time_outs = bytearray(), 0
    with near, far, near.makefile(mode) as port:
        writer = bc.Writer(port, seed=1)
        writer.write(DATA * 9)
        while not writer.closed and time_outs < 1000:
            try:
                writer.close()
            except TimeoutError:
                time_outs += 1
            with suppress(BlockingIOError):
                while True:
                    received += far.recv(1 << 20)
    assert time_outs > 0
    assert len(received) < 1.06 * 9 * len(DATA)
    assert bc.recover(received) == DATA * 9
