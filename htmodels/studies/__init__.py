"""Studies of a model: each drives the solver."""

from htmodels.studies.design.study import design
from htmodels.studies.monitoring.study import monitor
from htmodels.studies.sweep.study import sweep
from htmodels.studies.transient.study import transient

__all__ = ["design", "monitor", "sweep", "transient"]
