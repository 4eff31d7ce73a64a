"""Decoding by probability, and replaying."""

import pickle
import zlib

import burst_codes as bc
import numpy as np
import pytest

RATES = {"deletion": 0.02, "insertion": 0.01, "substitution": 0.02}
FLAGS = "--deletion 0.02 --insertion 0.01 --substitution 0.02"
TREE = "--code tree --redundancy 16 --alphabet dna -n 40"


@pytest.fixture(scope="module")
def sent():
    code = bc.Code("Tree<U16>", n=40, alphabet="dna")
    messages = np.random.default_rng(1).integers(2, size=(30, code.k))
    strands = code.encode(messages)
    return code, messages, strands, [code.corrupt([each] * 3, seed=seed, **RATES) for seed, each in enumerate(strands)]


def as_file(clusters):
    return "".join("===\n" + "".join(read + "\n" for read in cluster) for cluster in clusters)


def test_clusters_decode_as_in_the_command(sent, burst):
    code, messages, _, clusters = sent
    clusters = [*clusters, [], ["ACGT" * 10] * 3, ["A" * 500]]
    batch = pickle.loads(pickle.dumps(code.likeliest(**RATES))).decode_all(clusters)
    lines = burst(f"decode {TREE} --clusters {FLAGS}", as_file(clusters).encode()).decode().split()
    assert lines == [
        "?" if bad else "".join(map(str, row)) for row, bad in zip(batch.messages, batch.failed, strict=True)
    ]
    assert (batch.messages[:30] == messages).all(axis=1).sum() == 33 - batch.failed.sum() >= 28
    for row, kind in [(30, "no-reads"), (31, "unsure"), (32, "length")]:
        with pytest.raises(bc.DecodeError) as raised:
            code.likeliest(**RATES).decode(clusters[row])
        assert raised.value.kind == kind


@pytest.mark.parametrize("alphabet", ["bits", "dna", "hex", "bytes"])
def test_every_alphabet_and_form_of_a_read(alphabet):
    code = bc.Code("Tree<U32>", k=32, alphabet=alphabet)
    word, message = code.encode(b"word"), np.unpackbits(np.frombuffer(b"word", np.uint8))
    decoder = code.likeliest()
    assert (decoder.decode([word[1:], word[:-1]]) == message).all()
    assert (code.decode(word[1:]) == message).all()
    assert (code.decode([word, word[1:]]).messages == message).all()
    best, second = decoder.guesses([word[1:]], 2)
    assert list(best.codeword) == list(word)
    assert best.sure and second.probability <= best.doubt < 1e-3


@pytest.mark.parametrize("alphabet", ["bits", "dna", "hex", "bytes"])
@pytest.mark.parametrize("spec", ["Tree<U32>", "Crc<UpTo<U8>>"])
def test_encoding_a_decoded_message_gives_the_sent_word(spec, alphabet):
    code = bc.Code(spec, k=32, alphabet=alphabet)
    sent = code.encode([b"word", b"more"])
    assert list(code.encode(code.decode(sent[0][1:]))) == list(sent[0])

    batch = code.likeliest().decode_all([[sent[0][1:], sent[0][:-1]], [], [sent[1][1:], sent[1]]])
    assert list(batch.failed) == [False, True, False]
    assert list(map(list, code.encode(batch.messages[~batch.failed]))) == list(map(list, sent))
    assert list(code.likeliest().guesses([sent[1][1:], sent[1]])[0].codeword) == list(sent[1])
    assert len(code.encode(batch.messages[:0])) == 0


def test_a_checksum_of_ones_own():
    own = bc.Checksum(lambda x: zlib.crc32(x.astype(np.uint8).tobytes()), modulus=2**12)
    code = bc.Code(own, n=40)
    word = code.encode([1] * code.k)
    assert code.likeliest(doubt=1).decode([word[2:], word[:-2], np.delete(word, [9, 20])]).all()


def test_replay_is_the_commands(sent, burst, tmp_path):
    _, _, strands, clusters = sent
    (tmp_path / "designs").write_text("\n".join(strands))
    (tmp_path / "clusters").write_text(as_file(clusters))
    found = bc.replay({"none": "Tree<U0>", "vt": "Vt"}, strands, clusters, reads=[2, 3], effort=64)
    files = f"{tmp_path}/designs {tmp_path}/clusters"
    told = burst(f"replay --code tree --redundancy 0 --versus Vt {files} --reads 2,3 --effort 64 --format json")
    assert [row | {"code": ""} for row in found.rows] == [row | {"code": ""} for row in told["rows"]]
    assert (found.deletion, found.burst_lengths) == (told["deletion"], told["burst_lengths"])
    assert "vt" in found.to_svg() and len(found.to_frame()) == 4


def test_simulations_of_several_reads_are_the_commands(sent, burst):
    code = sent[0]
    found = bc.sweep(code, reads=[1, 2], effort=64, doubt=0.01, trials=40, parts=3, **RATES)
    told = burst(f"simulate {TREE} {FLAGS} --reads 1,2 --effort 64 --doubt 0.01 --trials 40 --format json")["rows"]
    assert [(each.reads, each.failed.count) for each in found.points] == [(row["reads"], row["failed"]) for row in told]
    assert found.points[0].failed.count > found.points[1].failed.count
    assert bc.simulate(code, reads=2, effort=64, doubt=0.01, trials=40, **RATES) == found.points[1]
    assert "reads of each word" in found.to_svg()


def test_mistakes_are_named(sent):
    code = sent[0]
    for call, cause in [
        (lambda: code.likeliest(doubt=0), "the doubt is 0"),
        (lambda: code.likeliest(burst_lengths=[1, 1]), "needs a rate"),
        (lambda: code.likeliest().decode_all([[], ["AC!T", "AC?T"]]), "cluster 1, read 0"),
        (lambda: code.corrupt("ACGT"), "no ball"),
        (lambda: bc.simulate(code), "needs a rate"),
        (lambda: bc.verify("Tree<U4>", n=8), "no ball"),
        (lambda: bc.replay("Vt", ["ACGT", "ACGT"], [["ACGT"]]), "2 designs and 1 clusters"),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()


@pytest.mark.parametrize("shares", [(5, 5), (4, 3, 3)])
def test_a_cluster_of_several_words_is_mixed(shares, sent, burst):
    code, _, strands, _ = sent
    words = [strand for strand, share in zip(strands, shares, strict=False) for _ in range(share)]
    reads = code.corrupt(words, seed=1, **RATES)
    decoder = code.likeliest(**RATES)
    with pytest.raises(bc.DecodeError, match="of 10 reads fit") as raised:
        decoder.decode(reads)
    assert raised.value.kind == "mixed"
    assert "more than one word" in decoder.decode_all([reads]).errors[0]
    assert burst(f"decode {TREE} --clusters {FLAGS}", as_file([reads]).encode()) == b"?\n"
    if shares == (5, 5):
        assert decoder.guesses(reads)[0].probability == pytest.approx(0.5, abs=0.05)


def test_shared_damage_is_mended_and_a_mixture_is_refused():
    code = bc.Code("Tree<U32>", n=60, alphabet="dna")
    messages = np.random.default_rng(1).integers(2, size=(2, code.k))
    strand, other = code.encode(messages)
    decoder = code.likeliest()
    assert (decoder.decode([strand[:30] + strand[31:]] * 10) == messages[0]).all()
    with pytest.raises(bc.DecodeError, match="only 5 of 10 reads fit"):
        decoder.decode([strand, other] * 5)
