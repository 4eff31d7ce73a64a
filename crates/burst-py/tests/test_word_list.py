"""Lists of words, and the overlap of balls."""

import pickle
from itertools import combinations, product
from pathlib import Path

import burst_codes as bc
import numpy as np
import pytest

BARCODES = ["AAAAAA", "CCCCCC", "GGGGGG", "TTTTTT", "ACGTAC"]


def barcodes() -> bc.WordList:
    return bc.WordList(BARCODES, alphabet="dna", model="any-edit")


def test_a_list_stands_wherever_a_spec_does() -> None:
    listed = barcodes()
    assert (len(listed), listed.n, listed.words, listed.lines) == (5, 6, BARCODES, None)
    proof = bc.verify(listed)
    assert (proof.ok, proof.n, proof.words, proof.warning) == (True, 6, 5, None)
    assert bc.verify(listed, parts=3) == proof
    assert bc.count(listed).size == 5

    code = bc.Code(listed)
    assert (code.n, code.k, code.encode("10")) == (6, 2, "GGGGGG")
    assert code.decode("CCACCC").tolist() == [0, 1]
    assert bc.verify(code).ok
    assert bc.simulate(code, trials=200).failed.count == 0
    assert code.likeliest(doubt=0.05).decode(["GAGGG", "GGGGTG"]).tolist() == [1, 0]
    assert bc.Family(listed).correct("ACGAC", ()) == "ACGTAC"


def test_correct_finds_every_listed_word_and_guesses_none() -> None:
    assert barcodes().correct(["ACGTTAC", "TTNTTT", "AACCGG"]) == ["ACGTAC", "TTTTTT", None]
    close = bc.WordList([[0, 1, 1, 0], [0, 1, 0, 1], [1, 1, 1, 1]])
    assert close.correct([1, 1, 1]).tolist() == [1, 1, 1, 1]
    with pytest.raises(bc.DecodeError, match="more than one") as caught:
        close.correct("011")
    assert [word.tolist() for word in caught.value.candidates] == [[0, 1, 1, 0], [0, 1, 0, 1]]


@pytest.mark.parametrize("alphabet", ["bits", "dna", "hex", "bytes", 3, 100])
def test_the_words_of_a_list_make_the_same_list(alphabet: bc._arguments.Alphabet) -> None:
    listed = bc.WordList(np.array([[0, 0, 0], [1, 1, 1], [0, 1, 0]]), alphabet=alphabet, model="exact", b=2)
    assert bc.WordList(listed.words, alphabet=alphabet, model="exact", b=2) == listed
    assert bc.WordList(listed.words, alphabet=alphabet) != listed
    assert pickle.loads(pickle.dumps(bc.Code(listed))) == bc.Code(listed)


def test_a_file_gives_a_counterexample_its_lines(tmp_path: Path) -> None:
    path = tmp_path / "barcodes.csv"
    path.write_text("name,i7,i5\nx,ACGT,AAAA\n\ny,TTTT,CCCC\nz,CGTA,GGGG\n")
    with pytest.raises(ValueError, match="the argument column decides"):
        bc.WordList(path, alphabet="dna")
    assert bc.verify(bc.WordList(path, alphabet="dna", column=3)).ok
    listed = pickle.loads(pickle.dumps(bc.WordList(path, alphabet="dna", column="i7")))
    found = bc.verify(listed).counterexample
    assert found is not None
    assert [found[key] for key in ("first", "second", "received")] == ["ACGT", "CGTA", "CGT"]
    assert (found["positions"], found["lines"]) == ([0, 2], [2, 5])

    path.write_text("mine\n0000\n1111\n")
    with pytest.warns(RuntimeWarning, match="line 1: skipped"):
        bc.WordList(path)
    path.write_text("0000\n1111\n0000\n")
    with pytest.raises(ValueError, match="line 3: the word is the same as that in line 1"):
        bc.WordList(path)
    with pytest.raises(FileNotFoundError):
        bc.WordList(tmp_path / "missing.txt")


def test_mistakes_are_named() -> None:
    with pytest.raises(TypeError, match=r"pathlib\.Path"):
        bc.WordList("barcodes.csv")
    with pytest.raises(ValueError, match="no words"):
        bc.WordList([])
    with pytest.raises(ValueError, match="position 1 of the list has the length 3"):
        bc.WordList(["00", "111"])
    with pytest.raises(ValueError, match="n cannot be 7"):
        bc.Code(barcodes(), n=7)
    with pytest.raises(ValueError, match="part of another code"):
        bc.verify(bc.WithoutRivals(barcodes()), n=6, alphabet="dna")
    with pytest.raises(ValueError, match="overlap=True"):
        bc.verify("Vt", 8, bursts=2)


def test_the_overlap_is_that_of_brute_force() -> None:
    words = ["".join(symbols) for symbols in product("012", repeat=5)][::7]
    balls = [{"".join(kept) for size in (3, 4, 5) for kept in combinations(word, size)} for word in words]
    shared = [[len(word) for word in one & other] for one, other in combinations(balls, 2)]
    overlap = max(lengths.count(size) for lengths in shared for size in (3, 4, 5))
    longest = max(sum(word in ball for ball in balls) for word in set().union(*balls))

    found = bc.verify(bc.WordList(words, alphabet=3, t=2), overlap=True, direction="deletions")
    assert (found.ok, found.largest_overlap, found.longest_list) == (False, overlap, longest)
    assert f"Any {overlap + 1} different reads" in repr(found)
    listed = bc.WordList(words, alphabet=3, b=3)
    other = bc.verify(listed, overlap=True, channel=("exact", 1), bursts=2, direction="deletions")
    assert (other.largest_overlap, other.longest_list) == (overlap, longest)
    assert bc.verify("AtMost<U3>", 8, overlap=True).to_frame()["longest_list"][0] == 1
    assert bc.verify("Vt", 8).largest_overlap is None
