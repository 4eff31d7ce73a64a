import gc
import io
import os
import pickle
import random
import sys
import threading

import burst_codes as bc
import pytest
import serial

DATA = random.Random(1).randbytes(300_000)


def damaged(stream, spacing, seed=1):
    """`stream` with bytes lost, added and garbled at random."""
    rng, received = random.Random(seed), bytearray(stream)
    for _ in range(len(stream) // spacing):
        at, (lost, added) = rng.randrange(len(received)), rng.choice([(1, 0), (0, 1), (1, 1)])
        received[at : at + lost] = rng.randbytes(added)
    return bytes(received)


@pytest.mark.parametrize(
    ("settings", "flags"),
    [
        ({}, "--overhead 5%"),
        ({"overhead": 0.2, "b": 64, "bit_order": "lsb"}, "--overhead 20% -b 64 --bit-order lsb"),
        ({"wire": "text"}, "--wire text"),
    ],
)
def test_streams_are_the_commands_and_survive_errors(burst, settings, flags):
    stream = bc.protect(DATA, **settings)
    assert stream == burst(f"protect {flags}", DATA)
    assert bc.recover(damaged(stream, 4000)) == bc.Reader(io.BytesIO(damaged(stream, 4000))).read() == DATA


def test_version_1_and_noise_and_nothing(burst):
    stream = b"boot messages" * 9 + burst("protect", DATA) + b"more of them" * 9
    assert bc.recover(stream) == bc.Reader(io.BytesIO(stream)).read() == DATA
    assert bc.recover(bc.protect(b"")) == b""


def test_a_loss_is_an_error_that_says_what_is_lost():
    stream = bc.protect(DATA)
    cut = stream[:100_000] + stream[140_000:]
    for recover in [bc.recover, lambda stream, **how: bc.Reader(io.BytesIO(stream), **how).read()]:
        with pytest.raises(bc.StreamError, match="lost") as caught:
            recover(cut, keep_going=True)
        error = pickle.loads(pickle.dumps(caught.value))
        (start, end), *others = [(hole["start"], hole["end"]) for hole in error.report["faults"]]
        assert not others and error.data == DATA[:start] + bytes(end - start) + DATA[end:]
        with pytest.raises(bc.StreamError) as caught:
            recover(cut)
        assert DATA.startswith(caught.value.data) and len(caught.value.data) <= start
        with pytest.raises(bc.StreamError, match="not a burst stream"):
            recover(DATA)
    assert bc.recover(cut + stream) == DATA
    with pytest.raises(bc.StreamError):
        bc.recover(stream + bc.protect(b"another file"))


def test_a_stream_that_was_not_closed_is_not_whole():
    sinks = io.BytesIO(), io.BytesIO()
    with pytest.raises(KeyError), bc.Writer(sinks[0]) as writer:
        writer.write(b"half")
        writer.flush()
        raise KeyError
    bc.Writer(sinks[1]).write(b"half")
    gc.collect()
    for sink in sinks:
        with pytest.raises(bc.StreamError):
            bc.recover(sink.getvalue())
    with pytest.raises(ValueError, match="has ended"):
        writer.write(b"more")


def test_a_port_that_takes_little_and_fails_now_and_then_loses_nothing():
    class Fickle:
        taken, calls = bytearray(), 0

        def write(self, data):
            self.calls += 1
            if self.calls % 50 == 0:
                raise TimeoutError
            self.taken += data[:1000]
            return min(len(data), 1000)

    writer = bc.Writer(Fickle())
    writer.write(DATA)
    for _ in range(20):
        try:
            writer.close()
        except TimeoutError:
            continue
    assert writer.closed and Fickle.taken == bc.protect(DATA)


@pytest.fixture
def line():
    """A pyserial port on a pseudo-terminal, and a file for the other end of the line."""
    if sys.platform == "win32":
        pytest.skip("no pseudo-terminals")
    far, near = os.openpty()
    with serial.Serial(os.ttyname(near), timeout=0.2) as port, open(far, "r+b", buffering=0) as other:
        os.close(near)
        yield port, other


def test_a_file_comes_in_through_a_serial_port_that_stays_open(line):
    (port, other), stream = line, damaged(bc.protect(DATA), 3000)
    reader = bc.Reader(port)
    other.write(stream[:1000])
    with pytest.raises(TimeoutError, match="read again"):
        reader.read()
    port.timeout = 5
    sender = threading.Thread(target=lambda: [other.write(stream[at:][:500]) for at in range(1000, len(stream), 500)])
    sender.start()
    with reader:
        assert reader.read() == DATA
    sender.join()
    assert port.is_open and reader.report["repaired_blocks"] > 50


def test_a_file_goes_out_through_a_serial_port(line):
    (port, other), received = line, []
    receiver = threading.Thread(target=lambda: received.append(bc.Reader(other).read()))
    receiver.start()
    with bc.Writer(port, wire="escaped") as writer:
        writer.write(DATA)
    receiver.join()
    assert received == [DATA] and port.is_open


def test_live_lines_come_as_they_are_flushed():
    with serial.serial_for_url("loop://", timeout=0.1) as port:
        sending, reader = io.TextIOWrapper(bc.Writer(port, live=True), line_buffering=True), bc.Reader(port)
        for number in range(3):
            print("reading", number, file=sending)
            assert reader.readline() == f"reading {number}\n".encode()
        sending.close()
        assert reader.read() == b""


def test_a_line_that_a_time_out_divides_comes_whole(line):
    writer, reader = bc.Writer(line[1], live=True), bc.Reader(line[0])
    writer.write(b"temperature 2")
    writer.flush()
    with pytest.raises(TimeoutError):
        reader.readline()
    writer.write(b"1.5\nand no line end")
    writer.close()
    assert reader.readline(4) == b"temp"
    assert list(reader) == [b"erature 21.5\n", b"and no line end"]


def test_a_reader_that_stops_waiting_uses_what_has_come(line):
    line[1].write(bc.protect(DATA[:3000])[:2000])
    reader = bc.Reader(line[0], keep_going=True)
    with pytest.raises(TimeoutError):
        reader.read()
    reader.stop_waiting()
    with pytest.raises(bc.StreamError) as caught:
        reader.read()
    assert caught.value.data[:1000] == DATA[:1000]


@pytest.mark.parametrize("wire", ["binary", "escaped", "text"])
def test_files_that_follow_each_other_without_a_pause_come_one_by_one(line, wire):
    files = [b"a", b"", *(DATA[size:][:size] for size in [7, 100, 50_000, 999, 20_001]), b"a"]
    rest = b"".join(damaged(bc.protect(file, wire=wire), 5000) for file in files)
    line[0].timeout = 5
    sender = threading.Thread(target=lambda: [line[1].write(rest[at:][:900]) for at in range(0, len(rest), 900)])
    sender.start()
    assert [bc.Reader(line[0]).read() for _ in files] == files
    sender.join()


def test_a_pulled_adapter_is_the_cause_unless_the_file_is_whole():
    class Pulled(io.BytesIO):
        def read1(self, size):
            if piece := super().read1(size):
                return piece
            raise serial.SerialException("device disconnected")

    stream = bc.protect(DATA)
    assert bc.Reader(Pulled(stream[:-3000])).read() == DATA
    with pytest.raises(bc.StreamError) as caught:
        bc.Reader(Pulled(stream[:100_000])).read()
    assert isinstance(caught.value.__cause__, serial.SerialException)
    assert isinstance(caught.value, serial.SerialException) and caught.value.data[:90_000] == DATA[:90_000]


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: bc.protect("text"), TypeError, "encode it first"),
        (lambda: bc.protect(b"", 5), ValueError, "500%, but must be from 1% to 100%"),
        (lambda: bc.protect(b"", "5%"), TypeError, "must be a number"),
        (lambda: bc.protect(b"", wire="ascii"), ValueError, "one of 'binary'"),
        (lambda: bc.recover(7), TypeError, "must be bytes"),
        (lambda: bc.Reader("/dev/ttyUSB0"), TypeError, "an open port"),
        (lambda: bc.Writer(io.StringIO()), TypeError, "binary file"),
    ],
)
def test_wrong_input_names_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_the_error_of_a_lost_stream_has_the_symptom():
    stream = bc.protect(DATA[:30_000])
    with_signal_strengths = b"\xb5".join(stream[at : at + 58] for at in range(0, len(stream), 58))
    with pytest.raises(bc.StreamError, match="added about one byte for every 58"):
        bc.recover(with_signal_strengths)
    with pytest.raises(bc.StreamError, match=r"U\+FFFD"):
        bc.Reader(io.BytesIO(stream.decode(errors="replace").encode())).read()
