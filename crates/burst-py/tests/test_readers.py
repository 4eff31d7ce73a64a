"""Several streams on one link, restarts, and ports that pause or fail."""

import errno
import io
import os
import random
import socket
import subprocess
import sys
from dataclasses import dataclass

import burst_codes as bc
import pytest

DATA = random.Random(1).randbytes(100_000)


@dataclass
class Link:
    """Gives its stretches in chunks. `None` among them is a pause, and an exception is raised."""

    stretches: list
    chunk: int = 1 << 20

    def read(self, size):
        if not self.stretches:
            return b""
        first = self.stretches.pop(0)
        if isinstance(first, Exception):
            raise first
        if first and len(first) > self.chunk:
            self.stretches.insert(0, first[self.chunk :])
        return first and first[: self.chunk]


def next_file(port):
    """The next stream's data, `None` if that is damaged, or an error at the end of the input."""
    reader = bc.Reader(port)
    while True:
        try:
            return reader.read()
        except TimeoutError:
            continue
        except bc.StreamError as error:
            if error.report["version"] is None:
                raise EOFError from error
            return None


def boot(seed, lines):
    """What a live sender writes before it loses power."""
    writer = bc.Writer(port := io.BytesIO(), live=True, seed=seed)
    for line in lines:
        writer.write(line)
        writer.flush()
    return port.getvalue()


@pytest.mark.parametrize("kind", ["link", "file"])
def test_every_whole_stream_of_any_run_comes_and_none_is_spliced(kind):
    for seed in range(40):
        rng, stretches, expected = random.Random(seed), [], []
        for number in range(5):
            file = DATA[number:][: rng.choice([3000, 20_000])]
            stream = bc.protect(file, wire=rng.choice(["binary", "binary", "escaped", "text"]))
            whole = [stream, stream, stream[:-200], stream[:700] + stream[790:]]
            broken = [stream[:1500], stream[-1500:], boot(number, [b"a line\n"] * 3)]
            is_whole = rng.random() < 0.6
            stretches.append(rng.choice(whole if is_whole else broken))
            stretches += rng.choice([[], [], [None], [b"\r\nboot: ok\r\n"], [None, rng.randbytes(999)]])
            expected.append(file if is_whole else None)
        joined = b"".join(filter(None, stretches))
        port = Link(stretches, rng.choice([50, 1 << 20])) if kind == "link" else io.BytesIO(joined)
        assert [next_file(port) for _ in expected] == expected, seed
        with pytest.raises(EOFError):
            next_file(port)


@pytest.mark.parametrize("wire", ["binary", "escaped", "text"])
def test_a_plain_file_is_left_at_the_next_stream_and_can_be_read_again(wire, tmp_path):
    streams = [bc.protect(DATA[:size], wire=wire) for size in range(1, 9)]
    (tmp_path / "all").write_bytes(b"".join(streams))
    with open(tmp_path / "all", "rb") as file:
        for _ in range(2):
            for size in range(1, 9):
                assert bc.Reader(file).read() == DATA[:size] and file.tell() == len(b"".join(streams[:size]))
            file.seek(0)


@pytest.mark.parametrize("port", [io.BytesIO, lambda data: Link([data])])
def test_a_reader_that_is_not_read_to_its_end_leaves_the_next_stream_and_keeps_its_own(port):
    port = port(bc.protect(b"one\ntwo\n") + bc.protect(DATA))
    first = bc.Reader(port)
    assert first.readline() == b"one\n"
    assert bc.Reader(port).read() == DATA
    assert first.read() == b"two\n" and first.report["length"] == 8


def test_a_log_goes_on_with_a_warning_when_its_sender_restarts():
    input = boot(1, [b"a\n", b"b\n"]) + boot(2, [b"c\n"])
    reader = bc.Reader(Link([input, None], 9), keep_going=True)
    with pytest.warns(RuntimeWarning, match="restarted after byte 4"):
        assert [reader.readline() for _ in range(3)] == [b"a\n", b"b\n", b"c\n"]
    assert {"kind": "restart", "start": 4, "end": None} in reader.report["faults"]
    with pytest.raises(bc.StreamError) as caught:
        bc.recover(input, keep_going=True)
    assert caught.value.data == b"a\nb\nc\n"

    port = Link([input, None], 9)
    with pytest.raises(bc.StreamError) as caught:
        bc.Reader(port).read()
    assert caught.value.data == b"a\nb\n" and bc.Reader(port).readline() == b"c\n"


@pytest.mark.parametrize("read", [bc.recover, lambda data, **how: bc.Reader(io.BytesIO(data), **how).read()])
@pytest.mark.filterwarnings("ignore:the sender restarted")
def test_a_live_stream_is_called_damaged_only_if_it_has_a_hole(read):
    lines = [DATA[start : start + 200] for start in range(0, 20_000, 200)]
    first, second = boot(1, lines), boot(2, lines)
    for stream, keep_going, cause in [
        (first + second, True, "the sender restarted after byte 20000"),
        (first + second, False, "breaks off after byte 20000, .* sender restarts"),
        (b"".join(boot(seed, [b"a\n"]) for seed in range(20)), True, "and 12 more"),
        (first, False, "breaks off after byte 20000"),
        (first[len(first) // 2 :], False, "joined late"),
    ]:
        with pytest.raises(bc.StreamError, match=cause) as caught:
            read(stream, keep_going=keep_going)
        assert "damaged" not in str(caught.value)
    with pytest.raises(bc.StreamError, match="damaged beyond repair"):
        read(first[:5000] + first[15_000:] + second, keep_going=True)


@pytest.mark.parametrize("before", [0, 1, 4, -1])
def test_a_closed_reader_gives_nothing(before):
    reader = bc.Reader(io.BytesIO(bc.protect(b"one\ntwo\n")))
    reader.read(before)
    reader.close()
    calls = [reader.read, reader.readall, reader.readline, reader.readlines, lambda: next(reader)]
    calls += [lambda: reader.read(1), lambda: reader.read(0), lambda: reader.readinto(bytearray(1))]
    for call in calls:
        with pytest.raises(ValueError, match="closed"):
            call()


@pytest.mark.skipif(sys.platform == "win32", reason="pipes block")
@pytest.mark.parametrize("buffering", [0, -1])
@pytest.mark.parametrize("kind", ["pipe", "socket", "socket that does not block"])
def test_a_pause_is_no_end(kind, buffering):
    if kind == "pipe":
        near, far = os.pipe()
        os.set_blocking(near, False)
        port, other = os.fdopen(near, "rb", buffering), os.fdopen(far, "wb", 0)
    else:
        near, far = socket.socketpair()
        near.settimeout(0.01 if kind == "socket" else 0)
        port, other = near.makefile("rb", buffering), far.makefile("wb", 0)
        near.close(), far.close()
    stream, reader = bc.protect(DATA[:9000]), bc.Reader(port)
    with port:
        with other:
            for start in range(0, 9000, 3000):
                with pytest.raises(TimeoutError, match="read again"):
                    reader.read()
                other.write(stream[start : start + 3000])
            other.write(stream[9000:] + stream[:500])
            assert reader.read() == DATA[:9000]
        with pytest.raises(bc.StreamError, match="lost"):
            bc.Reader(port).read()


@pytest.mark.parametrize("error", [OSError("bad sector"), ConnectionResetError(), OSError(errno.EIO, "gone")])
def test_an_error_of_the_port_comes_back_as_itself_unless_the_file_is_whole(error):
    stream = bc.protect(DATA)
    reader = bc.Reader(Link([stream[:50_000], error]))
    with pytest.raises(OSError) as caught:
        reader.read()
    assert caught.value is error
    with pytest.raises(bc.StreamError) as caught:
        reader.read()
    assert caught.value.data[:40_000] == DATA[:40_000]
    assert bc.Reader(Link([stream[:-500], error])).read() == DATA


def test_a_read_can_be_tried_again_after_an_error_that_is_no_hang_up():
    stream = bc.protect(DATA)
    reader = bc.Reader(Link([stream[:50_000], PermissionError(), stream[50_000:]]))
    with pytest.raises(PermissionError):
        reader.read()
    assert reader.read() == DATA


@pytest.mark.skipif(sys.platform != "linux", reason="looks at /proc")
def test_data_after_a_hole_waits_in_a_temporary_file(tmp_path):
    script = """if True:
        import io, os, burst_codes as bc
        stream = bc.protect(bytes(16 << 20))
        reader = bc.Reader(io.BytesIO(stream[1 << 20 :] + stream[: 2 << 20]))
        assert reader.read(9) == bytes(9)
        paths = [f"/proc/self/fd/{number}" for number in os.listdir("/proc/self/fd")]
        print(*[os.stat(path).st_size for path in paths if os.environ["TMPDIR"] in os.path.realpath(path)])
    """
    done = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | {"TMPDIR": str(tmp_path)}, capture_output=True, check=True
    )
    assert int(done.stdout) > 6 << 20


def test_hexadecimal_is_named():
    with pytest.raises(bc.StreamError, match="hexadecimal"):
        bc.recover(bc.protect(b"data").hex(" ").encode())
