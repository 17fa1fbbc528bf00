# SPDX-License-Identifier: GPL-2.0-or-later
"""Each linter passes a good file and fails a bad one."""

import pytest

pytestmark = pytest.mark.no_isolation

FUNCTION = "int f(int *p)\n{\n\t%s\n}\n"
MODULE = 'module m { namespace "urn:m"; prefix m; leaf a { type %s; } }'
CASES = [
    ("clang-format", "a.c", "int a;\n", "int  a;\n"),
    ("clang-tidy", "a.c", FUNCTION % "return p ? *p : 0;", FUNCTION % "return p ? 0 : *p;"),
    ("flake8", "a.py", f"a = '{'a' * 94}'\n", f"a = '{'a' * 95}'\n"),
    ("licence", "a.c", "// SPDX-License-Identifier: GPL-2.0-or-later\n", "int a;\n"),
    ("mypy", "a.py", "def f() -> None: ...\n", "def f(): ...\n"),
    ("shellcheck", "a", '#!/bin/sh\nls "$1"\n', "#!/bin/sh\nls $1\n"),
    ("yanglint", "m.yang", MODULE % "string", MODULE % "text"),
    *(("layers", "i2rsd/rib/a.c", '#include <zebra.h>\n#include "lib/prefix.h"\n',
       f"#include <zebra.h>\n#include <{header}>\n")
      for header in ("libyang/libyang.h", "lib/zclient.h", "linux/netlink.h", "lib/command.h")),
]


@pytest.mark.parametrize("linter, name, good, bad", CASES, ids=[case[0] for case in CASES])
def test_linter(tool, tmp_path, linter, name, good, bad):
    path = tmp_path / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(good)
    done = tool("lint", "--only", linter, name)
    assert done.returncode == 0, done.stdout + done.stderr

    path.write_text(bad)
    done = tool("lint", "--only", linter, name)
    assert done.returncode == 1 and str(path) in done.stdout + done.stderr
    assert f"failed: {linter}" in done.stderr


def test_fix(tool, tmp_path):
    (tmp_path / "a.c").write_text("int  a;\n")
    assert tool("lint", "--fix", "--only", "clang-format", "a.c").returncode == 0
    assert (tmp_path / "a.c").read_text() == "int a;\n"
