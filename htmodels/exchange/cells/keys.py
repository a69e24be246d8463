"""The keys of a block that can be cut into cells."""

from htmodels.exchange.cells.local import Local
from htmodels.model.declarations import ANY, Derived, Limits, Role, as_a_result
from htmodels.model.part import Part
from htmodels.model.tables import Named
from htmodels.units import kinds

MOST_CELLS = 2000
MOST_IN_ALL_PASSES = 10_000

CELLS = Derived(
    kinds.NUMBER,
    "Steps along the length, each with its own properties, pressure, wall and films. Left out, as many as accuracy "
    "needs. 1 is the textbook's calculation",
    Limits(1, MOST_CELLS, strict=False),
    role=Role.OPTIONAL,
    whole=True,
    label="Cells",
)
LOCALS = Named(Local, "The variables of its cells", when=as_a_result)


class _Place(Part):
    position = Derived(kinds.FRACTION, "Share of the length, from where the first pass begins", ANY)
    duty = Derived(kinds.POWER, "Heat passed up to here", ANY)
    heat_flux = Derived(kinds.HEAT_FLUX, "Local flux, on the surface that `area` measures", ANY)


class ProfilePoint(_Place):
    """One place in a unit between two streams. With one cell it has only the duty and the two temperatures."""

    pass_number = Derived(kinds.NUMBER, "The pass of the tubes, or of the second side, counted through all shells")
    branch = Derived(kinds.NUMBER, "Which of that pass's rows, banks or groups of channels")
    overall_coefficient = Derived(kinds.COEFFICIENT, "Local U, with fouling")
    hot_temperature = Derived(kinds.TEMPERATURE, "Of the stream that gives heat")
    hot_pressure = Derived(kinds.PRESSURE, "Its pressure")
    hot_quality = Derived(kinds.FRACTION, "Its quality, if it changes phase", ANY)
    hot_coefficient = Derived(kinds.COEFFICIENT, "Its film coefficient")
    hot_wall_temperature = Derived(kinds.TEMPERATURE, "Of the surface that it wets")
    cold_temperature = Derived(kinds.TEMPERATURE, "Of the stream that takes heat")
    cold_pressure = Derived(kinds.PRESSURE, "Its pressure")
    cold_quality = Derived(kinds.FRACTION, "Its quality, if it changes phase", ANY)
    cold_coefficient = Derived(kinds.COEFFICIENT, "Its film coefficient")
    cold_wall_temperature = Derived(kinds.TEMPERATURE, "Of the surface that it wets")


class StreamPoint(_Place):
    """One place along a pipe, a coil or a jacket. Heat into the stream is positive."""

    temperature = Derived(kinds.TEMPERATURE, "Of the stream")
    pressure = Derived(kinds.PRESSURE, "Its pressure")
    quality = Derived(kinds.FRACTION, "Its quality, if it changes phase", ANY)
    coefficient = Derived(kinds.COEFFICIENT, "Its film coefficient")
    wall_temperature = Derived(kinds.TEMPERATURE, "Of the surface that it wets")
