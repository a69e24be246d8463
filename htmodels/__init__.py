"""Equation-oriented heat-transfer models on Pyomo.

The names in `__all__`, and the keys of the blocks, are the public surface. Of the submodules, only `extend` and
`idaes` are.
"""

from htmodels.cases import load, run
from htmodels.equipment.compact.graphite_block import GraphiteBlock
from htmodels.equipment.compact.lamella import Lamella
from htmodels.equipment.compact.spiral import Spiral
from htmodels.equipment.double_pipe.unit import DoublePipe
from htmodels.equipment.finned.air_cooler import AirCooler
from htmodels.equipment.finned.unit import FinnedTube
from htmodels.equipment.fittings.mixer import Mixer
from htmodels.equipment.fittings.pump import Pump
from htmodels.equipment.fittings.splitter import Splitter
from htmodels.equipment.fittings.valve import Valve
from htmodels.equipment.pipe.unit import Pipe
from htmodels.equipment.plate.unit import PlateExchanger
from htmodels.equipment.shell_and_tube.condenser import Condenser
from htmodels.equipment.shell_and_tube.kettle import InternalReboiler, KettleReboiler
from htmodels.equipment.shell_and_tube.reboiler import ForcedCirculationReboiler
from htmodels.equipment.shell_and_tube.thermosyphon import ThermosyphonReboiler
from htmodels.equipment.shell_and_tube.unit import ShellAndTube
from htmodels.equipment.simple.direct_contact_condenser import DirectContactCondenser
from htmodels.equipment.simple.exchanger import Exchanger
from htmodels.equipment.simple.heater import Heater
from htmodels.equipment.vessel.unit import AgitatedVessel
from htmodels.errors import Error, InputError, NoSolution
from htmodels.networks.nodes import Node
from htmodels.plant.flowsheet import Flowsheet
from htmodels.plant.result import Result
from htmodels.radiation import view_factors
from htmodels.radiation.blackbody import Blackbody
from htmodels.radiation.enclosure import Enclosure
from htmodels.radiation.two_surfaces import RadiationGap, RadiationToSurroundings
from htmodels.reports import figures_of as _figures_of
from htmodels.solver import check, initialize, solve, using
from htmodels.stored import keep_old_names as _keep_old_names
from htmodels.studies import design, monitor, sweep, transient
from htmodels.thermal.convection import Convection
from htmodels.thermal.film_condensation import FilmCondensation
from htmodels.thermal.fin import Fin
from htmodels.thermal.flow_boiling import FlowBoiling
from htmodels.thermal.forced_convection import ForcedConvection
from htmodels.thermal.free_convection import FreeConvection
from htmodels.thermal.gap import Gap
from htmodels.thermal.heat_pipe import HeatPipe
from htmodels.thermal.laminar_tube_profile import LaminarTubeProfile
from htmodels.thermal.mixed_convection import MixedConvection
from htmodels.thermal.pool_boiling import PoolBoiling
from htmodels.thermal.wall import Wall

# Figures are drawn in a layer above that of a Result.
Result._draw = _figures_of
_keep_old_names()

__all__ = [
    "AgitatedVessel",
    "AirCooler",
    "Blackbody",
    "Condenser",
    "Convection",
    "DirectContactCondenser",
    "DoublePipe",
    "Enclosure",
    "Error",
    "Exchanger",
    "FilmCondensation",
    "Fin",
    "FinnedTube",
    "FlowBoiling",
    "Flowsheet",
    "ForcedCirculationReboiler",
    "ForcedConvection",
    "FreeConvection",
    "Gap",
    "GraphiteBlock",
    "HeatPipe",
    "Heater",
    "InputError",
    "InternalReboiler",
    "KettleReboiler",
    "Lamella",
    "LaminarTubeProfile",
    "MixedConvection",
    "Mixer",
    "NoSolution",
    "Node",
    "Pipe",
    "PlateExchanger",
    "PoolBoiling",
    "Pump",
    "RadiationGap",
    "RadiationToSurroundings",
    "Result",
    "ShellAndTube",
    "Spiral",
    "Splitter",
    "ThermosyphonReboiler",
    "Valve",
    "Wall",
    "check",
    "design",
    "initialize",
    "load",
    "monitor",
    "run",
    "solve",
    "sweep",
    "transient",
    "using",
    "view_factors",
]
