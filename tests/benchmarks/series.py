"""Water exchangers in series: 100 against TESPy, 1,000 against 100, and one from the shell against a TESPy script.

Run with `python tests/benchmarks/series.py`. Needs `tespy` installed.
"""

import json
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import COMMAND, compare, process, seconds

HOT, COLD, CONDUCTANCE = (20.0, 360.0, 3e5), (2.0, 300.0, 3e5), 500.0
CASE = f"""
[blocks.cooler]
type = "exchanger"
arrangement = "counter"
conductance = {CONDUCTANCE}
hot = {{ fluid = "water", inlet = {{ flow = "{HOT[0]} kg/s", temperature = "{HOT[1]} K", pressure = "3 bar" }} }}
cold = {{ fluid = "water", inlet = {{ flow = "{COLD[0]} kg/s", temperature = "{COLD[1]} K", pressure = "3 bar" }} }}
"""


def own(count):
    """One hot stream passes every exchanger, and each has cooling water of its own."""
    import htmodels as htm

    plant = htm.Flowsheet()
    hot, cold = (
        {"fluid": "water", "inlet": dict(zip(("flow", "temperature", "pressure"), inlet, strict=True))}
        for inlet in (HOT, COLD)
    )
    for index in range(count):
        plant.add_component(
            f"e{index}", htm.Exchanger(arrangement="counter", conductance=CONDUCTANCE, hot=hot, cold=cold)
        )
        hot = {"inlet": f"e{index}.hot.outlet"}
    return htm.solve(plant)[f"e{count - 1}.hot.outlet.temperature"]


def peer(count):
    from tespy.components import HeatExchanger, Sink, Source
    from tespy.connections import Connection
    from tespy.networks import Network

    network, before, connections = Network(iterinfo=False), Source("hot"), []
    for index in range(count):
        exchanger = HeatExchanger(f"e{index}", UA=CONDUCTANCE, pr1=1, pr2=1)
        hot, cold = (
            Connection(before, "out1", exchanger, "in1"),
            Connection(Source(f"c{index}"), "out1", exchanger, "in2"),
        )
        for inlet, (flow, temperature, pressure) in [(cold, COLD), (hot, HOT)][: 1 if index else 2]:
            inlet.set_attr(fluid={"water": 1}, m=flow, T=temperature, p=pressure)
        connections += [hot, cold, Connection(exchanger, "out2", Sink(f"s{index}"), "in1")]
        before = exchanger
    network.add_conns(*connections, last := Connection(before, "out1", Sink("end"), "in1"))
    network.solve("design", print_results=False)
    network.assert_convergence()
    return last.T.val_SI


def measured(side, count):
    """In a process of its own: the last outlet, the seconds and the MiB, after one exchanger has loaded everything."""
    return json.loads(subprocess.check_output([sys.executable, __file__, side, str(count)]))


def measure(solve, count):
    def peak():
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

    solve(1)
    before, outlets = peak(), []
    taken = seconds(lambda: outlets.append(solve(count)))
    print(json.dumps([outlets[0], taken, peak() - before]))


def main():
    runs = [("peer", 100), ("own", 100), ("own", 1000)]
    measured("own", 1000)
    # In turns, so that a busy machine slows all alike.
    rounds = [[measured(*run) for run in runs] for _ in range(7)]
    tespy, hundred, thousand = (
        [statistics.median(figure) for figure in zip(*each, strict=True)] for each in zip(*rounds, strict=True)
    )
    print(f"the last outlet of 100: {hundred[0]:.3f} K; TESPy's: {tespy[0]:.3f} K")
    print(f"TESPy, 100: {tespy[1]:.3f} s; htmodels: {hundred[1]:.3f} s; ratio {tespy[1] / hundred[1]:.2f}")
    for unit, large, small in zip(("s", "MiB"), thousand[1:], hundred[1:], strict=True):
        print(f"1,000: {large:.2f} {unit}; 100: {small:.2f} {unit}; ratio {large / small:.1f}")
    with tempfile.TemporaryDirectory() as folder:
        (case := Path(folder, "case.toml")).write_text(CASE)
        compare(
            "a TESPy script", process(sys.executable, __file__, "script"), "htmodels", process(COMMAND, "run", case)
        )


if __name__ == "__main__":
    if sys.argv[1:] == ["script"]:
        print(peer(1))
    elif sys.argv[1:]:
        measure({"own": own, "peer": peer}[sys.argv[1]], int(sys.argv[2]))
    else:
        main()
