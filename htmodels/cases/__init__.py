"""Case files: into a Flowsheet, and run."""

from htmodels.cases.loading import FORMAT, load, run, run_monitor

__all__ = ["FORMAT", "load", "run", "run_monitor"]
