"""The kinds of quantity, and the units in which each is stored and shown."""

from dataclasses import astuple, dataclass


@dataclass(frozen=True)
class Kind:
    """What a quantity measures.

    `stored` is the unit of a bare number; `si` and `us` are the units of reports. A value below `small` is as good
    as zero in any equipment, which lets the solver judge the accuracy of a quantity that happens to vanish.
    """

    name: str
    stored: str
    si: str
    us: str
    small: float

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        # Kinds are told apart by identity, which must survive pickling.
        return _declared, astuple(self)


def _declared(name: str, stored: str, si: str, us: str, small: float) -> Kind:
    kind = Kind(name, stored, si, us, small)
    return next((each for each in globals().values() if isinstance(each, Kind) and each == kind), kind)


NUMBER = Kind("a plain number", "", "", "", 1e-2)
FRACTION = Kind("a fraction", "", "%", "%", 1.0)
EMISSIVITY = Kind("an emissivity", "", "", "", 1e-4)
ANGLE = Kind("an angle", "deg", "deg", "deg", 1.0)
LENGTH = Kind("a length", "m", "m", "ft", 1e-3)
SHORT_LENGTH = Kind("a length", "m", "mm", "in", 1e-3)
AREA = Kind("an area", "m2", "m2", "ft2", 1e-6)
VELOCITY = Kind("a velocity", "m/s", "m/s", "ft/s", 1e-3)
TEMPERATURE = Kind("a temperature", "K", "degC", "degF", 1.0)
TEMPERATURE_DIFFERENCE = Kind("a temperature difference", "K", "K", "degF", 1.0)
PRESSURE = Kind("a pressure", "Pa", "bar", "psia", 1e2)
PRESSURE_DIFFERENCE = Kind("a pressure difference", "Pa", "kPa", "psi", 1e2)
MASS_FLOW = Kind("a mass flow", "kg/s", "kg/s", "lb/h", 1e-6)
VOLUME_FLOW = Kind("a volume flow", "m3/s", "m3/h", "gpm", 1e-9)
POWER = Kind("a heat flow", "W", "kW", "Btu/h", 1.0)
HEAT_FLOW = Kind("a heat flow", "W", "W", "Btu/h", 1.0)
SURFACE_FLUX = Kind("a heat flux", "W/m2", "W/m2", "Btu/(h ft2)", 1.0)
HEAT_FLUX = Kind("a heat flux", "W/m2", "kW/m2", "Btu/(h ft2)", 1.0)
CONDUCTANCE = Kind("a conductance", "W/K", "kW/K", "Btu/(h degF)", 1e-3)
COEFFICIENT = Kind("a heat-transfer coefficient", "W/(m2 K)", "W/(m2 K)", "Btu/(h ft2 degF)", 1e-2)
RESISTANCE = Kind("a thermal resistance", "m2 K/W", "m2 K/W", "h ft2 degF/Btu", 1e-4)
WHOLE_RESISTANCE = Kind("a resistance of a whole body", "K/W", "K/W", "h degF/Btu", 1e-9)
ENTHALPY = Kind("a specific enthalpy", "J/kg", "kJ/kg", "Btu/lb", 1e5)
DENSITY = Kind("a density", "kg/m3", "kg/m3", "lb/ft3", 1e-4)
SPECIFIC_HEAT = Kind("a specific heat", "J/(kg K)", "kJ/(kg K)", "Btu/(lb degF)", 1e2)
VISCOSITY = Kind("a dynamic viscosity", "Pa s", "mPa s", "cP", 1e-6)
CONDUCTIVITY = Kind("a thermal conductivity", "W/(m K)", "W/(m K)", "Btu/(h ft degF)", 1e-3)
EXPANSION = Kind("an expansion coefficient", "1/K", "1/K", "1/degF", 1e-5)
INVERSE_DIFFERENCE = Kind("one over a temperature difference", "1/K", "1/K", "1/degF", 1e-3)
VOLUMETRIC_COEFFICIENT = Kind("a volumetric coefficient", "W/(m3 K)", "kW/(m3 K)", "Btu/(h ft3 degF)", 1.0)
SURFACE_TENSION = Kind("a surface tension", "N/m", "mN/m", "dyn/cm", 1e-5)
MOLAR_MASS = Kind("a molar mass", "kg/mol", "kg/kmol", "kg/kmol", 1e-4)
MASS = Kind("a mass", "kg", "kg", "lb", 1e-9)
VOLUME = Kind("a volume", "m3", "m3", "ft3", 1e-9)
HEAT_CAPACITY = Kind("a heat capacity", "J/K", "kJ/K", "Btu/degF", 1e-6)
HEATING_RATE = Kind("a rate of heating", "K/s", "K/s", "degF/s", 1e-3)
WAVELENGTH = Kind("a length", "m", "um", "um", 1e-9)
SPECTRAL_FLUX = Kind("a heat flux for each wavelength", "W/m3", "W/(m2 um)", "Btu/(h ft2 um)", 1.0)
SHORT_TIME = Kind("a time", "s", "s", "s", 1e-3)
FREQUENCY = Kind("a frequency", "Hz", "Hz", "Hz", 1e-2)
ROTATIONAL_SPEED = Kind("a speed of rotation", "1/s", "rpm", "rpm", 1e-3)
ENERGY = Kind("an amount of heat", "J", "MJ", "Btu", 1.0)
DURATION = Kind("a time", "s", "min", "min", 1.0)
MOMENTUM_FLUX = Kind("a momentum flux", "kg/(m s2)", "kg/(m s2)", "lb/(ft s2)", 1.0)
TIME = Kind("a time", "s", "h", "h", 1.0)
ENERGY_PRICE = Kind("a price of energy", "1/J", "1/kWh", "1/kWh", 1e-10)
