"""One list of requests through the command and through Python."""

import json
import math
import pickle
import subprocess

import burst_codes as bc
import numpy as np
import pytest
from conftest import PROGRAM

FLAGS = {"n": "-n", "k": "-k", "alphabet": "--alphabet", "encoder": "--encoder"}
NARROW = "With(Exact(2),(run:8,window:2))"

GRANTED = [
    ("Vt", {"n": 20}),
    ("Exact<U3>", {"k": 50}),
    ("(n:40,code:AtMost(3))", {}),
    ("Exact<U2>", {"n": 40, "encoder": "optimal"}),
    ("With(Exact(2),(run:3))", {"n": 40, "encoder": "optimal"}),
    ("DiffVt", {"n": 9, "alphabet": "dna"}),
    ("DiffVt", {"k": 15, "alphabet": "dna"}),
    ("Aligned<DiffVt,U4>", {"n": 4, "alphabet": "hex"}),
    ("MaxRun<Aligned<DiffVt,U2>,U3>", {"n": 9, "alphabet": "dna", "encoder": "matched"}),
    ("Matched<Certified<Exactly<U2>>>", {"k": 40, "encoder": "matched"}),
    ("Times<Helberg,U2>", {"n": 16}),
    ("Crc<Replacing<U5,U3>>", {"n": 60}),
    ("With(CrcReplacing(4,2),(degree:20))", {"n": 30, "alphabet": "dna"}),
    (NARROW, {"k": 100, "unchecked": True}),
    ("ExactSymbols<U2>", {"n": 40, "alphabet": 3}),
    ("OverAlphabet<ExactSymbols<U3>,U10>", {"k": 100}),
    ("ExactSymbolsCertified<U2>", {"n": 30, "alphabet": 100}),
    ("ExactSymbols<U2>", {"n": 10, "alphabet": 3, "encoder": "optimal"}),
    ("DiffVt", {"n": 20, "alphabet": 16}),
    ("DiffVt", {"n": 20, "alphabet": 2}),
    ("Crc<UpTo<U6>>", {"n": 60, "alphabet": 5}),
]

REFUSED = [
    ("Vt", {}),
    ("Exact<U4>", {"n": 3}),
    ("Exact<U2>", {"k": 20, "encoder": "optimal"}),
    ("Vt", {"n": 20, "encoder": "matched"}),
    ("Vt", {"k": 15, "alphabet": "dna"}),
    ("Times<Vt,U2>", {"n": 20}),
    ("Svt", {"n": 20}),
    (NARROW, {"n": 120}),
    ("Exact<U4>", {"n": 200, "alphabet": 3}),
    ("Tree<U16>", {"n": 40, "alphabet": 5}),
]


def run(command, spec, asked, stdin=""):
    flags = [str(each) for name, value in asked.items() if name in FLAGS for each in (FLAGS[name], value)]
    arguments = [PROGRAM, *command.split(), "--spec", spec, *flags, *["--unchecked"] * ("unchecked" in asked)]
    return subprocess.run(arguments, input=stdin, capture_output=True, text=True, check=False)


@pytest.mark.parametrize(("spec", "asked"), GRANTED)
def test_both_give_the_same_code_and_figures(spec, asked):
    code = bc.Code(spec, **asked)
    row = json.loads(run("simulate --deletion 0.02 --trials 200 --format json", spec, asked).stdout)["rows"][0]
    failed = bc.simulate(code, deletion=0.02, trials=200).failed.count
    assert (row["code"], row["n"], row["k"], row["failed"]) == (code.name, code.n, code.k, failed)
    if "unchecked" in asked:
        return
    message = ("110" * code.k)[: code.k]
    space = " " if isinstance(code.alphabet, int) and code.alphabet > 10 else ""
    assert run("encode", spec, asked, message).stdout.strip() == space.join(map(str, code.encode(message)))
    found, count = json.loads(run("count --format json", spec, asked).stdout), bc.count(code)
    keys = ["n", "redundancy", "method", "formula", "encoder_redundancy"]
    assert [found[key] for key in keys] == [getattr(count, key) for key in keys]
    assert count.encoder_redundancy == pytest.approx(code.n * math.log2(found.get("q", 2)) - code.k)


@pytest.mark.parametrize(("spec", "asked"), REFUSED)
def test_both_refuse_alike(spec, asked):
    with pytest.raises(ValueError, match=r"\w") as caught:
        bc.Code(spec, **asked)
    done = run("info", spec, asked)
    assert (done.returncode, done.stderr) == (2, f"error: {caught.value}\n")


@pytest.mark.parametrize("alphabet", ["dna", 3, 11])
def test_both_compare_alike_in_symbols(burst, alphabet):
    rows = burst(f"compare -n 30 -b 1 --alphabet {alphabet} --model exact --format json")["rows"]
    assert rows == bc.compare(30, 1, alphabet=alphabet, model="exact").rows
    assert {(row["n"], row["b"]) for row in rows} == {(30, 1)}
    bound = burst(f"bounds -n 30 -b 1 --alphabet {alphabet} --format json")["min_redundancy"]
    assert bound == bc.bounds(30, 1, alphabet=alphabet).min_redundancy


def test_a_stream_of_the_optimal_encoder_opens(burst):
    stream = burst("protect --code exact -b 2 -n 200 --encoder optimal", b"some data" * 9)
    assert bc.recover(stream) == b"some data" * 9


def test_what_has_no_effect_or_another_than_meant_gets_a_warning():
    with pytest.warns(UserWarning, match="`degree` has no effect"):
        bc.Code("With(Vt, (degree: 3))", n=9)
    with pytest.warns(UserWarning, match="alphabet"):
        bc.simulate(bc.Code("Aligned<DiffVt, U2>", n=100), deletion=0.002, trials=10)


def test_a_decode_error_has_its_kind_and_candidates():
    code = bc.Code("With(Crc(model: AtMost, b: 2), (degree: 5))", n=40)
    sent = code.encode(messages := np.random.default_rng(1).integers(0, 2, (60, code.k)))
    batch = code.decode([word[2:] for word in sent] + [sent[0][9:]])
    assert 5 <= len(batch.errors) < 60
    for row in batch.errors:
        with pytest.raises(bc.DecodeError) as caught:
            batch[row]
        error = pickle.loads(pickle.dumps(caught.value))
        assert error.kind == ("length" if row == 60 else "ambiguous")
        assert row == 60 or any(np.array_equal(each, messages[row]) for each in error.candidates)
    assert batch[::-2].errors == {(60 - row) // 2: cause for row, cause in batch.errors.items() if row % 2 == 0}
    assert np.array_equal(batch[3:9].messages, batch.messages[3:9])


def test_a_packet_takes_a_longer_hash():
    packet = pickle.loads(pickle.dumps(bc.Packet("Vt", 4, hash_size=3)))
    assert (packet.hash_size, packet.sent_size) == (3, 8)
    with pytest.raises(bc.DecodeError, match="8 bytes into 2"):
        packet.decode(b"ab")


def test_a_masked_word_is_refused_in_a_list_and_a_record_array_is_bytes():
    with pytest.raises(ValueError, match="masked"):
        bc.Code("Vt", n=7).decode([np.ma.masked_array([0] * 7, [1] + [0] * 6)])
    readings = np.ones(3, [("CO2", "f4")])
    assert bc.recover(bc.protect(readings)) == readings.tobytes()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: bc.Code("Vt", n=7, alphabet=3.5), "the alphabet must be"),
        (lambda: bc.bounds(9, 1, alphabet=[3]), "the alphabet must be"),
        (lambda: bc.compare(9, 1, model=(3, 1)), "the model must be"),
        (lambda: bc.simulate(bc.Code("Vt", n=7), channel=(3, 1)), "model must be"),
        (lambda: bc.protect(b"", wire=3), "the wire form must be"),
        (lambda: bc.compare(9, 0), "from 1 to 64"),
    ],
)
def test_a_wrong_argument_is_named(call, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        call()
