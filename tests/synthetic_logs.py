"""Synthetic plant logs from a separate model (closed-form effectiveness-NTU) that shares no code with the package.

`python tests/synthetic_logs.py` writes the log of the example again.
"""

from pathlib import Path

import numpy as np
import pandas as pd

AREA, CLEAN, OIL, WATER = 60.0, 800.0, 2200.0, 4180.0
ASYMPTOTE, TIME_CONSTANT, CLEANED = 6e-4, 45.0, 120.0
UNITS = {"FI-101": "t/h", "TI-101": "degC", "TI-102": "degC", "FI-201": "t/h", "TI-201": "degC", "TI-202": "degC"}
EXAMPLE = Path(__file__).resolve().parent.parent / "flowsheets" / "fouling-monitor.csv"


def kern_seaton(days):
    """Fouling that starts again at a cleaning."""
    return ASYMPTOTE * (1 - np.exp(-np.where(days < CLEANED, days, days - CLEANED) / TIME_CONSTANT))


def counterflow(conductance, hot_rate, cold_rate, hot_inlet, cold_inlet):
    """The duty and the two outlet temperatures."""
    least, most = np.minimum(hot_rate, cold_rate), np.maximum(hot_rate, cold_rate)
    decay = np.exp(-conductance / least * (1 - least / most))
    duty = (1 - decay) / (1 - least / most * decay) * least * (hot_inlet - cold_inlet)
    return duty, hot_inlet - duty / hot_rate, cold_inlet + duty / cold_rate


def oil_cooler(rows=400, days=200.0, law=kern_seaton, noise=1.0, seed=1):
    """A log in UNITS, with errors of 1 % and 0.2 K times `noise`, and the truth behind it."""
    random, age = np.random.default_rng(seed), np.arange(rows) * days / rows
    oil, water = 10 * (1 + 0.15 * np.sin(age / 5)), 14 * (1 + 0.1 * np.cos(age / 11))
    hot, cold = 120 + 5 * np.sin(age / 3), 22 + 6 * np.sin(age / 58)
    duty, hot_outlet, cold_outlet = counterflow(AREA / (1 / CLEAN + law(age)), oil * OIL, water * WATER, hot, cold)
    true = dict(zip(UNITS, (3.6 * oil, hot, hot_outlet, 3.6 * water, cold, cold_outlet), strict=True))
    log = {"Time": pd.Timestamp("2026-01-05") + pd.to_timedelta(np.round(age * 86400), "s")}
    for tag, values in true.items():
        log[tag] = values + noise * random.normal(size=rows) * (0.01 * values if tag.startswith("F") else 0.2)
    return pd.DataFrame(log), pd.DataFrame({"days": age, "duty": duty, "fouling": law(age)})


def example_text():
    log = oil_cooler()[0].round(dict.fromkeys(UNITS, 2)).astype({"TI-202": object})
    log.loc[236:239, ["FI-101", "FI-201"]] = 0.0
    log.loc[[57, 58], "TI-202"] = "Bad"
    log.loc[150, "FI-201"] = 71.3
    log.loc[301, "TI-102"] = 3.5
    log.columns = ["Time", *(f"{tag} [{unit}]" for tag, unit in UNITS.items())]
    title = "# Synthetic data and not from a plant: made by tests/synthetic_logs.py\n"
    return title + log.to_csv(index=False, date_format="%Y-%m-%d %H:%M", lineterminator="\n")


if __name__ == "__main__":
    EXAMPLE.write_text(example_text(), encoding="utf-8")
