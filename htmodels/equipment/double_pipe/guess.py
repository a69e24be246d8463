"""Starting values for a double pipe."""

from htmodels.equipment.double_pipe.geometry import PACKING, Hairpins, envelope
from htmodels.exchange.guess.surface import guess_typical
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.model.values import evaluate, start


def guess_geometry(unit: TwoStreamUnit, size: float) -> None:
    tubes, wall = unit.tubes, unit.tubes.wall_thickness.value
    start(tubes.outer_diameter, (tubes.inner_diameter.value or 0.02) + 2 * (wall or 0.002))
    start(tubes.inner_diameter, tubes.outer_diameter.value - 2 * (wall or tubes.outer_diameter.value / 10))
    if unit.was_given("fins"):
        room = unit.pipe.inner_diameter / PACKING[tubes.count.value] - tubes.outer_diameter
        start(unit.fins.height, evaluate(room / 4))
        # In zones the film rests on the efficiency in turn.
        start(unit.fins.surface_efficiency, 0.5 if unit.zoning else None)
    start(unit.pipe.inner_diameter, evaluate(1.4 * envelope(unit)))
    if unit.was_given("hairpins"):
        hairpins = unit.hairpins
        start(hairpins.count, evaluate(tubes.length / (2 * hairpins.leg_length * hairpins.banks)))
        start(hairpins.count, Hairpins.count.typical)
        start(hairpins.leg_length, Hairpins.leg_length.typical)
        unit.follow_definitions()
    guess_typical(unit, size)
