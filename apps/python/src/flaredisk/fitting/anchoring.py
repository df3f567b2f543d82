"""Ties the quick model to the full one, around the best fit."""

from collections.abc import Callable, Sequence

import numpy as np

from flaredisk.errors import RunError
from flaredisk.fitting.crew import Crew
from flaredisk.fitting.optimum import Optimum, refine
from flaredisk.fitting.problem import Correction, ModelFailedError, Problem
from flaredisk.quantity import Array

_MOST_ROUNDS = 5


def _difference(problem: Problem, point: Array) -> Array:
    """NaN if either fails."""
    try:
        return problem.light(point, full=True) - problem.light(point, full=False)
    except ModelFailedError:
        return np.full(len(problem.noise.values), np.nan)


class Anchors:
    """The full model's light less the quick one's, at each point where it has been found. A resumed fit has them."""

    def __init__(self, crew: Crew, known: dict[bytes, Array], save: Callable[[], None]) -> None:
        self._crew, self._known, self._save = crew, known, save

    def at(self, points: Sequence[Array]) -> Array:
        wanted = [point for point in points if point.tobytes() not in self._known]
        for first in range(0, len(wanted), self._crew.size):
            batch = wanted[first : first + self._crew.size]
            self._known.update(
                zip((point.tobytes() for point in batch), self._crew.map(_difference, batch), strict=True)
            )
            self._save()
        return np.array([self._known[point.tobytes()] for point in points])


def tie(crew: Crew, anchors: Anchors, best: Optimum) -> tuple[Optimum, Correction]:
    """Corrects the quick model at the best fit and fits again, until that stays put. Then it adds the slopes."""
    for _ in range(_MOST_ROUNDS):
        centre = best.point
        (offset,) = anchors.at([centre])
        if np.isnan(offset).any():
            raise RunError(f"the full model fails at the best fit: {crew.tally.first_failure}")
        crew.correct(Correction(centre, offset))
        (best,) = crew.map(refine, [centre])
        if best.sigmas_to(centre) < 1.0:
            break
    shining = crew.problem.shining
    variances, directions = np.linalg.eigh(best.covariance[np.ix_(shining, shining)])
    steps = np.zeros((len(variances), len(centre)))
    steps[:, shining] = (directions * np.sqrt(variances)).T
    points = [centre, *np.clip(centre + 1.5 * np.concatenate([steps, -steps]), 0.0, 1.0)]
    correction = regress(np.array(points), anchors.at(points), shining)
    crew.correct(correction)
    return crew.map(refine, [best.point])[0], correction


def regress(points: Array, differences: Array, shining: Array) -> Correction:
    is_sound = ~np.isnan(differences).any(axis=1)
    points, differences = points[is_sound], differences[is_sound]
    centre, offset = points.mean(axis=0), differences.mean(axis=0)
    return Correction(centre, offset, np.linalg.lstsq((points - centre) * shining, differences - offset, rcond=1e-9)[0])


def departure(problem: Problem, anchors: Anchors, walkers: Array) -> float:
    """The standard deviation, over these samples, of the full model's ln likelihood less the one that was sampled."""
    points, stretched = np.split(walkers, [len(problem.parameters)], axis=1)
    gaps = []
    for point, scatters, difference in zip(points, np.sinh(stretched), anchors.at(list(points)), strict=True):
        full = problem.predictor.seen(problem.light(point, full=False) + difference, problem.member(point))
        gaps.append(problem.merit(point, full, scatters) - problem.merit(point, problem.model(point), scatters))
    return float(np.std(gaps, ddof=1))
