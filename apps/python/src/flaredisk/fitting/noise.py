"""How the data scatter about a model: by their errors and some more, with a few outliers."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from flaredisk.fitting.data import UNITS, DataSet
from flaredisk.quantity import Array, Mask

# Before it is seen, a datum has this chance of coming from a Cauchy distribution of so many times its error.
_OUTLIER_SHARE = 0.02
_OUTLIER_WIDTH = 3.0
_ENOUGH_FOR_OWN_SCATTER = 20
LARGEST_SCATTER = 300.0  # in a group's usual error


@dataclass(frozen=True, eq=False)
class ScatterGroup:
    """Data that share one extra scatter, which is added to their errors in quadrature."""

    name: str
    unit: str
    rows: Mask
    usual_error: float  # the scale of the scatter's prior, which is half a Cauchy distribution


class Noise:
    def __init__(self, data: list[DataSet]) -> None:
        self.values = np.concatenate(
            [np.abs(each.values) if each.kind == "polarization" else each.values for each in data]
        )
        self.has_error = np.concatenate([np.full(len(each), each.has_errors) for each in data])
        # The scatter of fluxes is a share of each.
        self._sizes = np.concatenate([_sizes(each) for each in data])
        usual = np.concatenate([np.full(len(each), _usual_error(each)) for each in data])
        quoted = np.concatenate([each.errors for each in data])
        self.errors = np.where(self.has_error, quoted, 1e-2 * usual * self._sizes)
        keys = [(each.file, each.kind, each.name if len(each) >= _ENOUGH_FOR_OWN_SCATTER else "") for each in data]
        self._group_of = np.repeat([list(dict.fromkeys(keys)).index(key) for key in keys], [len(each) for each in data])
        self.groups = []
        for number, (file, kind, name) in enumerate(dict.fromkeys(keys)):
            rows = self._group_of == number
            unit = "of the flux" if kind == "flux" else UNITS[kind]
            self.groups.append(
                ScatterGroup(f"{file.name} {kind} {name}".strip(), unit, rows, float(np.median(usual[rows])))
            )
        self._usual = np.array([group.usual_error for group in self.groups])

    def sigmas(self, scatters: Array) -> Array:
        """Each scatter is in its group's usual error."""
        return np.asarray(np.hypot(self.errors, (scatters * self._usual)[self._group_of] * self._sizes))

    def log_probability(self, model: Array, scatters: Array) -> float:
        """Of the data, and of the scatters."""
        sigmas = self.sigmas(scatters)
        usual, outlying = _densities((self.values - model) / sigmas)
        return float(np.log((usual + outlying) / sigmas).sum() - np.log1p(scatters**2).sum())

    def trust(self, model: Array, scatters: Array) -> Array:
        """The chance that each datum is no outlier."""
        usual, outlying = _densities((self.values - model) / self.sigmas(scatters))
        return usual / (usual + outlying)

    def weights(self, model: Array, scatters: Array) -> Array:
        """With these, least squares has the same gradient as the likelihood."""
        pulls2 = ((self.values - model) / self.sigmas(scatters)) ** 2
        trust = self.trust(model, scatters)
        return np.asarray((trust + (1.0 - trust) * 2.0 / (_OUTLIER_WIDTH**2 + pulls2)) / self.sigmas(scatters) ** 2)

    def best_scatters(self, model: Array) -> Array:
        scatters = np.ones(len(self.groups))

        def misfit(stretched: float, group: int) -> float:
            scatters[group] = math.sinh(stretched)
            return -self.log_probability(model, scatters)

        for group in range(len(self.groups)):
            found = minimize_scalar(misfit, bounds=(0.0, math.asinh(LARGEST_SCATTER)), args=(group,), method="bounded")
            scatters[group] = math.sinh(found.x)
        return scatters


def _densities(pulls: Array) -> tuple[Array, Array]:
    usual = (1.0 - _OUTLIER_SHARE) / math.sqrt(2.0 * math.pi) * np.exp(-0.5 * np.minimum(pulls**2, 1e3))
    return usual, _OUTLIER_SHARE * _OUTLIER_WIDTH / math.pi / (_OUTLIER_WIDTH**2 + pulls**2)


def _sizes(data: DataSet) -> Array:
    if data.kind != "flux":
        return np.ones(len(data))
    return np.asarray(np.fmax(np.abs(data.values), np.fmax(data.errors, 1e-30)))


def _usual_error(data: DataSet) -> float:
    if data.has_errors:
        return float(np.median(data.errors / _sizes(data)))
    if data.is_time_series and len(data) > 4:
        # The median step between neighbours is 0.95 sigma of white noise.
        return max(float(np.median(np.abs(np.diff(data.values)) / _sizes(data)[1:])), 1e-4)
    return 0.05 * (float(np.median(np.abs(data.values))) if data.is_line else 1.0) or 0.05
