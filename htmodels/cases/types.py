"""The block for each `type` of a case file: the name of its class, in lower case with underscores."""

import re
from collections.abc import Iterable

from htmodels.equipment import Exchanger, ShellAndTube
from htmodels.equipment.agitated_vessel import AgitatedVessel
from htmodels.equipment.air_cooler import AirCooler
from htmodels.equipment.condenser import Condenser
from htmodels.equipment.direct_contact_condenser import DirectContactCondenser
from htmodels.equipment.double_pipe import DoublePipe
from htmodels.equipment.finned_tube import FinnedTube
from htmodels.equipment.graphite_block import GraphiteBlock
from htmodels.equipment.heater import Heater
from htmodels.equipment.lamella import Lamella
from htmodels.equipment.mixer import Mixer
from htmodels.equipment.pipe import Pipe
from htmodels.equipment.plate_exchanger import PlateExchanger
from htmodels.equipment.pool_reboilers import InternalReboiler, KettleReboiler
from htmodels.equipment.pump import Pump
from htmodels.equipment.reboiler import ForcedCirculationReboiler
from htmodels.equipment.spiral import Spiral
from htmodels.equipment.splitter import Splitter
from htmodels.equipment.thermosyphon import ThermosyphonReboiler
from htmodels.equipment.valve import Valve
from htmodels.errors import InputError, did_you_mean
from htmodels.model.unit import Unit
from htmodels.radiation.blackbody import Blackbody
from htmodels.radiation.enclosure import Enclosure
from htmodels.radiation.two_surfaces import RadiationGap, RadiationToSurroundings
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
from htmodels.units.typed import caseless

_BLOCKS: list[type[Unit]] = [
    Exchanger,
    ShellAndTube,
    Wall,
    Convection,
    RadiationToSurroundings,
    RadiationGap,
    Enclosure,
    FreeConvection,
    ForcedConvection,
    MixedConvection,
    Gap,
    Fin,
    LaminarTubeProfile,
    Pipe,
    Blackbody,
    Heater,
    Condenser,
    DirectContactCondenser,
    KettleReboiler,
    InternalReboiler,
    ForcedCirculationReboiler,
    ThermosyphonReboiler,
    FilmCondensation,
    PoolBoiling,
    FlowBoiling,
    HeatPipe,
    DoublePipe,
    Spiral,
    Lamella,
    GraphiteBlock,
    PlateExchanger,
    AgitatedVessel,
    FinnedTube,
    AirCooler,
    Splitter,
    Mixer,
    Valve,
    Pump,
]
TYPES = {re.sub("(?<=.)(?=[A-Z])", "_", block.__name__).lower(): block for block in _BLOCKS}


def letters_of(given: str) -> str:
    """What tells one type from another: neither letter case nor the marks between words."""
    return re.sub(r"[\W_]", "", caseless(given).replace("&", "and"))


def type_named(given: str, known: Iterable[str] = TYPES) -> str:
    """A type as it is spelt in a case, from any letter case and any marks between its words.

    >>> type_named("Shell-and-Tube"), type_named("AirCooler")
    ('shell_and_tube', 'air_cooler')
    """
    spellings = {name.replace("_", ""): name for name in known}
    letters = letters_of(given)
    if letters in spellings:
        return spellings[letters]
    alike = [f'"{name}"' for spelling, name in spellings.items() if len(letters) > 2 and letters in spelling]
    hint = f" Did you mean {' or '.join(alike)}?" if alike else did_you_mean(given, spellings.values())
    raise InputError(f'There is no type "{given}".{hint} `htmodels describe` lists them.')
