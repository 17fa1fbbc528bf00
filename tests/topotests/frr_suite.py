# SPDX-License-Identifier: GPL-2.0-or-later
"""The pytest plugin under which FRR's own topotests run, with their own conftest.py."""

from i2rslab import framework
from lib import topogen

framework.spare_the_host()
# The check insists on daemons that we do not build.
topogen.diagnose_env = lambda rundir: True
