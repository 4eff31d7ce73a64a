"""Alphabets that are given by their size."""

import itertools
import pickle
from collections import Counter

import burst_codes as bc
import numpy as np
import pytest

SIZES = [3, 4, 10, 11, 100, 251, 256]


def messages_for(code, count):
    return np.random.default_rng(1).integers(2, size=(count, code.k))


def as_text(word, q):
    return ("" if q <= 10 else ", ").join(map(str, word))


def differences(q):
    """The differential VT checksum, from its definition."""

    def checksum(x):
        return np.append((x[:-1] - x[1:]) % q, x[-1]) @ np.arange(1, len(x) + 1)

    return bc.Checksum(checksum, lambda n: q * n)


@pytest.mark.parametrize("spec", ["ExactSymbols<U2>", "ExactSymbolsCertified<U2>"])
@pytest.mark.parametrize("q", SIZES)
def test_a_burst_at_any_place_is_corrected_in_every_form_of_a_word(spec, q):
    code = pickle.loads(pickle.dumps(bc.Code(spec, n=40, alphabet=np.int16(q))))
    messages = messages_for(code, 5)
    words = code.encode(messages)
    assert (code.alphabet, words.shape, words.dtype) == (q, (5, 40), np.uint8)
    assert q // 2 <= words.max() < q
    assert np.array_equal(code.decode(words), messages)
    word = code.encode(messages[0])
    received = [np.delete(word, [at, at + 1]) for at in range(39)]
    received += [np.insert(word, at, [q - 1, at % q]) for at in range(41)]
    for form in [np.asarray, np.ndarray.tolist, lambda word: as_text(word, q)]:
        assert (np.asarray(code.decode([form(each) for each in received])) == messages[0]).all()
        assert np.array_equal(code.decode(form(received[7])), messages[0])
    assert np.array_equal(np.asarray(code.decode(code.corrupt(words, seed=1))), messages)


@pytest.mark.parametrize("q", [3, 5, 100, 251])
def test_channels_add_each_symbol_of_the_alphabet_and_no_other(q):
    code = bc.Code("ExactSymbols<U4>", n=60, alphabet=q)
    zeros = np.zeros((2000, 60), int)
    for rates in [{}, {"insertion": 0.05}, {"substitution": 0.05}]:
        assert set(np.concatenate(code.corrupt(zeros, seed=1, **rates)).tolist()) == set(range(q))


@pytest.mark.parametrize("q", SIZES)
def test_a_symbol_outside_the_alphabet_is_named_at_every_position(q):
    code = bc.Code("DiffVt", n=12, alphabet=q)
    for at, wrong in itertools.product(range(12), [q, -1]):
        word = [1, 2] * 6
        word[at] = wrong
        for call in [code.decode, code.corrupt, bc.Family("DiffVt", 12, alphabet=q).syndrome]:
            with pytest.raises(ValueError, match=f"^position {at} holds {wrong}, but must be from 0 to {q - 1}"):
                call(word)
        with pytest.raises(ValueError, match=f"row 1: position {at} holds"):
            code.decode(np.array([[0] * 12, word]))
        if (q, wrong) != (10, 10):
            with pytest.raises(ValueError, match=f"row 1: column {(1 if q <= 10 else 3) * at + 1}: expected"):
                code.decode([as_text([0] * 12, q), as_text(word, q)])


def test_sizes_name_the_same_codes_as_names():
    assert bc.Code("Vt", n=7, alphabet=2) == bc.Code("Vt", n=7)
    message = [1, 0, 0] * 16
    named, sized = (bc.Code("ExactSymbols<U2>", k=48, alphabet=each) for each in ["bytes", 256])
    assert named.encode(message) == sized.encode(message).tobytes()
    assert sized.decode(named.encode(message)[2:]).tolist() == message


def test_a_packet_takes_the_alphabet_of_its_spec():
    packet = bc.Packet("OverAlphabet<ExactSymbols<U2>, U256>", 4)
    sent = packet.encode(b"abcd")
    assert all(packet.decode(sent[:at] + sent[at + 2 :]) == b"abcd" for at in range(len(sent) - 1))


def test_a_spec_brings_its_alphabet_and_takes_no_other():
    code = bc.Code("ExactSymbols<U2>", n=30, alphabet=3)
    for spec in ["OverAlphabet<ExactSymbols<U2>, U3>", bc.OverAlphabet("ExactSymbols<U2>", 3)]:
        own = pickle.loads(pickle.dumps(bc.Code(spec, n=30)))
        assert (own.alphabet, own.name, own.k) == (3, code.name, code.k)
        assert bc.count(spec, 8) == bc.count("ExactSymbols<U2>", 8, alphabet=3)
        for alphabet in ["bits", "dna", 5]:
            with pytest.raises(ValueError, match="over an alphabet of 3 symbols"):
                bc.Code(spec, n=30, alphabet=alphabet)
        with pytest.raises(ValueError, match="over an alphabet of 3 symbols"):
            bc.compare(30, 2, also={"mine": spec})
        with pytest.raises(ValueError, match="over an alphabet of 3 symbols"):
            bc.replay(spec, ["0110"], [["011"]])


@pytest.mark.parametrize("q", [3, 4, 5])
def test_a_checksum_is_a_code_over_any_alphabet(q):
    mine = differences(q)
    sizes = Counter(mine.function(np.array(word)) % (4 * q) for word in itertools.product(range(q), repeat=4))
    found = bc.verify(mine, 4, alphabet=q)
    assert (found.ok, found.n, found.words, found.largest_coset) == (True, 4, q**4, max(sizes.values()))
    assert bc.count(bc.OverAlphabet(mine, q), 4).size == max(sizes.values())
    fault = bc.verify(bc.Checksum(np.sum, q), 4, alphabet=q).counterexample
    first, second = (list(map(int, fault[key])) for key in ["first", "second"])
    assert (len(first), len(second), (sum(first) - sum(second)) % q) == (4, 4, 0)


@pytest.mark.parametrize("q", [3, 4])
def test_a_checksum_is_a_row_of_symbols(q):
    mine = differences(q)
    for first, rest in [(mine, mine), (bc.RunLimited(mine), "DiffSvt"), (bc.RunLimited("DiffVt"), mine)]:
        spec = bc.Interleaved(first, rest, b=2)
        assert bc.verify(spec, 5, alphabet=q).ok
        code = bc.Code(bc.OverAlphabet(spec, q), n=40)
        message = messages_for(code, 1)[0]
        word = code.encode(message)
        assert (np.asarray(code.decode([np.delete(word, [at, at + 1]) for at in range(39)])) == message).all()
    assert not bc.verify(bc.Interleaved(mine, bc.Checksum(np.sum, q), b=2), 6, alphabet=q).ok


def test_reads_of_numbers_are_decoded_together():
    code = bc.Code("ExactSymbols<U1>", n=40, alphabet=11)
    messages = messages_for(code, 4)
    words = code.encode(messages)
    clusters = [code.corrupt([word] * 5, deletion=0.02, seed=seed) for seed, word in enumerate(words)]
    assert np.array_equal(np.asarray(code.likeliest(deletion=0.02).decode_all(clusters)), messages)
    assert np.array_equal(code.likeliest(deletion=0.02).guesses(clusters[0])[0].codeword, words[0])
    assert bc.replay("DiffVt", words, clusters, alphabet=11, reads=5).rows[0]["right"] == 4


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: bc.Code("DiffVt", n=9, alphabet=1), ValueError, "from 2 to 256"),
        (lambda: bc.Code("DiffVt", n=9, alphabet=0), ValueError, "from 2 to 256"),
        (lambda: bc.bounds(9, 1, alphabet=257), ValueError, "from 2 to 256"),
        (lambda: bc.count(bc.OverAlphabet("DiffVt", 300), 4), ValueError, "from 2 to 256"),
        (lambda: bc.Code("DiffVt", n=9, alphabet="3"), ValueError, "or an int"),
        (lambda: bc.Code("DiffVt", n=9, alphabet=True), TypeError, "number of symbols"),
        (lambda: bc.Code("Exact<U4>", n=200, alphabet=3), ValueError, "power of two"),
        (lambda: bc.Code(bc.Interleaved("Vt", differences(3), 2), n=40, alphabet=3), ValueError, "bits"),
        (lambda: bc.Code("DiffVt", n=9, alphabet=251).decode(bytes([0, 251])), ValueError, "position 1"),
    ],
)
def test_wrong_input_names_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
