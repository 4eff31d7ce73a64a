"""`bounds` for each channel, and `search`."""

import itertools
import signal
import subprocess
import sys

import burst_codes as bc
import pytest


def shortened(word, sizes):
    return {word[:at] + word[at + size :] for size in sizes for at in range(len(word) - size + 1)}


@pytest.mark.parametrize(
    ("arguments", "flags"),
    [
        ({"n": 9, "b": 3, "model": "at-most"}, "-n 9 -b 3 --model at-most"),
        ({"n": 5, "b": 1, "t": 2, "alphabet": 3}, "-n 5 -b 1 -t 2 --alphabet 3"),
        ({"n": 4, "b": 1, "model": "any-edit", "alphabet": "dna"}, "-n 4 -b 1 --model window --alphabet dna"),
        ({"n": 8, "spec": "C21"}, "-n 8 --spec C21"),
        ({"n": 8, "spec": "Helberg", "t": 3}, "-n 8 --spec Helberg -t 3"),
    ],
)
def test_bounds_and_search_agree_with_the_command(burst, arguments, flags):
    bounds, shown = bc.bounds(**arguments), burst(f"bounds {flags} --format json")
    assert (str(bounds.best_max_size), str(bounds.min_size)) == (shown["best_max_size"], shown["min_size"])
    found = bc.search(**arguments, steps=3000, seed=4)
    shown = burst(f"search {flags} --steps 3000 --seed 4 --format json")
    assert found.to_frame()["word"].tolist() == shown["words"]
    assert bounds.min_size <= found.size == len(found.words) <= found.best_max_size == bounds.best_max_size
    assert found == bc.search(**arguments, steps=3000, seed=4)


def test_a_certificate_proves_the_bound():
    bounds = bc.bounds(8, 3, model="at-most", certificate=True)
    weights, denominator = bounds.certificate["weights"], bounds.certificate["denominator"]
    for word in map("".join, itertools.product("01", repeat=8)):
        assert sum(weights.get(received, 0) for received in shortened(word, [1, 2, 3])) >= denominator
    assert sum(weights.values()) // denominator == bounds.best_max_size == 13
    assert "best_max_size" in repr(bounds) and bc.bounds(8, 3).certificate is None


def test_barcodes_meet_their_limits_and_are_a_code(tmp_path):
    channel = {"b": 1, "model": "any-edit", "alphabet": "dna"}
    found = bc.search(6, **channel, max_run=1, gc=(50, 50), steps=2000)
    assert all(word.count("G") + word.count("C") == 3 for word in found.words)
    assert all(one != other for word in found.words for one, other in itertools.pairwise(word))
    listed = bc.WordList(found.words, **channel)
    assert bc.verify(listed).ok

    path = tmp_path / "barcodes.csv"
    path.write_text("barcode\n" + "\n".join(found.words))
    for start in (found.words, listed, path):
        assert bc.search(6, **channel, max_run=1, gc=(50, 50), steps=0, start=start) == found


@pytest.mark.parametrize(
    ("call", "kind", "cause"),
    [
        (lambda: bc.search(40, 2), ValueError, "the limit is 2\\^22"),
        (lambda: bc.search(8), TypeError, "burst size b"),
        (lambda: bc.search(8, 2, spec="Vt"), ValueError, "its own channel"),
        (lambda: bc.search(8, 2, seconds=-1), ValueError, "seconds"),
        (lambda: bc.search(4, 1, alphabet="dna", gc=50), TypeError, "two percentages"),
        (lambda: bc.search(4, 1, start=["0000", "0001"]), ValueError, "no code"),
        (lambda: bc.search(4, 1, start="words.txt"), TypeError, "pathlib.Path"),
        (lambda: bc.bounds(17, 2, certificate=True), ValueError, "no certificate"),
        (lambda: bc.bounds(8, 2, model="some"), ValueError, "model"),
    ],
)
def test_mistakes_are_refused(call, kind, cause):
    with pytest.raises(kind, match=cause):
        call()


@pytest.mark.skipif(sys.platform != "linux", reason="needs signals, and the list of a process's threads")
def test_ctrl_c_keeps_the_best_code_so_far():
    program = """
import os, signal, threading, time, burst_codes as bc
signal.signal(signal.SIGINT, signal.default_int_handler)
threads = lambda: len(os.listdir('/proc/self/task'))
def tell(before):
    while threads() <= before + 1:
        time.sleep(0.01)
    print(flush=True)
threading.Thread(target=tell, args=[threads()]).start()
found = bc.search(12, 3, seconds=3600)
print(found.stopped, bc.verify(bc.WordList(found.words, b=3)).ok)
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=-1, stderr=-1, text=True) as child:
        child.stdout.readline()
        child.send_signal(signal.SIGINT)
        out, err = child.communicate(timeout=120)
    assert out == "True True\n" and "Ctrl-C ended the search" in err
