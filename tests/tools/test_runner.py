# SPDX-License-Identifier: GPL-2.0-or-later
"""tools/test counts truthfully: nothing that did not pass gets through."""

import pytest

pytestmark = pytest.mark.no_isolation

MIXED = """
import time, pytest
@pytest.fixture
def bad_end():
    yield
    raise OSError
def test_passes(): pass
def test_lacks_shared(): pytest.skip("../shared is absent")
def test_fails(): assert False
def test_skips(): pytest.skip("no reason")
def test_ends_badly(bad_end): pass
@pytest.mark.xfail
def test_expected_to_fail(): assert False
@pytest.mark.time_limit(0.1)
def test_hangs(): time.sleep(60)
"""


@pytest.mark.parametrize("source, summary", [
    ("def test_passes(): pass", "1 passed, 0 failed"),
    (MIXED, "1 passed, 5 failed"),
    ("import pytest; pytest.skip('all of it', allow_module_level=True)", "0 passed, 1 failed"),
    ("import os\ndef test_dies(): os._exit(0)", "0 passed, 1 failed"),
    ("", "0 passed, 1 failed"),
    ("import pytest\ndef test_a(): 1 / 0\n@pytest.mark.no_isolation\ndef test_b(): pass",
     "1 passed, 1 failed"),
], ids=["pass", "mixed", "skipped-module", "early-exit", "no-tests", "two-places"])
def test_summary(tool, tmp_path, source, summary):
    (tmp_path / "sample").mkdir()
    (tmp_path / "sample/test_sample.py").write_text(source)
    done = tool("test", "sample/test_sample.py")
    assert done.stdout.splitlines()[-1] == summary, done.stdout
    assert (done.returncode == 0) == summary.endswith(" 0 failed")
