"""The chain, by emcee."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import emcee
import numpy as np

from flaredisk.errors import RunError
from flaredisk.fitting.crew import Crew
from flaredisk.fitting.optimum import Optimum
from flaredisk.fitting.problem import Problem
from flaredisk.quantity import Array

# emcee's rule: the autocorrelation time can be trusted in a chain of so many times its length.
ENOUGH_TIMES = 50
LARGEST_RHAT = 1.05
CHECK_INTERVAL = 100


@dataclass
class Chain:
    walkers: list[Array]  # at the start, and after each step
    log_posteriors: list[Array]
    random_state: Any

    @property
    def steps(self) -> int:
        return len(self.walkers) - 1


@dataclass(frozen=True)
class Convergence:
    steps: int
    burn_in: int
    autocorrelation_time: float  # the longest
    rhat: float  # the largest, between the halves of each walker's chain
    acceptance: float

    @property
    def is_reached(self) -> bool:
        return self.steps >= ENOUGH_TIMES * self.autocorrelation_time and self.rhat <= LARGEST_RHAT


def usual_walkers(dimensions: int, processes: int) -> int:
    """Half of them move at once."""
    return 2 * max(8, math.ceil(1.5 * dimensions), processes)


def start_chain(crew: Crew, best: Optimum, count: int, generator: np.random.Generator) -> Chain:
    """Walkers from Laplace's approximation. Those that it puts far down the posterior are drawn again, nearer."""
    problem = crew.problem
    centre = np.concatenate([best.point, np.arcsinh(best.scatters)])
    least = crew.map(Problem.log_posterior, [centre])[0] - 3.0 * len(centre) - 5.0
    scatter_widths = [1.0 / math.sqrt(group.rows.sum() + 10.0) for group in problem.noise.groups]
    walkers, log_posteriors = np.zeros((count, len(centre))), np.full(count, -np.inf)
    for attempt in range(40):
        if not (wanted := np.flatnonzero(log_posteriors < least)).size:
            return Chain([walkers], [log_posteriors], np.random.RandomState(generator.integers(2**32)).get_state())
        points = generator.multivariate_normal(np.zeros(len(best.point)), best.covariance, len(wanted), method="eigh")
        offsets = np.hstack([points, generator.normal(0.0, scatter_widths, (len(wanted), len(scatter_widths)))])
        drawn = np.abs(centre + 0.8**attempt * offsets)
        drawn[:, : len(best.point)] = 1.0 - np.abs(1.0 - drawn[:, : len(best.point)])
        walkers[wanted], log_posteriors[wanted] = drawn, crew.map(Problem.log_posterior, list(drawn))
    raise RunError(f"the models around the best fit fail: {crew.tally.first_failure}")


def extend(crew: Crew, chain: Chain) -> Iterator[None]:
    """Adds a step for each item that is taken."""
    count, dimensions = chain.walkers[0].shape
    # Differential evolution, with shorter steps as well for a curved valley.
    shorter = 0.3 * 2.38 / math.sqrt(2 * dimensions)
    moves = [(emcee.moves.DEMove(0.2), 0.6), (emcee.moves.DEMove(0.4, shorter), 0.4)]
    sampler = emcee.EnsembleSampler(
        count, dimensions, lambda half: crew.map(Problem.log_posterior, list(half)), moves=moves, vectorize=True
    )
    state = emcee.State(chain.walkers[-1], chain.log_posteriors[-1], random_state=chain.random_state, copy=True)
    for step in sampler.sample(state, iterations=None, store=False, skip_initial_state_check=True):
        chain.walkers.append(step.coords.copy())
        chain.log_posteriors.append(step.log_prob.copy())
        chain.random_state = step.random_state
        yield


def judge(chain: Chain) -> Convergence:
    walkers = np.array(chain.walkers)
    with np.errstate(all="ignore"):
        times = emcee.autocorr.integrated_time(walkers[len(walkers) // 10 :], tol=0)
        # A walker that has never moved gives NaN.
        time = float(np.nan_to_num(times, nan=len(walkers)).max())
        burn_in = min(math.ceil(5 * time), len(walkers) // 2)
        half = (len(walkers) - burn_in) // 2
        halves = np.concatenate([walkers[-2 * half : -half], walkers[-half:]], axis=1)
        # Gelman and Rubin's ratio of the pooled spread to that within a half.
        rhat = np.sqrt(1.0 + halves.mean(axis=0).var(axis=0, ddof=1) / halves.var(axis=0).mean(axis=0))
    acceptance = float(np.diff(walkers[:, :, 0], axis=0).astype(bool).mean())
    return Convergence(chain.steps, burn_in, max(time, 1.0), float(np.nan_to_num(rhat, nan=99.0).max()), acceptance)
