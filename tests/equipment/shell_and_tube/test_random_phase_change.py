"""Random condensers and reboilers solve from their own starting values, or are refused for a reason that holds."""

import pytest
from CoolProp.CoolProp import PropsSI
from random_phase_change import condenser, reboiler
from support import changed, each_seed

import htmodels as htm


def rate(block):
    """The result; or None, once a refusal is shown to be true by the same unit with its cause taken away."""
    case = {"blocks": {"unit": block}}
    try:
        return htm.run(case)
    except htm.NoSolution as error:
        message = str(error)
    name = next(
        name
        for name in ("shell_side", "tube_side")
        if block[name]["fluid"] != "water" and "pressure" in block[name]["inlet"]
    )
    other, inlet = next(each for each in ("shell_side", "tube_side") if each != name), block[name]["inlet"]
    if "cannot get through" in message:
        eased = htm.run(changed(case, {f"{name}.correlation": "none", f"{name}.coefficient": 2000}))
        assert eased["unit.duty"] > 0
        assert inlet["pressure"] < 1e5
    elif "critical flux" in message:
        boiling = PropsSI("T", "P", inlet["pressure"], "Q", 0, block[name]["fluid"])
        assert htm.run(changed(case, {f"{other}.inlet.temperature": boiling + 8}))["unit.critical_flux_ratio"] < 1
    else:
        assert "runs dry" in message or "nothing boils" in message
        assert htm.run(changed(case, {f"{name}.inlet.flow": inlet["flow"] * (5 if "dry" in message else 0.3)}))
    return None


@each_seed(range(32), in_cells=range(0, 32, 11))
def test_a_condenser_is_rated_and_checked(seed, cells):
    rate_and_check(condenser(seed) | {"cells": cells})


# In cells, two of each of the four types.
@each_seed(range(32), in_cells=[0, 22, 1, 6, 5, 8, 11, 14])
def test_a_reboiler_is_rated_and_checked(seed, cells):
    rate_and_check(reboiler(seed) | {"cells": cells})


def rate_and_check(block):
    if (rated := rate(block)) is None:
        return
    for name in ("shell_side", "tube_side"):
        side = {key.removeprefix(f"unit.{name}."): value for key, value in rated.values.items()}
        assert side["inlet.flow"] * abs(side["inlet.enthalpy"] - side["outlet.enthalpy"]) == pytest.approx(
            rated["unit.duty"], rel=1e-8
        )
        if isinstance(fluid := block[name]["fluid"], str):
            expected = PropsSI("T", "H", side["outlet.enthalpy"], "P", side["outlet.pressure"], fluid)
            assert side["outlet.temperature"] == pytest.approx(expected, abs=0.05)
    # Close to a pinch, a duty says little of the area.
    if rated["unit.minimum_approach"] > 1 and rated["unit.correction_factor"] > 0.9:
        checked = htm.run(changed({"blocks": {"unit": block}}, {"duty": rated["unit.duty"], "overdesign": "?"}))
        assert checked["unit.overdesign"] == pytest.approx(0, abs=3e-3)
