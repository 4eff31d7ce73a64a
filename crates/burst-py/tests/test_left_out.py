"""A text that is no read, among good ones."""

import warnings
from contextlib import contextmanager

import burst_codes as bc
import pytest

DATA = b"a short file"
STRAYS = ["AC.T", "ACGT" * 30 + ".", "AC!T", "\ufffd"]


@contextmanager
def one_warning(cause):
    """Expects just one warning, which points at this file."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield
    assert [(each.category, each.filename) for each in caught] == [(RuntimeWarning, __file__)]
    assert cause in str(caught[0].message)


def inserted(items, at, item):
    return [*items[:at], item, *items[at:]]


@pytest.mark.parametrize("stray", STRAYS)
def test_a_pool_is_read_from_the_rest(stray, burst, tmp_path):
    reads = bc.Pool(DATA, length=60).strands
    expected = bc.read_pool(reads)
    for at in [0, 1, len(reads)]:
        mixed = inserted(reads, at, stray)
        with one_warning(f"left out 1 of {len(mixed)} reads; the first is read {at}:"):
            assert bc.read_pool(mixed) == expected

        path = tmp_path / "run.fasta"
        path.write_text("".join(f">{number}\n{read}\n" for number, read in enumerate(mixed)), encoding="utf-8")
        with one_warning("run.fasta"):
            assert bc.read_pool(path).data == burst(f"pool read {path}") == DATA


def test_a_pool_that_fails_still_warns_and_a_file_of_no_reads_is_an_error(tmp_path):
    reads = bc.Pool(DATA, length=60).strands
    with one_warning("read 1"), pytest.raises(bc.PoolError):
        bc.read_pool([reads[0], "AC.T"])
    (tmp_path / "bits").write_text("1011\n0110\n")
    with pytest.raises(ValueError, match="bits"):
        bc.read_pool([*reads, tmp_path / "bits"])


@pytest.mark.parametrize("stray", STRAYS)
def test_clusters_are_decoded_and_replayed_from_the_rest(stray):
    code = bc.Code("Tree<U16>", k=24, alphabet="dna")
    strands = code.encode([b"abc", b"xyz"])
    clusters = [[strand[1:], strand] for strand in strands]
    decoder = code.likeliest()
    expected = bc.replay(code, strands, clusters, reads=2, deletion=0.02)
    for number in range(2):
        for at in range(3):
            mixed = list(clusters)
            mixed[number] = inserted(clusters[number], at, stray)
            with one_warning(f"cluster {number}, read {at}:"):
                assert code.encode(decoder.decode_all(mixed).messages) == strands
            with one_warning(f"cluster {number}, read {at}:"):
                assert bc.replay(code, strands, mixed, reads=2, deletion=0.02) == expected
            with one_warning(f"read {at}:"):
                assert code.encode(decoder.decode(mixed[number])) == strands[number]
            with one_warning(f"read {at}:"):
                assert decoder.guesses(mixed[number])[0].codeword == strands[number]
    with one_warning("cluster 0"):
        assert list(decoder.decode_all([[stray], clusters[0]]).failed) == [True, False]


@pytest.mark.parametrize("spec", ["Tree<U16>", "DiffVt"])
@pytest.mark.filterwarnings("ignore:left out")
def test_a_single_read_fails_by_itself_as_in_the_command(spec, burst):
    code = bc.Code(spec, k=24, alphabet="dna")
    strands = code.encode([b"abc", b"xyz"])
    for at in range(3):
        reads = inserted(strands, at, strands[0][:5] + "." + strands[0][6:])
        batch = code.decode(reads)
        assert list(batch.errors) == [at]
        assert code.encode(batch.messages[~batch.failed]) == strands
        lines = burst(f"decode --spec {spec} -k 24 --alphabet dna", "\n".join(reads).encode()).split()
        assert [line == b"?" for line in lines] == list(batch.failed)


def test_orient_takes_the_rest_and_takes_files(tmp_path):
    reads = ["AACCGTG", "CACGGT"]
    with one_warning("read 1"):
        assert bc.orient(inserted(reads, 1, "AA.CGTG")) == bc.orient(reads)
    (tmp_path / "reads").write_text("\n".join(reads))
    assert bc.orient(tmp_path / "reads") == bc.orient(reads)
