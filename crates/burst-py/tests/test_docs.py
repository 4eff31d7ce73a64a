"""The code in the manual and in the docstrings."""

import doctest
import importlib
import pkgutil
import re
import subprocess
import sys

import burst_codes as bc
import pytest
from conftest import ROOT


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "crates/burst-py/README.md"])
def test_a_pages_blocks_run_as_one_script(page, tmp_path):
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
    assert blocks
    (tmp_path / "page.py").write_text("\n".join(blocks), encoding="utf-8")
    subprocess.run([sys.executable, "page.py"], cwd=tmp_path, check=True, timeout=300)


def test_docstrings():
    modules = [importlib.import_module(f"burst_codes.{each.name}") for each in pkgutil.iter_modules(bc.__path__)]
    results = [doctest.testmod(module) for module in [bc, *modules]]
    assert sum(result.attempted for result in results) > 10
    assert not any(result.failed for result in results)
    assert all(getattr(bc, name).__doc__ for name in bc.__all__ if name != "Spec")
