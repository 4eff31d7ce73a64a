import json
import pickle

import burst_codes as bc
import numpy as np
import pandas as pd
import pytest


def messages_for(code, count):
    return np.random.default_rng(1).integers(2, size=(count, code.k))


def lines(words):
    return "".join("".join(map(str, word)) + "\n" for word in words)


@pytest.mark.parametrize(
    ("spec", "settings"),
    [
        ("Vt", {"n": 100}),
        ("Exact<U4>", {"n": 1024}),
        ("Exact<U2>", {"n": 40, "encoder": "optimal"}),
        ("AtMost(4)", {"n": 300}),
        ("Certified<UpTo<U4>>", {"n": 128, "encoder": "matched"}),
        ("Times<Crc<UpTo<U2>>,U2>", {"k": 33}),
        ("MaxRun<Aligned<DiffVt,U2>,U3>", {"n": 60, "alphabet": "dna"}),
        ("Crc<AnyEdit<U8>>", {"n": 30, "alphabet": "hex"}),
        ("DiffVt", {"k": 64, "alphabet": "bytes"}),
    ],
)
def test_codewords_are_the_commands_and_come_back(burst, spec, settings):
    code = bc.Code(spec, **settings)
    flags = " ".join(f"{'-' * min(len(name), 2)}{name} {value}" for name, value in settings.items())
    info = burst(f"info --spec {spec} {flags} --format json")
    assert (code.n, code.k) == (info["n"], info["k"])
    messages = messages_for(code, 20)
    sent = code.encode(messages)
    as_text = [word.hex() for word in sent] if isinstance(sent[0], bytes) else sent
    assert lines(as_text) == burst(f"encode --spec {spec} {flags}", lines(messages).encode()).decode()

    received = code.corrupt(sent, seed=2)
    assert not any(np.array_equal(*pair) for pair in zip(sent, received, strict=True))
    assert np.array_equal(code.decode(received).messages, messages)
    assert np.array_equal(code.decode(received[3]), messages[3])
    again = pickle.loads(pickle.dumps(code))
    assert again == code and np.array_equal(again.encode(messages), sent)


def test_every_spelling_is_one_code(tmp_path):
    as_dict = {"Interleaved": {"first": {"RunLimited": "Vt"}, "rest": "Svt", "b": np.int64(4)}}
    (tmp_path / "code.ron").write_text("// saved\r\n(n: 200, code: Exact(4))", encoding="utf-16")
    spellings = ["Exact<U4>", "exact(4)", "Interleaved(first: RunLimited(Vt), rest: Svt, b: 4)", as_dict]
    spellings += [json.dumps({"Exact": 4}), bc.Interleaved(bc.RunLimited("Vt"), "Svt", 4)]
    codes = [bc.Code(spec, n=200) for spec in spellings] + [bc.Code(tmp_path / "code.ron")]
    assert len({lines(code.encode(messages_for(code, 5))) for code in codes}) == 1
    assert codes[0] == codes[1] == codes[2] == codes[-1] != bc.Code("With(Exact(4), (run: 9))", n=200)
    assert repr(codes[-1]) == "<Code Interleaved<RunLimited<Vt>, Svt, U4>, n=200, k=178>"


@pytest.mark.parametrize("dtype", ["?", "i1", "u1", "i2", ">i4", "i8", "u8"])
def test_any_integer_type_and_any_layout(dtype):
    code = bc.Code("Vt", n=7)
    messages, words = np.array([[1, 0, 1, 1], [0, 0, 0, 0]]), np.array([[0, 0, 1, 0, 0, 1, 1], [0] * 7])
    assert not (words @ np.arange(1, 8) % 8).any()
    typed = messages.astype(dtype)
    for given in [typed, np.asfortranarray(typed), typed.repeat(2, axis=1)[:, ::2], list(typed)]:
        assert code.encode(given).tolist() == words.tolist()
    assert code.encode(typed[0]).tolist() == code.encode(typed[0].tolist()).tolist() == words[0].tolist()
    assert code.decode(words.astype(dtype)[:, 1:]).tolist() == messages.tolist()


def test_frames_text_bytes_and_empty_batches():
    code = bc.Code("Vt", k=8)
    sent = code.encode([0, 1, 0, 0, 0, 0, 0, 1])
    assert sent.dtype == np.uint8
    for same in [b"A", bytearray(b"A"), "0100 0001", pd.Series([0, 1, 0, 0, 0, 0, 0, 1])]:
        assert np.array_equal(code.encode(same), sent)
    assert np.packbits(code.decode(pd.DataFrame([sent[1:]]))).tobytes() == b"A"
    assert not code.decode(pd.Series([sent[1:], sent])).failed.any()
    assert code.encode(np.zeros((0, 8), int)).shape == code.encode([]).shape == (0, code.n)
    assert code.decode([]).messages.shape == (0, 8)


def test_a_ragged_batch_says_which_failed():
    code = bc.Code("Exact<U2>", n=64)
    messages = messages_for(code, 4)
    sent = code.encode(messages)
    batch = code.decode([sent[0][2:], sent[1][1:], sent[2].tolist(), []])
    assert batch.failed.tolist() == [False, True, False, True] and len(batch) == 4
    assert np.array_equal(batch.messages[~batch.failed], messages[[0, 2]])
    assert (batch.messages[batch.failed] == 255).all()
    assert np.array_equal(batch[2], messages[2])
    with pytest.raises(bc.DecodeError, match="row -1"):
        batch[-1]
    assert "turns 64 bits into 63" in batch.errors[1]
    for call in [
        lambda: np.asarray(batch),
        lambda: code.decode(sent[1][1:]),
        lambda: code.decode(sent[:, 1:]),
    ]:
        with pytest.raises(bc.DecodeError, match="64 bits into 63"):
            call()


def test_strands():
    code = bc.Code("DiffVt", n=30, alphabet="dna")
    message = messages_for(code, 1)[0]
    strand = code.encode(message)
    as_numbers = np.array(["ACGT".index(base) for base in strand])
    for read in [strand[1:].lower(), strand[:4] + "N" + strand[5:], as_numbers[:-1]]:
        assert np.array_equal(code.decode(read), message)
    assert code.decode(np.array([strand, strand[2:]])).errors == {
        1: "no burst that this code corrects turns 30 symbols into 28"
    }


def test_rates_strike_as_often_as_they_say():
    code = bc.Code("Vt", n=1000)
    received = code.corrupt(np.zeros((100, 1000), bool), deletion=0.01, substitution=0.02, seed=1)
    assert 900 < 100_000 - sum(map(len, received)) < 1100
    assert 1850 < sum(int(word.sum()) for word in received) < 2150
    assert lines(code.corrupt(received, deletion=0.1)) != lines(code.corrupt(received, deletion=0.1))


def test_packets():
    packet = pickle.loads(pickle.dumps(bc.Packet("Crc<AnyEdit<U8>>", 5, bit_order="msb")))
    sent = packet.encode(b"hello")
    assert all(packet.decode(sent[:at] + sent[at + 1 :]) == b"hello" for at in range(len(sent)))
    with pytest.raises(bc.DecodeError, match="bytes into 3"):
        packet.decode(sent[:3])


VT, DNA = bc.Code("Vt", n=7), bc.Code("DiffVt", n=20, alphabet="dna")


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: bc.Code("Exact<U4", n=64), ValueError, "column 9: expected `>`"),
        (lambda: bc.Code("at-most", n=64), ValueError, r"write it as 'AtMost\(4\)'"),
        (lambda: bc.Code(__file__, n=64), ValueError, "pathlib.Path"),
        (lambda: bc.Code("Svt", n=64), ValueError, "is a row code"),
        (lambda: bc.Code(4, n=64), TypeError, "expected a spec"),
        (lambda: bc.Code("Vt"), ValueError, "needs a length"),
        (lambda: bc.Code("Vt", n=-1), ValueError, "n is -1"),
        (lambda: bc.Code("Vt", n=7.5), TypeError, "n must be a whole number"),
        (lambda: bc.Code("Vt", n=2**63), ValueError, "the length n"),
        (lambda: bc.Code("Vt", n=7, k=4), ValueError, "not both"),
        (lambda: bc.Code("Vt", n=7, alphabet="rna"), ValueError, "one of 'bits', 'dna'"),
        (lambda: bc.Code("Vt", n=7, encoder="best"), ValueError, "'fast', 'optimal' or 'matched'"),
        (lambda: bc.Code("With(Exact(4), (window: 3))", n=64), ValueError, "other rows accept 3"),
        (lambda: VT.encode([1, 0, 1]), ValueError, "has 3 bits, but k is 4"),
        (lambda: VT.encode([[1, 0, 1, 1], [1]]), ValueError, "row 1: the message has 1 bits"),
        (lambda: VT.encode([1, 0, 256, 1]), ValueError, "position 2 holds 256"),
        (lambda: VT.encode(np.array([[0] * 4, [0, -1, 0, 0]])), ValueError, "row 1: position 1 holds -1"),
        (lambda: VT.encode(np.ones(4)), TypeError, "not float64; convert"),
        (lambda: VT.encode(np.ones((1, 1, 4), int)), TypeError, "3 dimensions"),
        (lambda: VT.encode(None), TypeError, "not NoneType"),
        (lambda: VT.encode([1, None, 0, 1]), TypeError, "not object"),
        (lambda: VT.encode("10x1"), ValueError, "column 3"),
        (lambda: VT.decode(["0110", [0, 1]]), TypeError, "row 0: expected a flat word"),
        (lambda: VT.decode(np.ma.array([0] * 7, mask=[1] + [0] * 6)), ValueError, "masked"),
        (lambda: VT.decode(b"\0"), TypeError, "Packet"),
        (lambda: VT.corrupt([0] * 7, deletion=2), ValueError, "add up to more than 1"),
        (lambda: DNA.decode(["ACXT", "XCGT"]), ValueError, "row 0: .*column 3"),
        (lambda: VT.decode(["0010011", "00x0011"]), ValueError, "row 1: .*column 3"),
        (lambda: DNA.decode([0, 4]), ValueError, "from 0 to 3"),
        (lambda: DNA.corrupt("ACNT"), ValueError, "base 3 is unknown"),
        (lambda: bc.Packet("Vt", 4).encode(b"12345"), ValueError, "5 bytes, but the packet holds 4"),
        (lambda: bc.Packet("Vt", 4).encode("1234"), TypeError, "encode it first"),
    ],
)
def test_wrong_input_names_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


@pytest.mark.parametrize("form", [np.ascontiguousarray, np.asfortranarray, list])
def test_a_large_batch_is_its_words_one_by_one(form):
    code = bc.Code("Vt", n=1001)
    messages = np.random.default_rng(1).integers(2, size=(301, code.k))
    assert (code.encode(form(messages)) == [code.encode(message) for message in messages]).all()
    messages[290, 17] = 256
    with pytest.raises(ValueError, match="row 290: position 17 holds 256"):
        code.encode(form(messages))
