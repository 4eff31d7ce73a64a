"""Pools, beside the command's."""

import copy
import gzip
import json
import multiprocessing
import pickle
import struct
import zlib
from concurrent.futures import ProcessPoolExecutor

import burst_codes as bc
import numpy as np
import pytest

PRIMERS = "TCGTCGGCAGCGTCAGATGT", "CATCTCCGAGCCCACGAGAC"
FLAG = "--primers " + ",".join(PRIMERS)
DATA = np.random.default_rng(1).bytes(300)


def test_pools_reads_and_reports_are_the_commands(burst, tmp_path):
    pool = bc.Pool(DATA, length=80, density=0.8, primers=PRIMERS)
    for name in ["pool.fa", "order.csv", "order.tsv"]:
        pool.save(tmp_path / name)
        plan = burst(f"pool write --length 80 --density 0.8 {FLAG} -o {tmp_path}/own-{name} --format json", DATA)
        assert (pool.plan, (tmp_path / name).read_bytes()) == (plan, (tmp_path / f"own-{name}").read_bytes())
    pool.save(tmp_path / "order.csv.gz")
    reads = bc.sequence(tmp_path / "order.csv.gz", depth=5, deletion=0.01, seed=3)
    fastq = burst(f"pool sequence {tmp_path}/pool.fa --depth 5 --deletion 0.01 --seed 3")
    assert reads == fastq.decode().split("\n")[1::4] == bc.sequence(pool, depth=5, deletion=0.01, seed=3)

    found = bc.read_pool(reads, primers=PRIMERS)
    assert found.data == burst(f"pool read {FLAG} --report {tmp_path}/run.json", fastq) == DATA
    assert found.report == json.loads((tmp_path / "run.json").read_text())
    assert bc.read_pool([tmp_path / "pool.fa"], primers=",".join(PRIMERS), pool=pool.plan["pool"]).data == DATA


@pytest.mark.parametrize("name", ["pool.xlsx", "pool.fa.bz2", "pool.fastq.gz", "pool.BAM"])
def test_a_name_of_another_format_is_refused(name, tmp_path):
    with pytest.raises(ValueError, match="is named as a"):
        bc.Pool(DATA).save(tmp_path / name)
    assert not (tmp_path / name).exists()


def bgzf_block(data):
    packed = zlib.compress(data)[2:-4]
    header = b"\x1f\x8b\x08\x04" + bytes(6) + struct.pack("<H2sHH", 6, b"BC", 2, len(packed) + 25)
    return header + packed + struct.pack("<II", zlib.crc32(data), len(data))


def as_bam(strands):
    """Unaligned BAM, as the SAM specification lays it out, without its last block."""
    data = b"BAM\x01" + bytes(8)
    for strand in strands:
        fields = struct.pack("<iiBBHHHIiii", -1, -1, 2, 0, 4680, 0, 4, len(strand), -1, -1, 0)
        bases = bytes.fromhex(strand.translate(str.maketrans("ACGT", "1248")))
        record = fields + b"r\0" + bases + b"\xff" * len(strand)
        data += struct.pack("<I", len(record)) + record
    return bgzf_block(data)


def test_sam_bam_sheets_and_folders_are_read(tmp_path):
    strands = bc.Pool(DATA).strands
    files = {
        "reads.sam": "".join(f"r\t4\t*\t0\t0\t*\t*\t0\t0\t{each}\t*\n" for each in strands).encode(),
        "reads.bam": as_bam(strands) + bgzf_block(b""),
        "order.csv": "\n".join(
            ["Name,Primer sequence,Bases", *(f"s,{PRIMERS[0]},{each}" for each in strands)]
        ).encode(),
    }
    for number, strand in enumerate(strands):
        files[f"run/pass/{number:02}.fa.gz"] = gzip.compress(f">r\n{strand}\n".encode())
    files["run/notes.txt"] = b"no reads"
    (tmp_path / "run/pass").mkdir(parents=True)
    for name, contents in files.items():
        (tmp_path / name).write_bytes(contents)

    for name in ["reads.sam", "reads.bam", "order.csv", "run"]:
        found = bc.read_pool(tmp_path / name)
        assert (found.data, found.report["reads"]["total"]) == (DATA, len(strands))
        assert bc.sequence(tmp_path / name, depth=2) == bc.sequence(strands, depth=2)
    (tmp_path / "empty").mkdir()
    with pytest.raises(ValueError, match="the folder has no file"):
        bc.read_pool(tmp_path / "empty")


def test_the_warnings_about_a_file_are_passed_on(tmp_path):
    strands = bc.Pool(DATA).strands
    (tmp_path / "reads.bam").write_bytes(as_bam(strands))
    (tmp_path / "order.csv").write_text("\n".join(["Name,Sequence", *(f"s,{each}" for each in strands), "Total,"]))
    for name, cause in [("reads.bam", "empty block"), ("order.csv", "row of totals")]:
        with pytest.warns(RuntimeWarning, match=f"{name}: .*{cause}"):
            assert bc.read_pool(tmp_path / name).data == DATA
        with pytest.warns(RuntimeWarning, match=f"{name}: .*{cause}"):
            assert bc.sequence(tmp_path / name, depth=2) == bc.sequence(strands, depth=2)


def test_a_failure_has_what_survived():
    with pytest.raises(bc.PoolError, match="6 strands are missing") as raised:
        bc.read_pool(bc.Pool(DATA).strands[:5])
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.report["cause"], error.report["lost"]) == ("too-few-strands", [[133, 300]])
    assert error.data == DATA[:133] + bytes(167)


@pytest.mark.parametrize("protocol", range(2, pickle.HIGHEST_PROTOCOL + 1))
def test_a_pool_pickles_and_copies(protocol, tmp_path):
    pool = bc.Pool(DATA, length=80, density=0.8, primers=PRIMERS)
    for twin in [pickle.loads(pickle.dumps(pool, protocol)), copy.deepcopy(pool)]:
        assert (twin.strands, twin.plan, repr(twin)) == (pool.strands, pool.plan, repr(pool))
        for name in ["pool.fa", "order.csv"]:
            pool.save(tmp_path / name)
            twin.save(tmp_path / f"twin-{name}")
            assert (tmp_path / f"twin-{name}").read_bytes() == (tmp_path / name).read_bytes()


def test_a_pool_comes_back_from_another_process():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        pool = executor.submit(bc.Pool, DATA).result()
    assert bc.read_pool(pool.strands).data == DATA


def test_mistakes_are_named(tmp_path):
    for call, kind, cause in [
        (lambda: bc.Pool("text"), TypeError, "encode it first"),
        (lambda: bc.Pool(b"", density=2), ValueError, "0.1 to 1.56"),
        (lambda: bc.Pool(b"", primers=PRIMERS[0]), TypeError, "two strands"),
        (lambda: bc.read_pool("run.fastq"), TypeError, "pathlib.Path"),
        (lambda: bc.read_pool(["run.fastq"]), TypeError, "pathlib.Path"),
        (lambda: bc.read_pool(tmp_path / "missing"), FileNotFoundError, "missing"),
        (lambda: bc.read_pool(["AC!", "AC?"]), ValueError, "read 0"),
        (lambda: bc.read_pool(["ACGT", __file__]), TypeError, "pathlib.Path"),
        (lambda: bc.read_pool([tmp_path, "run.fastq"]), TypeError, "pathlib.Path"),
        (lambda: bc.read_pool(["ACGT", 7]), TypeError, "not 7"),
        (lambda: bc.sequence(["ACGT", "AC.T"]), ValueError, "strand 2"),
    ]:
        with pytest.raises(kind, match=cause):
            call()
