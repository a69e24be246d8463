"""Studies of a model: each drives the solver."""

from htmodels.studies.design import design
from htmodels.studies.monitoring import monitor
from htmodels.studies.sweep import sweep
from htmodels.studies.transient import transient

__all__ = ["design", "monitor", "sweep", "transient"]
