"""What a model says of each datum."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from flaredisk.fitting.data import SPECTRUM, DataSet
from flaredisk.fitting.family import Member
from flaredisk.monitoring import parsec
from flaredisk.native import engine, manner
from flaredisk.quantity import Array

_JANSKY = 1e-26
_AB_ZERO_POINT = 3631.0 * _JANSKY
_MAG = 2.5 / math.log(10.0)
_LYMAN_EDGE = 91.1763e-9
_MOST_WAVELENGTHS = 150
_TOTAL_TO_SELECTIVE = 3.1


@dataclass(frozen=True)
class _Lookup:
    """Where a set's values lie in the readings of one series. Between two wavelengths they are interpolated."""

    series: int
    rows: Array
    columns: Array  # fractional


class Predictor:
    """A set's *light* is what the disk decides: ln(flux) from 10 pc, the polarisation or the equivalent width."""

    def __init__(self, data: list[DataSet], command: str) -> None:
        self._data, self._command = data, command
        self._bands = {each.band: engine.load_band(each.band)[0] for each in data if each.band}
        self._ends = np.cumsum([len(each) for each in data])[:-1]
        self._series: list[engine.Series] = []
        self._moments: list[tuple[Array, Array]] = []  # each series' times, and whether each is a date
        self._lookups: dict[int, _Lookup] = {}
        groups: dict[object, list[int]] = {}
        for number, each in enumerate(data):
            is_apart = each.name == SPECTRUM and command == "run"
            groups.setdefault(each.name if each.is_line else number if is_apart else None, []).append(number)
        for numbers in groups.values():
            self._add_series(numbers)
        self._monitors: dict[bool, engine.Monitor] = {}

    def split(self, values: NDArray[Any]) -> list[NDArray[Any]]:
        return np.split(values, self._ends)

    def light(self, member: Member, *, full: bool, resolution: float = 1.0) -> tuple[Array, list[str]]:
        """Of all the sets, end to end, with the model's warnings."""
        if full not in self._monitors:
            self._monitors[full] = engine.Monitor(self._command, full, self._series)
        times = [np.where(are_dates, member.seconds(times, True), times) for times, are_dates in self._moments]
        inclination = math.radians(member.observer["inclination"])
        readings, warnings = self._monitors[full].look(
            member.model.native, inclination, 10.0 * parsec(), resolution, times, manner()
        )
        parts = []
        for number, each in enumerate(self._data):
            lookup = self._lookups[number]
            flux, _, polarization, width = readings[lookup.series]
            table = (
                1e10 * width if each.is_line else 100.0 * polarization if each.kind == "polarization" else np.log(flux)
            )
            places = lookup.rows * (len(table) // len(times[lookup.series])) + lookup.columns
            parts.append(np.interp(places, np.arange(len(table)), table))
        return np.concatenate(parts), warnings

    def seen(self, light: Array, member: Member) -> Array:
        """The same as the observer has it, in the data's units."""
        parts = []
        for each, own in zip(self._data, self.split(light), strict=True):
            if each.is_line:
                parts.append(own + member.zero_point(each.name))
            elif each.kind == "polarization":
                parts.append(np.abs(own))
            else:
                dimming = 5.0 * math.log10(0.1 * member.observer["distance"]) + member.zero_point(each.name)
                log_flux = own - (dimming + self._extinction(each, member)) / _MAG
                zero = self._bands[each.band].zero_point if each.band else _AB_ZERO_POINT
                parts.append(np.exp(log_flux) / _JANSKY if each.kind == "flux" else _MAG * (math.log(zero) - log_flux))
        return np.concatenate(parts)

    def wavelengths(self, data: DataSet) -> Array:
        """A band's is its mean."""
        if not data.band:
            return data.wavelengths
        wavelengths, response = self._bands[data.band].curve()
        return np.full(len(data), np.average(wavelengths, weights=response * np.gradient(wavelengths)))

    def _extinction(self, data: DataSet, member: Member) -> Array | float:
        reddening = member.observer["reddening"]
        if reddening == 0:
            return 0.0
        if not data.band:
            return reddening * _extinction_law(data.wavelengths)
        # Across a band the star is taken as a black body.
        wavelengths, response = self._bands[data.band].curve()
        planck = wavelengths**-3 / np.expm1(0.0143878 / (wavelengths * member.model["star.effective_temperature"]))
        passed = np.exp(-reddening * _extinction_law(wavelengths) / _MAG)
        return -_MAG * math.log(np.average(passed, weights=response * planck * np.gradient(np.log(wavelengths))))

    def _add_series(self, numbers: list[int]) -> None:
        sets = [self._data[number] for number in numbers]
        times = np.concatenate([each.times if self._command == "run" else np.zeros(len(each)) for each in sets])
        are_dates = np.concatenate([np.full(len(each), each.has_dates and self._command == "run") for each in sets])
        moments, rows = np.unique(np.column_stack([are_dates, times]), axis=0, return_inverse=True)
        self._moments.append((moments[:, 1], moments[:, 0]))
        bands = list(dict.fromkeys(each.band for each in sets if each.band))
        own = [each.wavelengths for each in sets if not each.band and not each.is_line]
        wavelengths = _thinned(np.unique(np.concatenate([np.empty(0), *own])))
        ends = np.cumsum([len(each) for each in sets])[:-1]
        for number, each, own_rows in zip(numbers, sets, np.split(rows.ravel(), ends), strict=True):
            if each.band or each.is_line:
                columns = np.full(len(each), float(bands.index(each.band) if each.band else 0))
            else:
                columns = len(bands) + np.interp(np.log(each.wavelengths), np.log(wavelengths), range(len(wavelengths)))
            self._lookups[number] = _Lookup(len(self._series), own_rows.astype(float), columns)
        lines = [sets[0].name] if sets[0].is_line else []
        self._series.append(engine.Series([self._bands[band] for band in bands], wavelengths.tolist(), lines))


def spectrum_grid(shortest: float, longest: float, count: int) -> Array:
    """Even in the logarithm, and on both sides of each of hydrogen's edges."""
    edges = np.outer(_LYMAN_EDGE * np.arange(1, 13) ** 2, [1 - 2e-4, 1 + 2e-4]).ravel()
    return np.union1d(np.geomspace(shortest, longest, count), edges[(edges > shortest) & (edges < longest)])


def _thinned(wavelengths: Array) -> Array:
    if len(wavelengths) <= _MOST_WAVELENGTHS:
        return wavelengths
    count = min(int(40 * math.log(wavelengths[-1] / wavelengths[0])) + 2, _MOST_WAVELENGTHS)
    return spectrum_grid(wavelengths[0], wavelengths[-1], count)


def _extinction_law(wavelengths: Array) -> Array:
    """A over E(B - V). It ends at 32 um, and is held below the Lyman edge."""
    return np.interp(np.log(wavelengths), *_tabulated_law(), right=0.0)


@functools.cache
def _tabulated_law() -> tuple[Array, Array]:
    """The Milky Way's mean, of Gordon et al. (2023)."""
    from astropy import units
    from dust_extinction.parameter_averages import G23  # slow to import

    wavelengths = np.geomspace(0.0913e-6, 31.9e-6, 2000)
    return np.log(wavelengths), _TOTAL_TO_SELECTIVE * G23(Rv=_TOTAL_TO_SELECTIVE)(wavelengths * units.m)
