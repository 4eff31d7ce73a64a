import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
BUILT = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug"
PROGRAM = os.environ.get("BURST", BUILT / ("burst.exe" if os.name == "nt" else "burst"))


@pytest.fixture(scope="session")
def burst():
    """Runs the command that `cargo test --workspace` has built, or the one that BURST names."""

    def run(arguments, stdin=b""):
        done = subprocess.run([PROGRAM, *arguments.split()], input=stdin, capture_output=True, check=False)
        assert done.returncode in (0, 1), done.stderr
        return json.loads(done.stdout) if "--format json" in arguments else done.stdout

    return run
