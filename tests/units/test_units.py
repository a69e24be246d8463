"""Expected factors are from the definitions of the units."""

import pytest

from htmodels import InputError
from htmodels.units import kinds, show, to_si

FOOT, POUND, BTU, RANKINE = 0.3048, 0.45359237, 1055.05585262, 5 / 9
PSI = POUND * 9.80665 / 0.0254**2


@pytest.mark.parametrize(
    ("kind", "spellings", "expected"),
    [
        (kinds.AREA, [20, "20", "20 m2", "20m2", "20 m²", "20 m^2", "20 m**2", "2e5 cm2"], 20),
        (kinds.AREA, ["215 ft2", "215 sq ft"], 215 * FOOT**2),
        (kinds.LENGTH, ["3/4 in", '3/4"', "0.75 in", "19.05 mm", "0.0625 ft"], 0.01905),
        (kinds.LENGTH, ["1 1/4 in", "1-1/4 in"], 0.03175),
        (kinds.TEMPERATURE, ["100 degC", "100 °C", "100°C", "100 C", "100 deg C", "212 degF", "212 °F"], 373.15),
        (kinds.TEMPERATURE, ["373.15 K", "671.67 degR", "671.67 R", "212 F"], 373.15),
        (kinds.TEMPERATURE, ["-40 degC", "\N{MINUS SIGN}40 degF"], 233.15),
        (kinds.TEMPERATURE_DIFFERENCE, ["5 degC", "5 K", "9 degF"], 5),
        (kinds.PRESSURE, ["3 bar", "3 bara", "3 bar(a)", "300 kPa", "0.3 MPa", "3000 mbar"], 3e5),
        (kinds.PRESSURE, ["3 barg", "3 bar(g)", "3 bar g", "300 kPag", "3 BARG"], 401325),
        (kinds.PRESSURE, ["45 psig"], 45 * PSI + 101325),
        (kinds.PRESSURE, ["45 psia", "45 psi"], 45 * PSI),
        (kinds.PRESSURE, ["2 kg/cm2g"], 2 * 98066.5 + 101325),
        (kinds.PRESSURE, ["760 mmHg", "760 mm Hg", "760 Torr", "1 atm"], 101325),
        (kinds.PRESSURE_DIFFERENCE, ["100 mmH2O"], 980.665),
        (kinds.MASS_FLOW, ["36 t/h", "36000 kg/h", "600 kg/min", "36000 kg/hr", "10 kg s-1"], 10),
        (kinds.MASS_FLOW, ["3600 lb/h", "3600 lbm/hr"], POUND),
        (kinds.VOLUME_FLOW, ["36 m3/h", "10 L/s", "600 l/min"], 0.01),
        (kinds.VOLUME_FLOW, ["60 gpm", "60 gal/min"], 231 * 0.0254**3),
        (kinds.VOLUME_FLOW, ["86400 bbl/d", "86.4 kbbl/d", "86400 barrels/day", "86400 bpd"], 42 * 231 * 0.0254**3),
        (kinds.POWER, ["1000 kcal/h", "1 Mcal/h", "1000 kilocalories/h", "0.001 MMkcal/h"], 1163),
        (kinds.POWER, ["3.6 MMBtu/h", "3.6 MM Btu/h"], 1000 * BTU),
        (kinds.COEFFICIENT, ["5 W/(m2 K)", "5 W/m2K", "5 W/m²·°C", "5 W/m2/K", "5 W/m2.K", "5 W/m2-K"], 5),
        (kinds.COEFFICIENT, ["1 Btu/(h ft2 degF)", "1 BTU/hr-ft2-F"], BTU / 3600 / FOOT**2 / RANKINE),
        (kinds.RESISTANCE, ["1 h ft2 degF/Btu"], 3600 * FOOT**2 * RANKINE / BTU),
        (kinds.CONDUCTIVITY, ["50 W/(m K)", "50 W/mK", "50 W/m°C"], 50),
        (kinds.SPECIFIC_HEAT, ["4.1868 kJ/kg K", "4.1868 kJ/kgK", "1 Btu/(lb degF)", "1 kcal/kg°C"], 4186.8),
        (kinds.VISCOSITY, ["0.8 cP", "0.8 mPa s", "0.8 mPa.s", "0.8 mPas", "800 µPa s"], 8e-4),
        (kinds.FRACTION, ["22 %", "22%", 0.22], 0.22),
        (kinds.TEMPERATURE, ["100 ºC", "100 ℃", "100 DEG. C", "100 degrees Celsius", "100\u00a0c", "100 Â°C"], 373.15),
        (kinds.TEMPERATURE, ["\N{EN DASH}40 °C", "-40,0 °f"], 233.15),
        (kinds.PRESSURE, ["3 Bar", "3 bar a", "3 BAR ABS", "3000 MBAR", "300 KN/M2", "0,3 MPa", "300 000 PA"], 3e5),
        (kinds.PRESSURE, ["3 KG/CM2", "3 kgf/cm²"], 3 * 98066.5),
        (kinds.PRESSURE, ["45 PSIA", "45 LBF/IN2"], 45 * PSI),
        (kinds.LENGTH, ["¾ in", "19.05 MM", "19,05mm", "0.75 Inches", "0.01905 M", "3/4”"], 0.01905),
        (kinds.MASS_FLOW, ["36000 KG/H", "36 T/H", "10 Kg/S", "36 000 kg/h", "36,000.0 kg/h", "36.000,0 kg/h"], 10),
        (kinds.VOLUME_FLOW, ["36 M3/H", "0.036 ML/H", "600 L/MIN", "36 m³ per hour"], 0.01),
        (kinds.POWER, ["2000 kw", "2000 KW", "2 MW", "2e9 mW", "7200 MJ/H"], 2e6),
        (kinds.COEFFICIENT, ["1 kcal/h m2 C", "1 kcal/hm2C", "1 KCAL/M2H°C", "1.163 W/M2K", "1.163 w/m2k"], 1.163),
        (kinds.CONDUCTIVITY, ["1.163 W/MK", "1 kcal/mhC", "1163 mW/mK"], 1.163),
        (kinds.SPECIFIC_HEAT, ["4.1868 KJ/KGK", "1 Btu/lbF", "1 BTU/LBM R"], 4186.8),
        (kinds.EXPANSION, ["0.002 1/K", "2e-3/K", "0,002 1/°C"], 0.002),
        (kinds.ANGLE, [30, "30 deg", "30°"], 30),
    ],
)
def test_spellings(kind, spellings, expected):
    assert [to_si(text, kind, "key") for text in spellings] == pytest.approx([expected] * len(spellings), rel=2e-7)


@pytest.mark.parametrize(
    ("kind", "text", "word"),
    [
        (kinds.AREA, "20 m", "an area"),
        (kinds.AREA, "20 squares", "not a known unit"),
        (kinds.AREA, "big", "number"),
        (kinds.AREA, True, "not a number"),
        (kinds.AREA, [20], "not a number"),
        (kinds.AREA, float("nan"), "finite"),
        (kinds.AREA, "1e999 m2", "finite"),
        (kinds.AREA, 10**400, "finite"),
        (kinds.AREA, "2 (m2", "cannot be read"),
        (kinds.AREA, "2 m**9**9**9", "cannot be read"),
        (kinds.MASS_FLOW, "1,200 kg/h", "comma"),
        (kinds.MASS_FLOW, "1 20 kg/h", "spaces"),
        (kinds.MASS_FLOW, "1,2,3 kg/h", "commas"),
        (kinds.POWER, "2 mw", "mW or MW"),
        (kinds.PRESSURE, "2 mpa", "mPa or MPa"),
        (kinds.VISCOSITY, "2 MPA.S", "mPa or MPa"),
        (kinds.VISCOSITY, "2 Mpa s", "milli or mega"),
        (kinds.SURFACE_TENSION, "72 MN/M", "milli or mega"),
        (kinds.CONDUCTIVITY, "26 MW/MK", "milli or mega"),
        (kinds.VOLUME_FLOW, "5 ML/MIN", "milli or mega"),
        (kinds.AREA, "2 " + "m " * 40, "at most 60"),
        (kinds.AREA, "2 " + "m " * 400, "at most 60"),
        (kinds.MASS_FLOW, "3 ton/h", "several meanings"),
        (kinds.MASS_FLOW, "300 Nm3/h", "standard conditions"),
        (kinds.POWER, "3 MBtu/h", "prefix"),
        (kinds.MASS_FLOW, "3 Mlbs/h", "prefix"),
        (kinds.VOLUME_FLOW, "3 Mbbl/d", "prefix"),
        (kinds.VOLUME_FLOW, "40 Mm3/d", "prefix"),
        (kinds.CONDUCTANCE, "3 W/mK", "a conductance"),
        (kinds.PRESSURE_DIFFERENCE, "0.5 barg", "gauge"),
        (kinds.VISCOSITY, "3 cSt", "dynamic viscosity"),
        (kinds.FRACTION, "25 deg", "fraction"),
        (kinds.ANGLE, "30 %", "angle"),
    ],
)
def test_refusals_name_the_key_and_the_cause(kind, text, word):
    with pytest.raises(InputError, match=rf"^some\.key.*{word}"):
        to_si(text, kind, "some.key")


def test_showing():
    assert show(373.15, kinds.TEMPERATURE, "us") == "212.0 degF"
    assert show(10, kinds.TEMPERATURE_DIFFERENCE, "us") == "18 degF"
    assert show(-1e-9, kinds.FRACTION) == "0.0 %"
