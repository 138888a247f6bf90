"""The figures of docs/performance.md: `python -m tests.benchmark [core] [demo] [large]`."""

import os
import sys

# One thread on both sides of each ratio, so that the number of cores does not decide it.
os.environ.setdefault("OMP_NUM_THREADS", "1")

from tests.benchmark import core, dashboard

PARTS = {"core": core.main, "demo": dashboard.demo, "large": dashboard.large}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"There is no part {unknown.pop()}. Choose from: {', '.join(PARTS)}.")
for name in sys.argv[1:] or ["core"]:
    PARTS[name]()
