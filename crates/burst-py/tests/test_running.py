"""Executors, the GIL and Ctrl-C."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import burst_codes as bc
import numpy as np
import pytest
from distributed import Client, LocalCluster

CODE = bc.Code("Exact<U2>", n=128)

JOBS = [
    lambda **where: bc.simulate(CODE, deletion=0.002, trials=5000, seed=7, **where),
    lambda **where: bc.simulate(CODE, flips=1, trials=10, **where),
    lambda **where: bc.sweep([CODE, bc.Code("Vt", n=99)], deletion=[1e-4, 0.1], trials=900, **where),
    lambda **where: bc.sweep(bc.Code("Tree<U8>", n=30), deletion=0.02, reads=[2], trials=20, **where),
    lambda **where: bc.verify("AtMost<U3>", 8, **where),
    lambda **where: bc.verify(bc.Checksum(np.sum, 3), 7, **where),
]


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("start", [None, *{"fork", "spawn"} & {*multiprocessing.get_all_start_methods()}])
def test_executors_give_the_result_of_one_run(start):
    expected = [job() for job in JOBS]
    context = start and multiprocessing.get_context(start)
    with ProcessPoolExecutor(2, context) if start else ThreadPoolExecutor(2) as executor:
        assert [job(executor=executor) for job in JOBS] == expected
    assert [job(parts=3) for job in JOBS] == expected


@pytest.fixture(scope="module")
def client():
    settings = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard": False}}
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **settings)
    with cluster, Client(cluster) as client:
        yield client


def test_dask_gives_the_result_of_one_process(client):
    assert client.scheduler.address.startswith("tcp://127.0.0.1:")
    assert [job(executor=client, parts=5) for job in JOBS] == [job() for job in JOBS]
    with pytest.raises(ZeroDivisionError):
        bc.verify(bc.Checksum(lambda word: 1 // 0, 3), 4, executor=client)


def test_dask_runs_a_job_again_after_it_was_cancelled(client):
    class Interrupted:
        """Ctrl-C comes while the last part is handed in."""

        def __init__(self):
            self.futures = []

        def submit(self, function):
            if len(self.futures) == 7:
                raise KeyboardInterrupt
            self.futures.append(client.submit(function))
            return self.futures[-1]

    runs = [Interrupted(), Interrupted()]
    for interrupted in runs:
        with pytest.raises(KeyboardInterrupt):
            JOBS[0](executor=interrupted, parts=8)
        assert JOBS[0](executor=client, parts=8) == JOBS[0]()
    assert len({future.key for run in runs for future in run.futures}) == 14


def test_dask_gives_it_too_when_a_worker_is_lost_midway(client, tmp_path):
    home, lost = os.getpid(), tmp_path / "lost"

    def checksum(word):
        # The first worker to meet one of the rare heavy words dies, with parts done and parts to come.
        if os.getpid() != home and word.sum() >= 16 and not lost.exists():
            lost.write_text(str(os.getpid()))
            os._exit(1)
        return word @ np.arange(1, len(word) + 1)

    code = bc.Code(bc.Checksum(checksum, lambda n: n + 1), k=20)
    workers = set(client.run(os.getpid).values())
    found = bc.simulate(code, deletion=0.002, trials=3000, seed=1, executor=client)
    assert len(workers) == 2 and int(lost.read_text()) in workers
    assert found == bc.simulate(code, deletion=0.002, trials=3000, seed=1)


def test_other_threads_run_during_a_long_call():
    class Stop(Exception):
        pass

    def stop(*_):
        raise Stop

    def count_and_stop():
        time.sleep(0.3)
        signal.raise_signal(signal.SIGINT)

    # The call would take hours, and ends only if the other thread gets the GIL.
    before = signal.signal(signal.SIGINT, stop)
    threading.Thread(target=count_and_stop).start()
    with pytest.raises(Stop):
        bc.simulate(CODE, trials=2e9)
    signal.signal(signal.SIGINT, before)


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
@pytest.mark.parametrize(
    "call",
    [
        "bc.simulate(bc.Code('Vt', n=100), deletion=0.001, trials=2e9)",
        "bc.verify('Vt', 26)",
        "bc.count(bc.Checksum(np.sum, 3), 26)",
        "bc.Code('Certified<UpTo<U8>>', k=1000).encode(np.random.randint(2, size=(100_000, 1000), dtype='u1'))",
        "bc.Pool(bytes(13_000_000), length=400, density=0.25)",
        "bc.Code('Tree<U60>', n=30_000, alphabet='dna').likeliest(effort=2**18).guesses(['ACGT' * 7500], 2)",
    ],
)
def test_ctrl_c_stops_a_call_and_its_threads(call):
    program = f"""
import os, signal, time, numpy as np, burst_codes as bc
# A background job inherits the order to ignore it.
signal.signal(signal.SIGINT, signal.default_int_handler)
threads = lambda: len(os.listdir('/proc/self/task'))
before = threads()
try:
    print(flush=True)
    {call}
except KeyboardInterrupt:
    while threads() > before:
        time.sleep(0.01)
    print('stopped', bc.count('Vt', 8).size)
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=-1, stderr=-1, text=True) as child:
        child.stdout.readline()
        time.sleep(1)
        child.send_signal(signal.SIGINT)
        try:
            assert child.communicate(timeout=30) == ("stopped 30\n", "")
        finally:
            child.kill()
