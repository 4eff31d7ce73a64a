"""Mending a copy from the syndrome of the original."""

import itertools
import json
import pickle

import burst_codes as bc
import numpy as np
import pytest

FILE = b"Name,Size\r\nnotes,100\r\n" + bytes(70) + "na\u00efve text, abababab".encode() + b"\xff" * 30 + bytes(9)


def copies(file, b):
    """`file` with `b` bytes lost or gained, at every place."""
    yield from (file[:at] + file[at + b :] for at in range(len(file) - b + 1))
    for at in range(len(file) + 1):
        yield from (file[:at] + added + file[at:] for added in [bytes(b), bytes(range(200, 200 + b))])


@pytest.mark.parametrize(
    ("spec", "sizes"),
    [
        ("DiffVt", [1]),
        ("Interleaved<DiffVt, DiffVt, U4>", [4]),
        ("Interleaved<DiffVt, DiffVt, U16>", [16]),
        ("LevelIntersection<(DiffVt, Interleaved<DiffVt, DiffVt, U2>)>", [1, 2]),
        ("Crc<UpTo<U24>>", [1, 3]),
    ],
)
def test_a_file_is_mended_after_a_burst_at_any_place(spec, sizes):
    sender = bc.Family(spec, len(FILE), alphabet="bytes")
    sent = json.dumps(sender.syndrome(FILE))
    receiver, syndrome = pickle.loads(pickle.dumps(sender)), json.loads(sent)
    assert receiver.correct(bytearray(FILE), syndrome) == FILE
    for b in sizes:
        assert all(receiver.correct(copy, syndrome) == FILE for copy in copies(FILE, b))


def test_a_large_file_is_mended():
    file = FILE * 2000
    family = bc.Family("Interleaved<DiffVt, DiffVt, U5>", len(file), alphabet="bytes")
    assert family.correct(file[:200_000] + file[200_005:], family.syndrome(file)) == file


def test_the_syndrome_of_vt_is_the_weighted_sum():
    family = bc.Family("Vt", 6)
    assert (family.moduli, family.n, family.name) == ((7,), 6, "Vt")
    for word in itertools.product([0, 1], repeat=6):
        assert family.syndrome(word) == (np.dot(word, range(1, 7)) % 7,)


@pytest.mark.parametrize(
    ("spec", "alphabet", "n"),
    [
        ("With(Exact(2), (run: 2))", 2, 8),
        ("ExactCertified<U2>", 2, 8),
        ("With(WithoutRivals(Interleaved(first: Vt, rest: Svt, b: 2)), (window: 2))", 2, 8),
        ("With(Crc(model: Exact, b: 2), (degree: 3))", 2, 8),
        ("With(ExactSymbols(2), (run: 2))", 3, 6),
        ("With(WithoutRivals(Interleaved(first: DiffVt, rest: DiffSvt, b: 2)), (window: 2))", 3, 6),
    ],
)
def test_no_word_with_a_syndrome_is_ever_mended_wrongly(spec, alphabet, n):
    family = bc.Family(spec, n, alphabet=alphabet)
    mended = 0
    for word in itertools.product(range(alphabet), repeat=n):
        try:
            syndrome = family.syndrome(word)
        except ValueError as error:
            assert "Interleaved<DiffVt, DiffVt" in str(error)
            continue
        for copy in {word[:at] + word[at + 2 :] for at in range(n - 1)}:
            try:
                assert tuple(family.correct(copy, syndrome)) == word
                mended += 1
            except bc.DecodeError as error:
                assert (error.kind, "Crc" in spec) == ("ambiguous", True)
                assert word in map(tuple, error.candidates)
    assert mended > 50


@pytest.mark.parametrize("spec", ["ExactSymbols<U4>", "ExactSymbolsCertified<U4>"])
def test_a_file_with_long_runs_is_refused_or_mended(spec):
    family = bc.Family(spec, len(FILE), alphabet="bytes")
    try:
        syndrome = family.syndrome(FILE)
    except ValueError as error:
        assert "has no syndrome" in str(error)
    else:
        assert "Certified" in spec
        assert all(family.correct(copy, syndrome) == FILE for copy in copies(FILE, 4))


def test_words_keep_the_form_of_their_alphabet():
    strands = bc.Family("DiffVt", 8, alphabet="dna")
    assert strands.correct("gattaca", strands.syndrome("GATTTACA")) == "GATTTACA"
    numbers = bc.Family("OverAlphabet<DiffVt, U100>", 4)
    assert numbers.correct([99, 0, 42], numbers.syndrome("99 17 0 42")).tolist() == [99, 17, 0, 42]
    mine = bc.Family(bc.Checksum(lambda x: x @ np.arange(1, 6), modulus=6), 5)
    assert mine.correct("1011", mine.syndrome("10011")).tolist() == [1, 0, 0, 1, 1]


BYTES = bc.Family("DiffVt", 4, alphabet="bytes")


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: bc.Family("Vt"), ValueError, "needs a length"),
        (lambda: BYTES.syndrome(b"abc"), ValueError, "has 3 symbols, but n is 4"),
        (lambda: BYTES.syndrome([]), ValueError, "has 0 symbols"),
        (lambda: BYTES.syndrome([b"abcd", b"efgh"]), TypeError, "one word"),
        (lambda: BYTES.correct(b"abc", 5), TypeError, "a list or a tuple"),
        (lambda: BYTES.correct(b"abc", [-1]), ValueError, "syndrome is -1"),
        (lambda: BYTES.correct(b"abc", [1, 2]), ValueError, "does not fit the moduli"),
        (lambda: BYTES.correct(b"abc", BYTES.moduli), ValueError, "does not fit the moduli"),
        (lambda: BYTES.correct(b"", [0]), bc.DecodeError, "4 symbols into 0"),
        (lambda: BYTES.correct(b"abce", BYTES.syndrome(b"abcd")), bc.DecodeError, "no codeword"),
    ],
)
def test_wrong_input_names_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
