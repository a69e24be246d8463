"""Water exchangers in series: 100 against TESPy, 1,000 against 100, and one from the shell against a TESPy script.

Run with `python tests/benchmarks/series.py`. Needs `tespy` installed.
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import COMMAND, compare, process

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


def peak():
    """In MiB. Linux counts it in KiB."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main():
    # First, since a child's peak starts from that of its parent.
    grown = [float(subprocess.check_output([sys.executable, __file__, "memory", str(count)])) for count in (100, 1000)]
    print(
        f"memory beyond one exchanger: {grown[1]:.0f} MiB for 1,000; {grown[0]:.0f} for 100; ratio "
        f"{grown[1] / grown[0]:.1f}"
    )
    print(f"the last outlet: {own(100):.3f} K; TESPy's: {peer(100):.3f} K")
    compare("TESPy, 100", lambda: peer(100), "htmodels", lambda: own(100), rounds=7)
    compare("1,000", lambda: own(1000), "100", lambda: own(100), rounds=3)
    with tempfile.TemporaryDirectory() as folder:
        (case := Path(folder, "case.toml")).write_text(CASE)
        compare(
            "a TESPy script", process(sys.executable, __file__, "tespy"), "htmodels run", process(COMMAND, "run", case)
        )


if __name__ == "__main__":
    if sys.argv[1:] == ["tespy"]:
        print(peer(1))
    elif sys.argv[1:2] == ["memory"]:
        own(1)
        start = peak()
        own(int(sys.argv[2]))
        print(peak() - start)
    else:
        main()
