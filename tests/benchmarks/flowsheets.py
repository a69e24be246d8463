"""Water exchangers in four layouts: 100 against TESPy, 1,000 against 100, and one from the shell against a script.

Run with `python tests/benchmarks/flowsheets.py [LAYOUT ...]`. Needs `tespy` installed.
"""

import gc
import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import COMMAND, compare, process

sys.path.append(str(Path(__file__).parents[1]))
from layouts import COLD, CONDUCTANCE, HOT, LAYOUTS, build, layout

ROUNDS = 5
CASE = f"""
[blocks.cooler]
type = "exchanger"
arrangement = "counter"
conductance = {CONDUCTANCE}
hot = {{ fluid = "water", inlet = {{ flow = "{HOT[0]} kg/s", temperature = "{HOT[1]} K", pressure = "3 bar" }} }}
cold = {{ fluid = "water", inlet = {{ flow = "{COLD[0]} kg/s", temperature = "{COLD[1]} K", pressure = "3 bar" }} }}
"""


def own(name, count):
    """The temperatures at both outlets of every exchanger."""
    import htmodels as htm

    result = htm.solve(build(*layout(name, count)))
    return [result[f"e{index}.{side}.outlet.temperature"] for index in range(count) for side in ("hot", "cold")]


def peer(name, count):
    from tespy.components import HeatExchanger, Merge, Sink, Source, Splitter
    from tespy.connections import Connection, Ref
    from tespy.networks import Network

    blocks, links = layout(name, count)
    inlets, outlets, feeds = {}, {}, {}
    for label, (kind, keys) in blocks.items():
        if kind == "Exchanger":
            # TESPy's merge makes its inlets' pressures equal, so all but one of the ways to it leave their own open.
            is_open = name == ("recycle" if label == "e0" else "parallel")
            unit = HeatExchanger(label, UA=keys["conductance"], pr1=None if is_open else 1, pr2=1)
            ins = {f"{side}.inlet": keys[side].get("inlet") for side in ("hot", "cold")}
            outs = ["hot.outlet", "cold.outlet"]
        elif kind == "Splitter":
            unit = Splitter(label, num_out=len(keys["fractions"]))
            ins, outs = {"inlet": keys.get("inlet")}, [f"outlets[{at}]" for at in range(len(keys["fractions"]))]
        else:
            unit = Merge(label, num_in=keys["branches"])
            given = dict(enumerate(keys.get("inlets", ())))
            ins, outs = {f"inlets[{at}]": given.get(at) for at in range(keys["branches"])}, ["outlet"]
        inlets |= {f"{label}.{end}": (unit, f"in{at}") for at, end in enumerate(ins, 1)}
        outlets |= {f"{label}.{end}": (unit, f"out{at}") for at, end in enumerate(outs, 1)}
        feeds |= {f"{label}.{end}": feed for end, feed in ins.items() if feed}
    joined = {outlet: Connection(*outlets[outlet], *inlets[inlet]) for inlet, outlet in links.items()}
    joined |= {path: Connection(*end, Sink(path), "in1") for path, end in outlets.items() if path not in joined}
    for path, feed in feeds.items():
        joined[path] = Connection(Source(path), "out1", *inlets[path])
        joined[path].set_attr(fluid={"water": 1}, m=feed["flow"], T=feed["temperature"], p=feed["pressure"])
    if "tee" in blocks:
        whole = joined[links.get("tee.inlet", "tee.inlet")]
        for at, fraction in list(enumerate(blocks["tee"][1]["fractions"]))[1:]:
            joined[f"tee.outlets[{at}]"].set_attr(m=Ref(whole, fraction, 0))
    network = Network(iterinfo=False)
    network.add_conns(*joined.values())
    network.solve("design", print_results=False)
    network.assert_convergence()
    return [joined[f"e{index}.{side}.outlet"].T.val_SI for index in range(count) for side in ("hot", "cold")]


def measured(*arguments):
    """In a process of its own: the seconds of CPU, the MiB and the outlets, after two exchangers have loaded all."""
    return json.loads(subprocess.check_output([sys.executable, __file__, *map(str, arguments)]))


def measure(solve, name, count):
    def peak():
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

    solve(name, 2)
    gc.collect()
    before, start = peak(), time.process_time()
    outlets = solve(name, count)
    print(json.dumps([time.process_time() - start, peak() - before, outlets]))


def report(name):
    runs = [("peer", name, 100), ("own", name, 100), ("own", name, 1000)]
    # Fills the cache of fitted fluids.
    measured(*runs[1])
    # In turns, so that a busy machine slows all alike.
    rounds = [[measured(*run) for run in runs] for _ in range(ROUNDS)]
    apart = max(abs(theirs - ours) for theirs, ours in zip(rounds[0][0][2], rounds[0][1][2], strict=True))
    assert apart < 0.01, f"{name}: the outlets differ by {apart} K"
    (tespy, _), hundred, thousand = (
        [statistics.median(run[at] for run in each) for at in (0, 1)] for each in zip(*rounds, strict=True)
    )
    print(f"{name}: all outlets of 100 are within {apart:.1g} K of TESPy's")
    print(f"  TESPy, 100: {tespy:.3f} s; htmodels: {hundred[0]:.3f} s; ratio {tespy / hundred[0]:.1f}")
    for unit, large, small in zip(("s", "MiB"), thousand, hundred, strict=True):
        print(f"  1,000: {large:.2f} {unit}; 100: {small:.2f} {unit}; ratio {large / small:.1f}", flush=True)


def from_the_shell():
    with tempfile.TemporaryDirectory() as folder:
        (case := Path(folder, "case.toml")).write_text(CASE)
        script = process(sys.executable, __file__, "script")
        compare("a TESPy script", script, "htmodels", process(COMMAND, "run", case), ROUNDS)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["script"]:
            print(peer("series", 1))
        case [("own" | "peer") as side, name, count]:
            measure({"own": own, "peer": peer}[side], name, int(count))
        case names:
            for name in names or [*LAYOUTS, "shell"]:
                from_the_shell() if name == "shell" else report(name)
