"""The peak memory of `htmodels monitor` on a synthetic log of a million rows, against pandas merely reading it.

Run with `python tests/benchmarks/long_log.py [ROWS]`, on Linux.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
WRITE = """
import sys
from synthetic_logs import UNITS, oil_cooler
log = oil_cooler(int(sys.argv[2]))[0].rename(columns={tag: f"{tag} [{unit}]" for tag, unit in UNITS.items()})
log.to_csv(sys.argv[1], index=False, float_format="%.3f")
"""


def measure(name, *arguments):
    """Each step has a process of its own, since a child's peak starts from its parent's."""
    process = subprocess.Popen([sys.executable, *map(str, arguments)])
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    print(f"{name}: {usage.ru_maxrss * 1024 / 1e6:.0f} MB, {usage.ru_utime + usage.ru_stime:.0f} s of CPU")
    return usage.ru_maxrss


def main(rows="1000000"):
    with tempfile.TemporaryDirectory() as folder:
        log, case = Path(folder) / "synthetic.csv", TESTS.parent / "flowsheets" / "fouling-monitor.toml"
        subprocess.run([sys.executable, "-c", WRITE, log, rows], cwd=TESTS, check=True)
        own = measure("htmodels monitor", "-m", "htmodels", "monitor", case, log, "--csv", Path(folder) / "rows.csv")
        peer = measure("pandas.read_csv", "-c", "import pandas, sys; pandas.read_csv(sys.argv[1])", log)
    print(f"Ratio of peak memory: {own / peer:.1f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
