"""A fit from its start or its checkpoint to its end."""

import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from flaredisk.errors import InputError
from flaredisk.fitting import folder as files
from flaredisk.fitting import sampling
from flaredisk.fitting.anchoring import Anchors, departure, tie
from flaredisk.fitting.console import Console, duration
from flaredisk.fitting.crew import Crew
from flaredisk.fitting.optimum import Optimum, refine, search
from flaredisk.fitting.outcome import Outcome
from flaredisk.fitting.sampling import Chain, Convergence

_CHECKED_SAMPLES = 8
_SAME_SOLUTION = 3.0  # in standard deviations


class Course:
    def __init__(self, crew: Crew, folder: Path, console: Console, *, force: bool) -> None:
        self._crew, self._problem, self._folder, self._console = crew, crew.problem, folder, console
        self._progress = files.begin_or_resume(folder, crew.problem, force=force)
        self._anchors = Anchors(crew, self._progress.anchors, self._save)
        self._saved, self._saving_time = time.monotonic(), 0.0

    def follow(self, walkers: int | None, most_steps: int) -> Outcome:
        progress, crew = self._progress, self._crew
        if progress.chain is None:
            progress.chain = self._begin(walkers)
            progress.tally = replace(crew.tally)
            self._save()
        else:
            if walkers not in (None, len(progress.chain.walkers[0])):
                raise InputError(f"the fit in {self._folder} has {len(progress.chain.walkers[0])} walkers; add --force")
            self._console.info(f"resuming at step {progress.chain.steps}")
            crew.tally = replace(progress.tally)
            crew.correct(progress.correction)
        convergence = self._sample(progress.chain, most_steps)
        return self._conclude(progress.chain, convergence)

    def _begin(self, walkers: int | None) -> Chain:
        progress, crew = self._progress, self._crew
        dimensions = len(self._problem.parameters) + len(self._problem.noise.groups)
        if walkers is not None and walkers < max(2 * dimensions, 8):
            raise InputError(f"--walkers must be {max(2 * dimensions, 8)} or more, for {dimensions} dimensions")
        generator = np.random.default_rng(self._problem.request.seed)
        self._console.info(f"searching for the best fit, in {crew.size} process{'es' if crew.size > 1 else ''}")
        best, *rivals = search(crew, generator)
        # Tying moves the best fit away from those that are the same solution.
        rivals = [rival for rival in rivals if best.sigmas_to(rival.point) > _SAME_SOLUTION]
        progress.optima = [best, *(replace(rival, merit=rival.merit - best.merit) for rival in rivals)]
        if not self._problem.is_full:
            self._console.info(f"tying the quick model to the full one, near {self._described(best)}")
            best, progress.correction = tie(crew, self._anchors, best)
            progress.optima[0] = best
        self._console.info(f"sampling, from {self._described(best)}")
        return sampling.start_chain(crew, best, walkers or sampling.usual_walkers(dimensions, crew.size), generator)

    def _described(self, optimum: Optimum) -> str:
        return ", ".join(f"{name} = {value:.5g}" for name, value in self._problem.values(optimum.point).items())

    def _sample(self, chain: Chain, most_steps: int) -> Convergence:
        steps = sampling.extend(self._crew, chain)
        started, first = time.monotonic(), chain.steps
        judged = sampling.judge(chain) if chain.steps >= sampling.CHECK_INTERVAL else None
        with _deferred_interrupts() as interrupts:
            while chain.steps < most_steps:
                if chain.steps % sampling.CHECK_INTERVAL == 0 and judged and judged.is_reached:
                    break
                next(steps)
                self._progress.tally = replace(self._crew.tally)
                if chain.steps % sampling.CHECK_INTERVAL == 0:
                    judged = sampling.judge(chain)
                self._show(chain.steps, judged, most_steps, (time.monotonic() - started) / (chain.steps - first))
                if interrupts or time.monotonic() > self._saved + max(2.0, 30.0 * self._saving_time):
                    self._save()
                if interrupts:
                    raise KeyboardInterrupt
        self._save()
        return sampling.judge(chain)

    def _show(self, steps: int, judged: Convergence | None, most_steps: int, pace: float) -> None:
        line = f"step {steps}"
        if judged:
            needed = min(max(sampling.ENOUGH_TIMES * judged.autocorrelation_time, steps + 1), most_steps)
            line += f" of about {needed:.0f}: autocorrelation time {judged.autocorrelation_time:.0f}"
            line += f", {100 * judged.acceptance:.0f}% accepted, {duration((needed - steps) * pace)} left"
        self._console.status(
            line + (f", {self._crew.tally.failures} models failed" if self._crew.tally.failures else "")
        )

    def _conclude(self, chain: Chain, convergence: Convergence) -> Outcome:
        problem, progress = self._problem, self._progress
        walkers = np.array(chain.walkers[convergence.burn_in :])
        samples = walkers.reshape(-1, walkers.shape[-1])
        highest = samples[np.argmax(chain.log_posteriors[convergence.burn_in :])][: len(problem.parameters)]
        best = max(progress.optima[0], *self._crew.map(refine, [highest]), key=lambda optimum: optimum.merit)
        gap = None
        if not problem.is_full:
            self._console.info("checking samples with the full model")
            gap = departure(problem, self._anchors, walkers[-1, :_CHECKED_SAMPLES])
        self._save()
        return Outcome(problem, best, progress.optima[1:], walkers, convergence, gap, progress.tally, progress.seconds)

    def _save(self) -> None:
        started = time.monotonic()
        self._progress.seconds += started - self._saved
        files.save(self._folder, self._problem, self._progress)
        self._saved = time.monotonic()
        self._saving_time = self._saved - started


@contextmanager
def _deferred_interrupts() -> Iterator[list[int]]:
    """Notes the first signal, so that the step in hand is finished. A second one interrupts it."""
    caught: list[int] = []

    def note(number: int, _frame: object) -> None:
        if caught:
            raise KeyboardInterrupt
        caught.append(number)

    earlier = {number: signal.signal(number, note) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield caught
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
