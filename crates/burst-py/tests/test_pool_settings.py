"""The settings of `Pool` and of `sequence`, beside the command's."""

import json
import pickle
import warnings

import burst_codes as bc
import pytest

DATA = bytes(range(200))
PRIMERS = "TCTACGGTTGACAAGAGGAC", "CTGGATGCCTAACCAATGTC"


def test_checks_motifs_and_the_sheet_for_opools_are_the_commands(burst, tmp_path):
    pool = bc.Pool(DATA, density=0.2, checks=60, avoid=["GGTCTC", "GANTC"], primers=PRIMERS)
    flags = f"--density 0.2 --checks 60 --avoid GGTCTC,GANTC --primers {','.join(PRIMERS)} --opools"
    for name in ["order.csv", "order.tsv"]:
        pool.save(tmp_path / name, opools=True)
        assert pool.plan == burst(f"pool write {flags} -o {tmp_path}/own-{name} --format json", DATA)
        assert (tmp_path / name).read_bytes() == (tmp_path / f"own-{name}").read_bytes()
    assert (pool.plan["check_bits"], pool.plan["oligo_length"], pool.plan["paired_cycles"]) == (64, 190, 95)
    assert bc.Pool(DATA, density=0.2, checks=60, avoid="GGTCTC,GANTC", primers=PRIMERS).strands == pool.strands
    with pytest.raises(ValueError, match="oPools take a sheet"):
        pool.save(tmp_path / "order.fasta", opools=True)
    assert not (tmp_path / "order.fasta").exists()


def test_an_oligo_that_suppliers_do_not_make_gives_a_warning():
    with pytest.warns(RuntimeWarning, match="351 bases"):
        bc.Pool(DATA, length=311, primers=PRIMERS)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        bc.Pool(DATA, length=310, primers=PRIMERS)


def test_a_pickle_without_the_oligos_length_loads():
    pool = bc.Pool(DATA)
    load, (text,) = pool._pool.__reduce__()
    stored = json.loads(text)
    del stored["plan"]["oligo_length"], stored["plan"]["paired_cycles"]
    pool._pool = load(json.dumps(stored))
    twin = pickle.loads(pickle.dumps(pool))
    assert twin._pool.strands() == pool.strands
    assert "give the file back" in repr(twin) and "oligo" not in repr(twin)


def test_molecules_breaks_and_pairs_are_the_commands(burst):
    pool = bc.Pool(DATA)
    lines = "\n".join(pool.strands).encode()
    settings = {"depth": 3, "molecules": 0.5, "synthesis": (0.01, 0.002, 0.03), "breaks": 0.02, "seed": 5}
    command = "pool sequence --depth 3 --molecules 0.5 --synthesis 0.01,0.002,0.03 --breaks 0.02 --seed 5"
    assert bc.sequence(pool, **settings) == burst(command, lines).decode().split("\n")[1::4]
    reads = burst(f"{command} --paired 100", lines).decode().split("\n")[1::4]
    assert bc.sequence(pool, paired=100, **settings) == list(zip(reads[::2], reads[1::2], strict=True))


@pytest.mark.parametrize(
    ("call", "kind", "cause"),
    [
        (lambda: bc.Pool(DATA, checks=64, density=1.4), ValueError, "0.1 to 1.35"),
        (lambda: bc.Pool(DATA, checks=-1), ValueError, "checks is -1"),
        (lambda: bc.Pool(DATA, avoid=["GA"]), ValueError, "cannot be avoided"),
        (lambda: bc.Pool(DATA, avoid=[7]), TypeError, "list of motifs"),
        (lambda: bc.sequence(["ACGT"], synthesis=(0.1, 0.1)), ValueError, "three rates"),
        (lambda: bc.sequence(["ACGT"], synthesis=0.1), TypeError, "list of numbers"),
        (lambda: bc.sequence(["ACGT"], molecules=-1), ValueError, "molecules"),
        (lambda: bc.sequence(["ACGT"], breaks=0.01), ValueError, "no fragment"),
        (lambda: bc.sequence(["ACGT"], paired=0), ValueError, "cycles"),
        (lambda: bc.sequence(["ACGT"], paired=True), TypeError, "such as 150"),
    ],
)
def test_mistakes_are_named(call, kind, cause):
    with pytest.raises(kind, match=cause):
        call()


def test_pairs_are_read_as_tuples_or_from_two_files(burst, tmp_path):
    pool = bc.Pool(DATA, primers=PRIMERS)
    # Neither read of a pair covers its strand.
    pairs = bc.sequence(pool, depth=4, paired=110)
    found = bc.read_pool(pairs, primers=PRIMERS)
    assert (found.data, found.report["reads"]["joined"]) == (DATA, 2 * len(pairs))

    paths = [tmp_path / "R1.fa", tmp_path / "R2.fa"]
    for side, path in enumerate(paths):
        path.write_text("".join(f">pair{number}/{side + 1}\n{pair[side]}\n" for number, pair in enumerate(pairs)))
    assert bc.read_pool(paths, primers=PRIMERS) == found
    assert bc.read_pool(tmp_path, primers=PRIMERS) == found

    with pytest.warns(RuntimeWarning, match="pair 1"):
        assert bc.read_pool([pairs[0], ("ACGT", "AC!T"), *pairs[1:]], primers=PRIMERS) == found
    with pytest.raises(TypeError, match="expected a strand"):
        bc.read_pool([("ACGT", "ACGT", "ACGT")])
