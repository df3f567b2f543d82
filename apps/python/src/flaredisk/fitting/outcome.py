"""What a fit has found, and how far to trust it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.stats import truncnorm

from flaredisk.fitting.data import SPECTRUM, DataSet
from flaredisk.fitting.family import Member
from flaredisk.fitting.optimum import Optimum
from flaredisk.fitting.parameters import Parameter
from flaredisk.fitting.prediction import Predictor, spectrum_grid
from flaredisk.fitting.problem import Problem, Tally
from flaredisk.fitting.sampling import ENOUGH_TIMES, LARGEST_RHAT, Convergence
from flaredisk.quantity import Array, Mask

_ONE_SIGMA = (0.16, 0.84)
_LARGEST_DEPARTURE = 1.0  # in ln likelihood


@dataclass(frozen=True)
class Estimate:
    median: float
    low: float
    high: float
    unconstrained: bool
    on_bound: str | None  # "lower" or "upper"


def estimate(parameter: Parameter, values: Array) -> Estimate:
    low, median, high = np.quantile(values, (_ONE_SIGMA[0], 0.5, _ONE_SIGMA[1]))
    bounds = np.array([parameter.low, parameter.high])
    if parameter.is_log_uniform:
        values, bounds = np.log(values), np.log(bounds)
    prior_width = (_ONE_SIGMA[1] - _ONE_SIGMA[0]) * np.ptp(bounds)
    if parameter.gaussian:
        ends = (parameter.pull(bound) for bound in bounds)
        prior_width = np.ptp(truncnorm(*ends, *parameter.gaussian).ppf(_ONE_SIGMA))
    width = np.ptp(np.quantile(values, _ONE_SIGMA))
    is_unconstrained = bool(width > 0.75 * prior_width)
    # A Gaussian has this much of itself so near a bound that lies 1.7 sigma away.
    positions = parameter.position(np.exp(values) if parameter.is_log_uniform else values)
    near = 0.1 * np.ptp(np.quantile(positions, _ONE_SIGMA))
    shares = {"lower": np.mean(positions <= near), "upper": np.mean(positions >= 1.0 - near)}
    side = max(shares, key=lambda name: shares[name])
    return Estimate(
        median, low, high, is_unconstrained, side if shares[side] > 0.023 and not is_unconstrained else None
    )


@dataclass(frozen=True, eq=False)
class Outcome:
    problem: Problem
    best: Optimum
    rivals: list[Optimum]  # each merit is over the best one's
    walkers: Array  # after the burn-in, by step and walker
    convergence: Convergence
    departure: float | None  # of the sampled model from the full one
    tally: Tally
    seconds: float

    @cached_property
    def member(self) -> Member:
        return self.problem.member(self.best.point)

    @cached_property
    def samples(self) -> Array:
        """A row for each, with the parameters' values and then the scatters."""
        flat = self.walkers.reshape(-1, self.walkers.shape[-1])
        values = [each.value(flat[:, number]) for number, each in enumerate(self.problem.parameters)]
        usual = [group.usual_error for group in self.problem.noise.groups]
        return np.column_stack([*values, np.sinh(flat[:, len(values) :]) * usual])

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        return {
            each.name: estimate(each, self.samples[:, number]) for number, each in enumerate(self.problem.parameters)
        }

    @cached_property
    def _full_model(self) -> tuple[list[Array], dict[int, DataSet], list[str]]:
        data = self.problem.data
        curves = {number: curve for number, each in enumerate(data) if (curve := _curve_for(each)) is not None}
        predictor = Predictor([*data, *curves.values()], self.problem.family.command)
        light, warnings = predictor.light(self.member, full=True)
        models = predictor.split(predictor.seen(light, self.member))
        drawn = zip(curves.items(), models[len(data) :], strict=True)
        return models[: len(data)], {number: replace(curve, values=own) for (number, curve), own in drawn}, warnings

    @property
    def model(self) -> Array:
        """The full one at the best fit, for each datum."""
        return np.concatenate(self._full_model[0])

    @property
    def curves(self) -> dict[int, DataSet]:
        """The same between the data, for each set that can be drawn so."""
        return self._full_model[1]

    @cached_property
    def is_outlier(self) -> Mask:
        return self.problem.noise.trust(self.model, self.best.scatters) < 0.5

    @cached_property
    def errors(self) -> Array:
        """The quoted ones, or else the fitted scatter."""
        noise = self.problem.noise
        return np.where(noise.has_error, noise.errors, noise.sigmas(self.best.scatters))

    def reduced_chi2(self, *, with_outliers: bool = False) -> float | None:
        pulls = ((self.problem.noise.values - self.model) / self.errors)[with_outliers | ~self.is_outlier]
        freedom = len(pulls) - len(self.problem.parameters)
        return float((pulls**2).sum() / freedom) if freedom > 0 else None

    def warnings(self) -> list[str]:
        return [*self._full_model[2], *self._sampling_warnings(), *self._parameter_warnings(), *self._misfit_warnings()]

    def _sampling_warnings(self) -> list[str]:
        warnings, chain = [], self.convergence
        if not chain.is_reached:
            warnings.append(
                f"the chain has not converged: it is {chain.steps / chain.autocorrelation_time:.0f} autocorrelation "
                f"times long and R-hat is {chain.rhat:.3f}, where {ENOUGH_TIMES} and {LARGEST_RHAT} would do; the "
                "same command with more --steps goes on"
            )
        if self.departure is not None and not self.departure <= _LARGEST_DEPARTURE:
            warnings.append(
                f"across the samples, the quick model departs from the full one by {self.departure:.2g} in ln "
                "likelihood, so the intervals are rough; raise --resolution, or use --full"
            )
        if self.tally.failures:
            warnings.append(
                f"{self.tally.failures} of {self.tally.models} models failed, and count as impossible; "
                f"the first: {self.tally.first_failure}"
            )
        points = self.walkers[..., : len(self.best.point)]
        lowest, highest = points.min(axis=(0, 1)), points.max(axis=(0, 1))
        for rival in self.rivals:
            if (
                rival.merit > -3.0
                and (np.maximum(lowest - rival.point, rival.point - highest) > highest - lowest).any()
            ):
                values = ", ".join(f"{name} = {value:.4g}" for name, value in self.problem.values(rival.point).items())
                return [*warnings, f"a second solution fits about as well, and the chain has not visited it: {values}"]
        return warnings

    def _parameter_warnings(self) -> list[str]:
        warnings = []
        for parameter in self.problem.parameters:
            found = self.estimates[parameter.name]
            if found.unconstrained:
                warnings.append(f"{parameter.name} is unconstrained by the data: its interval is nearly its prior's")
            if found.on_bound:
                bound = parameter.low if found.on_bound == "lower" else parameter.high
                warnings.append(
                    f"{parameter.name} sits on its {found.on_bound} bound, {bound:g}, which shapes its interval"
                )
        return warnings

    def _misfit_warnings(self) -> list[str]:
        warnings, noise = [], self.problem.noise
        pulls = (noise.values - self.model) / noise.sigmas(self.best.scatters)
        squares = np.where(self.is_outlier, 0.0, ((noise.values - self.model) / self.errors) ** 2)
        if squares.max() > max(0.5 * squares.sum(), 25.0):
            warnings.append(
                f"one datum, {noise.values[squares.argmax()]:g} +- {self.errors[squares.argmax()]:g}, makes "
                f"{100 * squares.max() / squares.sum():.0f}% of the chi-square, but has less weight in the fit"
            )
        for group, scatter in zip(noise.groups, self.best.scatters, strict=True):
            if scatter > 2.0 and noise.has_error[group.rows].all():
                warnings.append(
                    f"{group.name}: the data scatter about the model by {scatter * group.usual_error:.2g} {group.unit} "
                    f"more than their errors, which is {scatter:.2g} times those; the errors are too small, or the "
                    "model does not fit"
                )
            if (share := self.is_outlier[group.rows].mean()) > 0.15:
                warnings.append(f"{group.name}: {100 * share:.0f}% of the data are set aside as outliers")
        for each, own in zip(self.problem.data, self.problem.predictor.split(np.clip(pulls, -3.0, 3.0)), strict=True):
            correlation = float(own[1:] @ own[:-1]) / max(float(own @ own), 1e-300)
            if correlation > max(0.3, 3.0 / np.sqrt(len(own))):
                warnings.append(
                    f"{each.file.name}, {each.name}: neighbouring residuals are correlated by {correlation:.2f}, so "
                    "the model misses something real, and the intervals are too narrow"
                )
        return warnings


def _curve_for(data: DataSet) -> DataSet | None:
    if data.is_time_series and not data.is_line:
        times = np.linspace(data.times[0], data.times[-1], 600)
        return replace(data.rows(np.zeros(len(times), dtype=int)), times=times)
    if data.name == SPECTRUM and not np.ptp(data.times) > 0:
        wavelengths = spectrum_grid(data.wavelengths.min(), data.wavelengths.max(), 80)
        return replace(data.rows(np.zeros(len(wavelengths), dtype=int)), wavelengths=wavelengths)
    return None
