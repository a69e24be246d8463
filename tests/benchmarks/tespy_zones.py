"""Prints the conductances by TESPy's sectioned exchanger that `test_zones.py` holds. Needs `tespy` installed."""

import sys
from pathlib import Path

from tespy.components import SectionedHeatExchanger, Sink, Source
from tespy.connections import Connection
from tespy.networks import Network

sys.path.insert(0, str(Path(__file__).parent.parent))
from exchange.test_zones import AGAINST_TESPY


def conductance(hot, cold, hot_outlet):
    network, exchanger = Network(iterinfo=False), SectionedHeatExchanger("exchanger")
    inlets = [Connection(Source(f"source {port}"), "out1", exchanger, f"in{port}") for port in (1, 2)]
    outlets = [Connection(exchanger, f"out{port}", Sink(f"sink {port}"), "in1") for port in (1, 2)]
    network.add_conns(*inlets, *outlets)
    for inlet, (fluid, flow, temperature, pressure, drop) in zip(inlets, (hot, cold), strict=True):
        inlet.set_attr(fluid={fluid: 1}, m=flow, T=temperature, p=pressure)
        outlets[inlets.index(inlet)].set_attr(p=pressure - drop)
    outlets[0].set_attr(T=hot_outlet)
    exchanger.set_attr(num_sections=200)
    network.solve("design")
    network.assert_convergence()
    return exchanger.UA.val_SI, exchanger.td_pinch.val_SI


if __name__ == "__main__":
    for hot, cold, hot_outlet, *_ in AGAINST_TESPY:
        print("{:.6g}, {:.3f}".format(*conductance(hot, cold, hot_outlet)))
