"""Your own correlations, channels, fluids and blocks. The page "Extending" of the manual shows how."""

from htmodels.algebra import exp, log, log10, maximum, minimum, smooth_step, sqrt, tanh
from htmodels.correlations.flow import Flow
from htmodels.correlations.registry import correlation
from htmodels.exchange.arrangement import COUNTERFLOW, PARALLEL_FLOW
from htmodels.exchange.balance import energy_balance, exchange_heat
from htmodels.exchange.channel import Channel, channel
from htmodels.exchange.ducts import DuctSide
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.exchange.wall import flat_wall, tube_wall
from htmodels.fluids import fluid
from htmodels.model.declarations import ANY, Choice, Derived, Limits, Quantity, Role
from htmodels.model.tables import Table
from htmodels.model.types import block
from htmodels.model.unit import Unit
from htmodels.networks.two_ended import TwoEnded
from htmodels.streams.stream import Stream
from htmodels.units import kinds

__all__ = [
    "ANY",
    "COUNTERFLOW",
    "PARALLEL_FLOW",
    "Channel",
    "Choice",
    "Derived",
    "DuctSide",
    "Flow",
    "Limits",
    "Quantity",
    "Role",
    "Stream",
    "Table",
    "TwoEnded",
    "TwoStreamUnit",
    "Unit",
    "block",
    "channel",
    "correlation",
    "energy_balance",
    "exchange_heat",
    "exp",
    "flat_wall",
    "fluid",
    "kinds",
    "log",
    "log10",
    "maximum",
    "minimum",
    "smooth_step",
    "sqrt",
    "tanh",
    "tube_wall",
]
