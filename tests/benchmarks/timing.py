"""Times as ratios against a peer in the same run."""

import compileall
import gc
import statistics
import subprocess
import sysconfig
import time
from pathlib import Path

COMMAND = Path(sysconfig.get_path("scripts"), "htmodels")


def seconds(action):
    # So that neither pays for the other's garbage.
    gc.collect()
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def process(*line):
    # The peers' byte code was written when they were installed, and an editable install may have none.
    compileall.compile_dir(Path(__file__).resolve().parents[2] / "htmodels", quiet=1)
    return lambda: subprocess.run(line, check=True, stdout=subprocess.DEVNULL)


def compare(name, action, peer_name, peer, rounds=11):
    action(), peer()
    # In turns, so that a busy machine slows both alike.
    own, other = map(statistics.median, zip(*((seconds(action), seconds(peer)) for _ in range(rounds)), strict=True))
    print(f"{name}: {own:.3f} s; {peer_name}: {other:.3f} s; ratio {own / other:.2f}")
