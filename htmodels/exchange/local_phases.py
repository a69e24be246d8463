"""The phases that a solved side reaches inside its cells, beyond those of its two ends."""

from htmodels.algebra import Scalar, minimum
from htmodels.exchange.film import BULK_PROPERTIES, is_correlated
from htmodels.exchange.side import Side
from htmodels.model.values import evaluate
from htmodels.thermal.boiling import NUCLEATE_NEEDS

# An extended quality this far outside 0 and 1 is a fifth of a kelvin from saturation.
_BEYOND = 1e-3


def inner_regimes(side: Side) -> tuple[str, ...]:
    """One row or pass may subcool or superheat its share, although the mixed outlet has two phases."""
    qualities = [quality.value for quality in side.cell_qualities]
    reached = ["liquid"] if any(each < -_BEYOND for each in qualities) else []
    reached += ["gas"] if any(each > 1 + _BEYOND for each in qualities) else []
    return tuple(regime for regime in reached if side.substance.has(f"{regime}.enthalpy"))


def wets_its_wall(side: Side) -> bool:
    """Whether a stream that keeps its phase boils or condenses on its wall, and has the data for that film."""
    if side.changes_phase or not (side.cell_flows and is_correlated(side)) or side.place == "fin":
        return False
    fluid, walls, is_liquid = side.substance, [wall.value for wall in side.cell_walls], side.regimes == ("liquid",)
    furthest = -minimum(*(-wall for wall in walls)) if is_liquid else minimum(*walls)
    limit = fluid.limit_passed(side.regimes[0], furthest, side.outlet.pressure.value)
    if limit is None or limit.event not in ("boil", "condense"):
        return False
    needs = {f"{phase}.{name}" for phase in ("liquid", "gas") for name in BULK_PROPERTIES}
    needs |= NUCLEATE_NEEDS.get(side.nucleate_method(), set()) if is_liquid else set()
    least, most = fluid.boiling_pressures()
    return bool(least < side.outlet.pressure.value and side.inlet.pressure.value < most and all(map(fluid.has, needs)))


def extreme_walls(side: Side) -> list[float]:
    """The temperatures of the wall that warnings go by."""
    if not side.unit().plan.cutting:
        return [side.wall_at_outlet()]
    seen: dict[int, Scalar] = {}
    return [evaluate(wall, seen=seen) or 0.0 for wall in (side.lowest_wall_temperature, side.highest_wall_temperature)]
