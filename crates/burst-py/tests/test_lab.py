import itertools
import pickle
from collections import Counter
from dataclasses import asdict

import burst_codes as bc
import numpy as np
import pytest


def weighted(word):
    return word @ np.arange(1, len(word) + 1)


def test_results_are_the_commands(burst):
    def agree(result, arguments, *keys):
        expected, found = burst(f"{arguments} --format json"), asdict(result)
        assert {key: found[key] for key in keys} == {key: expected[key] for key in keys}

    agree(bc.bounds(64, 4), "bounds -n 64 -b 4", "min_redundancy", "formulas")
    agree(bc.bounds(50, 1, t=2, alphabet="dna"), "bounds -n 50 -b 1 -t 2 --alphabet dna", "min_redundancy", "t")
    keys = ("redundancy", "method", "syndrome", "breakdown", "formula", "encoder_redundancy")
    agree(bc.count("Exact<U4>", 64), "count --code exact -n 64 -b 4", *keys)
    agree(bc.compare([32, 64], 3, model="exact"), "compare -n 32,64 -b 3 --model exact", "rows")
    agree(bc.compare(40, 1, alphabet="dna"), "compare -n 40 -b 1 --alphabet dna", "rows")
    narrow = bc.verify("With(Exact(2), (run: 2, window: 2))", 8, unchecked=True)
    agree(narrow, "verify --code exact -n 8 -b 2 --run 2 --window 2 --unchecked", *asdict(narrow))
    agree(bc.verify("AtMost<U3>", 10), "verify --code at-most -n 10 -b 3", *asdict(narrow))
    code, keys = bc.Code("Exact<U2>", n=64), ("corrected", "detected", "miscorrected", "trials")
    flags = "simulate --code exact -n 64 -b 2 --trials 500 --seed 3"
    agree(bc.simulate(code, flips=1, trials=500, seed=3), f"{flags} --flips 1", *keys)
    other = bc.simulate(code, channel=("at-most", 3), bursts=2, trials=500, seed=3)
    agree(other, f"{flags} --channel at-most --size 3 --bursts 2", *keys)
    frame = bc.sweep(code, deletion=[0.001, 0.01], insertion=0.002, trials=500, seed=3).to_frame()
    rows = burst(f"{flags} --deletion 0.001,0.01 --insertion 0.002 --format json")["rows"]
    assert frame.rename(columns={"failure_rate": "rate"})[list(rows[0])].to_dict("records") == rows


def test_failures_are_as_frequent_as_two_deletions():
    found = bc.simulate(bc.Code("Vt", n=200), deletion=0.002, trials=2e4, seed=1)
    assert found.failed.low < 1 - 0.998**200 - 200 * 0.002 * 0.998**199 < found.failed.high
    assert bc.simulate(bc.Code("Vt", n=200), deletion=0.002, failures=7).failed.count == 7


@pytest.mark.parametrize(
    ("job", "shown", "column"),
    [
        (lambda n: bc.bounds(n * 2000, 4), "a number of 19983 bits", "bits"),
        (lambda n: bc.count("Exact<U2>", n), "row 2: Svt", "component"),
        (lambda n: bc.compare(n, 2, also={"mine": "Cheng1<U2>"}), "mine", "lower_bound"),
        (lambda n: bc.verify("AtMost<U3>", n - 3), "Levenshtein", "largest_coset"),
        (lambda n: bc.simulate(bc.Code("Vt", n=n), flips=1, trials=99), "miscorrected", "high"),
        (lambda n: bc.sweep([bc.Code("Vt", n=n)] * 2, deletion=np.array([0.1, 0.2])), "Vt (2)", "deletion"),
    ],
)
def test_results_compare_print_and_make_frames(job, shown, column):
    result = job(10)
    assert result == job(10) == pickle.loads(pickle.dumps(result))
    assert result != job(12)
    assert shown in str(result)
    assert result.to_frame()[column].notna().any()


def test_a_size_of_any_length_is_theorem_4s():
    assert bc.bounds(100_000, 4).max_size == (2**99_997 - 2**4) // 99_993


def test_plots(tmp_path):
    bc.sweep({"mine": bc.Code("Vt", n=50)}, deletion=[0.01, 0.1]).plot(tmp_path / "sweep.svg")
    bc.compare([16, 32], 2, model="exact").plot(tmp_path / "compare.svg")
    assert "mine" in (tmp_path / "sweep.svg").read_text() and "cheng1" in (tmp_path / "compare.svg").read_text()


def test_a_checksum_is_counted_as_brute_force_counts_it():
    def squares(word):
        return weighted(word * np.arange(1, len(word) + 1)), -word.sum()

    words = map(np.array, itertools.product([0, 1], repeat=9))
    sizes = Counter((first % 11, second % 3) for first, second in map(squares, words))
    found = bc.count(bc.Checksum(squares, (11, 3)), 9)
    assert found.size == max(sizes.values()) == sizes[tuple(found.syndrome)]
    assert found.code == "squares"


def test_a_checksum_is_proved_or_refuted():
    assert bc.verify(bc.Checksum(weighted, lambda n: n + 1), 9)
    assert bc.verify(bc.Checksum(weighted, lambda n: 2 * n, model="any-edit"), 8)
    refuted = bc.verify(bc.Checksum(weighted, lambda n: n), 9)
    first, second = (np.array(list(refuted.counterexample[key]), int) for key in ("first", "second"))
    assert not refuted and weighted(first) % 9 == weighted(second) % 9
    assert refuted.counterexample["received"] in str(refuted)
    assert "below the bound" in bc.compare(8, 1, also={"none": bc.Checksum(np.any, 2)}).rows[-1]["note"]

    def differences(word):
        return weighted((word - np.append(word[1:], 0)) % 4)

    assert bc.verify(bc.Checksum(differences, lambda n: 4 * n), 5, alphabet="dna").n == 5
    assert bc.count(bc.Checksum(differences, lambda n: 4 * n), 7, alphabet="dna").size == 586


def test_a_checksum_serves_as_either_row():
    def shifted(modulus):
        return bc.Checksum(lambda word: (weighted(word), word.sum()), (modulus, 2))

    own = bc.Interleaved(bc.RunLimited(bc.Checksum(weighted, lambda n: n + 1), 2), shifted(3), 2)
    assert bc.verify(own, 12).ok
    assert bc.count(own, 16).size == bc.count("With(Exact(2), (run: 2))", 16).size
    assert not bc.verify(bc.Interleaved(bc.RunLimited("Vt", 2), shifted(2), 2), 12).ok

    code = bc.Code(bc.Interleaved("RunLimited<Vt>", shifted(9), 3), n=150)
    assert bc.simulate(code, trials=50).failed.count == 0
    assert bc.compare(12, 2, model="exact", also={"own": own}).rows[-1]["method"] == "exact"


class Mine(Exception):
    pass


@pytest.mark.parametrize(
    "job",
    [
        lambda own: bc.verify(own, 8),
        lambda own: bc.count(bc.Interleaved("Vt", own, 2), 16),
        lambda own: bc.compare(8, 1, also={"own": own}),
        lambda own: bc.Code(own, k=8).encode([1] * 8),
        lambda own: bc.simulate(bc.Code(own, n=30), deletion=0.1),
        lambda own: bc.Packet(own, 2).encode(b"hi"),
    ],
)
def test_an_exception_in_a_checksum_comes_back_as_itself(job, capfd):
    error = Mine("no")

    def picky(word):
        if word.sum() > 3:
            raise error
        return weighted(word)

    with pytest.raises(Mine) as caught:
        job(bc.Checksum(picky, lambda n: n + 1))
    assert caught.value is error and caught.traceback[-1].name == "picky"
    assert capfd.readouterr().err == ""


VT = bc.Code("Vt", n=20)


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: bc.verify(bc.Checksum(lambda word: 0.5, 3), 4), TypeError, "returned 0.5"),
        (lambda: bc.verify(bc.Checksum(weighted, (3, 4)), 4), TypeError, "2 integers"),
        (lambda: bc.verify(bc.Checksum(weighted, 0), 4), ValueError, "the modulus is 0"),
        (lambda: bc.verify(bc.Interleaved("Svt", "Svt", 2), 8), ValueError, "cannot locate"),
        (lambda: bc.verify("Vt", 27), ValueError, r"the limit is 2\^26"),
        (lambda: bc.verify("Vt", 8, parts=0), ValueError, "parts is 0"),
        (lambda: bc.verify("Vt", 8, executor=4), TypeError, "submit"),
        (lambda: bc.bounds(3, 4), ValueError, "the length n is 3"),
        (lambda: bc.compare(8, 2, model="some"), ValueError, "one of 'exact'"),
        (lambda: bc.simulate("Vt"), TypeError, "expected a Code"),
        (lambda: bc.simulate(VT, trials=0), ValueError, "the number of trials is 0"),
        (lambda: bc.simulate(VT, deletion=float("nan")), ValueError, "NaN"),
        (lambda: bc.simulate(VT, deletion=[0.1, 0.2]), TypeError, "sweep takes lists"),
        (lambda: bc.simulate(VT, deletion=0.1, flips=1), ValueError, "do not go with a rate"),
        (lambda: bc.sweep(VT, deletion=[0.1], insertion=[0.2]), ValueError, "one list"),
        (lambda: bc.sweep([], deletion=[0.1]), ValueError, "no code"),
        (lambda: bc.sweep(VT, deletion=[0.1]).plot("a.png"), ValueError, "SVG"),
    ],
)
def test_wrong_input_names_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
