"""A batch of 10,000 words from Python, against the same work in Rust. Run it with the package installed."""

import re
import statistics
import subprocess
import timeit
from functools import partial
from pathlib import Path

import burst_codes as bc
import numpy as np

command = ["cargo", "bench", "--package", "burst-benches", "--bench", "batch"]
printed = subprocess.run(command, cwd=Path(__file__).parent, check=True, stdout=subprocess.PIPE, text=True)
rust = {job: float(seconds) for job, seconds in re.findall(r"seconds to (\w+): (\S+)", printed.stdout)}

code = bc.Code("Exact<U4>", n=1024)
messages = np.random.default_rng(1).integers(2, size=(10_000, code.k), dtype=np.uint8)
sent = code.encode(messages)
by_columns = np.delete(sent, range(500, 504), axis=1)
jobs = [
    ("encode", code.encode, "an array of uint8", messages),
    ("encode_int64", code.encode, "an array of int64", messages.astype(np.int64)),
    ("decode", code.decode, "an array of uint8", np.ascontiguousarray(by_columns)),
    ("decode", code.decode, "an array stored by columns", np.asfortranarray(by_columns)),
    ("decode", code.decode, "a ragged list", code.corrupt(sent, seed=1)),
]
for job, call, form, words in jobs:
    seconds = statistics.median(timeit.repeat(partial(call, words), number=1, repeat=100))
    ratio = seconds / rust[job]
    print(f"{call.__name__} {form}: {1e3 * seconds:.1f} ms, Rust {1e3 * rust[job]:.1f} ms, {ratio:.1f} times")
