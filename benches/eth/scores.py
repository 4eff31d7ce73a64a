"""The scores of pools on the ETH benchmark, and their plot. `run` installs what this needs.

A random file is written as a pool, and synthesised. A *run* stores a new sample of those molecules, sequences it, and
reads the raw pairs. Its *redundancy* is the mean number of molecules that are stored for each strand. The *score* is
the exabytes that a gram of DNA then holds, at the least redundancy with which nine runs in ten give the file.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path

import workflow
from plot import Score, draw
from workflow import Fidelity

#: The size of the benchmark's file.
FILE_BYTES = 19_456

#: What a gram of double-stranded DNA holds at one bit a base, with one molecule of each strand.
EXABYTES_IN_GRAM = 113.7

#: The ratio of two neighbouring scores that are tried.
STEP = 0.98

SEED = 1
RUNS = 10
MOST_FAILURES = 1

DOCS = Path(__file__).resolve().parents[2] / "docs"


@dataclass(frozen=True)
class Case:
    """The settings of a pool, and the score at which the search begins."""

    fidelity: Fidelity
    density: float
    checks: int
    first_score: float


CASES = [
    Case("high", 0.1, 32, 168),
    Case("high", 0.2, 32, 158.1),
    Case("high", 0.5, 32, 141.1),
    Case("high", 0.5, 48, 131.3),
    Case("high", 1.0, 32, 105.6),
    Case("low", 0.2, 80, 110.2),
    Case("low", 0.5, 64, 89.8),
    Case("low", 1.0, 48, 50),
]


class Synthesis:
    """One file and its pool, which has been synthesised and amplified."""

    def __init__(self, burst: Path, case: Case) -> None:
        self.burst = burst
        self.case = case
        self.file = random.Random(SEED).randbytes(FILE_BYTES)
        settings = ["--density", str(case.density), "--checks", str(case.checks)]
        written = subprocess.run([burst, "pool", "write", *settings], input=self.file, capture_output=True, check=True)
        strands = [line for line in written.stdout.decode().splitlines() if not line.startswith(">")]
        self.strands = len(strands)
        self.density = 8 * FILE_BYTES / sum(map(len, strands))
        workflow.set_seed(SEED)
        self.pool = workflow.synthesise(strands, case.fidelity)

    def gives_file(self, score: float) -> bool:
        """Makes one run."""
        redundancy = EXABYTES_IN_GRAM * self.density / score
        with tempfile.TemporaryDirectory() as folder:
            workflow.sequence(self.pool, self.case.fidelity, self.strands, redundancy, Path(folder))
            pairs = sorted(Path(folder).iterdir())
            read = subprocess.run([self.burst, "pool", "read", *pairs], capture_output=True, check=False)
        if read.returncode == 0 and read.stdout != self.file:
            raise RuntimeError("a wrong file was reported as whole")
        return read.returncode == 0


def whole_runs(synthesis: Synthesis, score: float) -> int | None:
    """How many of ten runs give the file, unless too few do."""
    failures = 0
    for _ in range(RUNS):
        failures += not synthesis.gives_file(score)
        if failures > MOST_FAILURES:
            print(f"{synthesis.case}: {score:.1f} fails", flush=True)
            return None
    print(f"{synthesis.case}: {score:.1f} passes, in {RUNS - failures} runs of {RUNS}", flush=True)
    return RUNS - failures


def measure(burst: Path, case: Case) -> Score:
    """Finds a score that passes, while the next higher one fails."""
    synthesis = Synthesis(burst, case)
    score = case.first_score
    whole = whole_runs(synthesis, score)
    if whole is not None:
        while (higher := whole_runs(synthesis, score / STEP)) is not None:
            score /= STEP
            whole = higher
    while whole is None:
        score *= STEP
        whole = whole_runs(synthesis, score)
    return Score(case.fidelity, case.density, case.checks, round(score, 1), whole)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("burst", type=Path, help="the command")
    parser.add_argument("--fidelity", choices=["high", "low"], help="measure only this workflow")
    parser.add_argument("--density", type=float, help="measure only at these bits a base")
    parser.add_argument("--checks", type=int, help="measure only with these bits of checks")
    parser.add_argument("--score", type=float, help="make only ten runs at this score, and store nothing")
    parser.add_argument("--plot-only", action="store_true", help="draw the scores that are stored")
    arguments = parser.parse_args()

    chosen = [
        case
        for case in CASES
        if arguments.fidelity in (None, case.fidelity)
        and arguments.density in (None, case.density)
        and arguments.checks in (None, case.checks)
    ]
    if not chosen:
        parser.error("no row of the table has these settings")
    if arguments.score is not None:
        runs = [whole_runs(Synthesis(arguments.burst, case), arguments.score) for case in chosen]
        sys.exit(1 if None in runs else 0)

    stored = DOCS / "pool-scores.json"
    scores = [Score(**score) for score in json.loads(stored.read_text())] if stored.exists() else []
    if not arguments.plot_only:
        for case in chosen:
            new = measure(arguments.burst, case)
            scores = sorted([new, *(old for old in scores if old.settings != new.settings)])
            stored.write_text(json.dumps([asdict(score) for score in scores], indent=1) + "\n")
    draw(scores, DOCS / "pool-scores.svg")


if __name__ == "__main__":
    main()
