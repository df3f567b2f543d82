"""The posterior of a fit. A *point* has a position from 0 to 1 for each parameter."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from flaredisk.errors import InputError, RunError
from flaredisk.fitting.data import read_data
from flaredisk.fitting.family import EPOCH, Family, Member, changes_the_light
from flaredisk.fitting.noise import LARGEST_SCATTER, Noise
from flaredisk.fitting.prediction import Predictor
from flaredisk.fitting.request import Request
from flaredisk.quantity import Array


class ModelFailedError(Exception):
    """It has been counted, and the fit goes on."""


@dataclass
class Tally:
    models: int = 0
    failures: int = 0
    first_failure: str = ""

    def add(self, other: "Tally") -> None:
        self.models += other.models
        self.failures += other.failures
        self.first_failure = self.first_failure or other.first_failure


@dataclass(frozen=True, eq=False)
class Correction:
    """The full model's light less the quick one's, as a linear function of the point."""

    centre: Array
    offset: Array
    slope: Array = field(default_factory=lambda: np.zeros(0))  # a row for each parameter, or empty

    def at(self, point: Array) -> Array:
        return self.offset + (point - self.centre) @ self.slope if self.slope.size else self.offset


class Problem:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.warnings: list[str] = []
        self.data = read_data(request, self.warnings)
        self.family = Family(request, self.data, self.warnings)
        self.parameters = self.family.parameters
        self.predictor = Predictor(self.data, self.family.command)
        self.noise = Noise(self.data)
        self.shining = np.array([changes_the_light(parameter.name) for parameter in self.parameters])
        has_earlier_result = self.family.command == "run" and self.family.member({}).model["disk.start_from"]
        self.is_full = bool(request.full or has_earlier_result)
        self.correction: Correction | None = None
        self.tally = Tally()
        self._last: tuple[bytes, Array] | None = None

    def input_warnings(self) -> list[str]:
        warnings = list(self.warnings)
        for file in dict.fromkeys(each.file for each in self.data if not each.has_errors):
            warnings.append(
                f"{file} gives no errors, so its scatter is fitted, and its chi-square says nothing; see --error"
            )
        if self.is_full and not self.request.full:
            warnings.append("the quick model cannot take disk.start_from, so the fit takes the full one, which is slow")
        for parameter in self.parameters:
            with suppress(InputError):
                model = self.family.member({parameter.name: float(parameter.value(np.array(0.5)))}).model
                warnings += [text for text in model.native.warnings(self.family.command) if EPOCH not in text]
        return list(dict.fromkeys(warnings))

    def values(self, point: Array) -> dict[str, float]:
        return {each.name: float(each.value(place)) for each, place in zip(self.parameters, point, strict=True)}

    def member(self, point: Array) -> Member:
        return self.family.member(self.values(point))

    def light(self, point: Array, *, full: bool) -> Array:
        """Without the correction. Raises ModelFailedError."""
        return self._counted(lambda: self._light(self.member(point), full))

    def model(self, point: Array) -> Array:
        """For each datum, as the fit takes it. Raises ModelFailedError."""

        def predict() -> Array:
            member, key = self.member(point), point[self.shining].tobytes()
            if self._last is None or self._last[0] != key:
                self._last = (key, self._light(member, self.is_full))
            return self.predictor.seen(self._last[1] + (self.correction.at(point) if self.correction else 0.0), member)

        return self._counted(predict)

    def pulls(self, point: Array) -> Array:
        """Of the Gaussian priors."""
        return np.array(
            [each.pull(value) for each, value in zip(self.parameters, self.values(point).values(), strict=True)]
        )

    def merit(self, point: Array, model: Array, scatters: Array) -> float:
        """What the best fit makes largest."""
        return self.noise.log_probability(model, scatters) - 0.5 * float((self.pulls(point) ** 2).sum())

    def log_posterior(self, walker: Array) -> float:
        """A walker is a point, and then asinh of each scatter."""
        point, stretched = np.split(walker, [len(self.parameters)])
        if point.min() < 0 or point.max() > 1 or stretched.min() < 0 or stretched.max() > np.arcsinh(LARGEST_SCATTER):
            return -np.inf
        try:
            model = self.model(point)
        except ModelFailedError:
            return -np.inf
        values = zip(self.parameters, self.values(point).values(), strict=True)
        stretch = sum(each.log_stretch(value) for each, value in values) + float(np.log(np.cosh(stretched)).sum())
        return self.merit(point, model, np.sinh(stretched)) + stretch

    def _light(self, member: Member, full: bool) -> Array:
        return self.predictor.light(member, full=full, resolution=1.0 if full else self.request.resolution)[0]

    def _counted(self, compute: Callable[[], Array]) -> Array:
        self.tally.models += 1
        try:
            with np.errstate(all="ignore"):
                result = compute()
            if not np.isfinite(result).all():
                raise RunError("the model's light is not finite")
        except (InputError, RunError) as error:
            self.tally.add(Tally(0, 1, str(error).removeprefix("--set: ").partition("\n")[0]))
            raise ModelFailedError from error
        return result
