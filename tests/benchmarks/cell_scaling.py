"""Time and memory against the number of cells. Run with `python tests/benchmarks/cell_scaling.py`."""

import json
import resource
import subprocess
import sys
import time
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))

CASES = ("methanol-cooler-rating", "thermosyphon")
COUNTS = (10, 100, 1000)


def measure(name, cells):
    from support import case

    import htmodels as htm

    def peak():
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

    htm.run(case(name, {"cells": 2}))
    before, start = peak(), time.process_time()
    htm.run(case(name, {"cells": cells}))
    print(json.dumps([time.process_time() - start, peak() - before]))


if __name__ == "__main__":
    if sys.argv[1:]:
        measure(sys.argv[1], int(sys.argv[2]))
    for name in () if sys.argv[1:] else CASES:
        runs = [json.loads(subprocess.check_output([sys.executable, __file__, name, str(each)])) for each in COUNTS]
        for count, (seconds, memory) in zip(COUNTS, runs, strict=True):
            print(f"{name}, {count} cells: {seconds:.2f} s, {memory:.0f} MiB more", flush=True)
        print(f"  1,000 over 100: time {runs[2][0] / runs[1][0]:.1f}, memory {runs[2][1] / runs[1][1]:.1f}")
