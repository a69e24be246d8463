"""The keys by which a side chooses its correlations and its channel."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

from htmodels.algebra import Scalar
from htmodels.correlations.flow import Flow
from htmodels.correlations.registry import SLOTS, Correlation, FlowCorrelation, checked_range
from htmodels.entries import refuse_unknown_keys
from htmodels.errors import InputError
from htmodels.exchange.channel import CHANNELS
from htmodels.model.declarations import Choice
from htmodels.model.part import Part
from htmodels.registry import Registry
from htmodels.units.typed import folded

FILM_METHOD = 'With "none", coefficient is an input, and so is pressure_drop unless it is "?"'
_NUMBERS = ("constant", "reynolds_exponent", "prandtl_exponent")
_RANGES = ("reynolds", "prandtl")


@dataclass(eq=False)
class MethodKey(Choice):
    """One of its own words, or whatever users have registered for a `job`, such as `nusselt` or `channel`."""

    words: tuple[str, ...] = ()
    job: str = "nusselt"
    optional: bool = True

    def registry(self, side: Part) -> Registry[object]:
        if self.job == "channel":
            return CHANNELS[side.place]  # type: ignore[return-value]
        return SLOTS[self.job if self.job in SLOTS else f"{side.place}_{self.job}"]  # type: ignore[return-value]

    def words_for(self, part: Part) -> tuple[str, ...]:
        return (*self.words, *self.registry(part).added())

    def read(self, given: object, part: Part) -> str | dict[str, object] | None:  # type: ignore[override]
        key, registry = part.key(self.name), self.registry(part)
        if isinstance(given, Mapping) and self.job in ("nusselt", "friction"):
            return _read_power_law(given, key, self.job)
        if callable(given):
            names = [name for name in self.words_for(part) if registry.get(name) is given]
            if not names:
                raise InputError(
                    f"{key}: {getattr(given, 'name', None) or getattr(given, '__name__', given)} is not registered "
                    f"as a {registry.kind}. Register it with htmodels.extend, or give its latest definition."
                )
            return names[0]
        if isinstance(given, str) and folded(given) in self.words:
            return folded(given)
        if given is not None and not self.words_for(part):
            raise InputError(
                f'{key} cannot be "{given}": no {registry.kind} is registered. Install the package that has it, or '
                "register it with htmodels.extend."
            )
        return super().read(given, part)

    def correlation(self, side: Part) -> FlowCorrelation | None:
        """The one that a side has chosen. None if it leaves that to its channel, or has none."""
        chosen = getattr(side, self.name)
        if isinstance(chosen, dict):
            return _power_law(chosen, self.job)
        return None if chosen in (None, "method", "none") else self.registry(side)[chosen]  # type: ignore[return-value]


@dataclass(frozen=True)
class _PowerLaw:
    constant: float
    reynolds_exponent: float
    prandtl_exponent: float = 0.0

    def __call__(self, flow: Flow) -> Scalar:
        return self.constant * flow.reynolds**self.reynolds_exponent * flow.prandtl**self.prandtl_exponent


def _power_law(table: dict[str, Scalar], job: str) -> FlowCorrelation:
    law = _PowerLaw(*(table[name] for name in _NUMBERS if name in table))
    formula = f"{law.constant:g} Re^{law.reynolds_exponent:g}" + f" Pr^{law.prandtl_exponent:g}" * (job == "nusselt")
    title = f"The power law {'Nu' if job == 'nusselt' else 'f'} = {formula}"
    return Correlation(law, "power_law", title, "the case", {name: table[name] for name in _RANGES if name in table})


def _read_power_law(given: Mapping[str, object], key: str, job: str) -> dict[str, object]:
    needed = _NUMBERS if job == "nusselt" else _NUMBERS[:2]
    refuse_unknown_keys(given, [*needed, *_RANGES], key)
    table: dict[str, object] = {}
    for name in needed:
        if (number := given.get(name)) is None:
            raise InputError(f"{key}.{name} is missing. A power law needs {', '.join(needed)}.")
        if isinstance(number, bool) or not isinstance(number, Real) or not math.isfinite(number):
            raise InputError(f"{key}.{name} is {number!r}; it must be a number, without quotes.")
        if name == "constant" and number <= 0:
            raise InputError(f"{key}.constant is {number:g}; it must be above 0.")
        table[name] = float(number)
    return table | {name: checked_range(given[name], f"{key}.{name}") for name in _RANGES if name in given}
