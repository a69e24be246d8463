"""Whether a stream chokes, and what one cell leaves out."""

from htmodels.exchange.side import Side
from htmodels.model.values import evaluate
