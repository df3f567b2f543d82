"""The processes that share a fit's models: those of this machine, or the ranks of MPI. The leader works too."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from flaredisk.errors import InputError, RunError
from flaredisk.fitting.problem import Correction, Problem, Tally
from flaredisk.fitting.request import Request

Item = TypeVar("Item")
Answer = TypeVar("Answer")
# Open MPI's mpirun, any launcher that speaks PMIx, and MPICH's or Slurm's PMI.
_MPI_MARKS = ("OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK")


def mpi_world() -> Any:
    """None unless a launcher of MPI started this process."""
    if not any(mark in os.environ for mark in _MPI_MARKS):
        return None
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise InputError(f"under mpirun, flaredisk-fit needs mpi4py: pip install mpi4py ({error})") from error
    return MPI.COMM_WORLD


class _RankLink:
    def __init__(self, world: Any, rank: int) -> None:
        self._world, self._rank = world, rank

    def send(self, message: Any) -> None:
        self._world.send(message, dest=self._rank)

    def recv(self) -> Any:
        return self._world.recv(source=self._rank)


Link = Connection | _RankLink


def _answer(problem: Problem, work: Callable[[Problem, Any], Any], items: Sequence[Any]) -> list[tuple[Any, Tally]]:
    answers = []
    for item in items:
        problem.tally = Tally()
        answers.append((work(problem, item), problem.tally))
    return answers


def _serve(link: Link) -> None:
    """Until the leader sends None, or is gone. It is the leader that answers an interrupt."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    problem = None
    with suppress(EOFError, ConnectionError):
        while (message := link.recv()) is not None:
            try:
                if isinstance(message, Request):
                    problem = Problem(message)
                    link.send([])
                elif problem is not None:
                    link.send(_answer(problem, *message))
            except Exception as error:  # the leader would wait for ever
                link.send(error)


def serve_leader(world: Any) -> None:
    _serve(_RankLink(world, 0))


def _correct(problem: Problem, correction: Correction | None) -> None:
    problem.correction = correction


class Crew:
    def __init__(self, problem: Problem, links: Sequence[Link]) -> None:
        self.problem, self._links = problem, links
        self.size = len(links) + 1
        self.tally = Tally()
        for link in links:
            link.send(problem.request)
        self._gather(links)

    def map(self, work: Callable[[Problem, Item], Answer], items: Sequence[Item]) -> list[Answer]:
        """The answers do not depend on the crew's size."""
        links = self._links[: max(len(items) - 1, 0)]
        step = len(links) + 1
        for place, link in enumerate(links, start=1):
            with suppress(ConnectionError):  # gathering reports it
                link.send((work, items[place::step]))
        shares = [_answer(self.problem, work, items[::step]), *self._gather(links)]
        answers = [shares[number % step][number // step] for number in range(len(items))]
        for _, tally in answers:
            self.tally.add(tally)
        return [answer for answer, _ in answers]

    def correct(self, correction: Correction | None) -> None:
        self.map(_correct, [correction] * self.size)

    @staticmethod
    def _gather(links: Sequence[Link]) -> list[Any]:
        try:
            replies = [link.recv() for link in links]
        except (EOFError, ConnectionError):
            raise RunError("a worker was killed, perhaps for its memory; the same command goes on from here") from None
        for reply in replies:
            if isinstance(reply, Exception):
                raise reply
        return replies


@contextmanager
def rank_links(world: Any) -> Iterator[Sequence[Link]]:
    links = [_RankLink(world, rank) for rank in range(1, world.size)]
    try:
        yield links
    finally:
        for link in links:
            link.send(None)


@contextmanager
def process_links(count: int) -> Iterator[Sequence[Link]]:
    context = multiprocessing.get_context("spawn")
    pipes = [context.Pipe() for _ in range(count)]
    workers = [context.Process(target=_serve, args=(far,), daemon=True) for _, far in pipes]
    try:
        for worker, (_, far) in zip(workers, pipes, strict=True):
            worker.start()
            far.close()
        yield [near for near, _ in pipes]
    finally:
        for worker in workers:
            if worker.is_alive():
                worker.kill()
                worker.join()
        for near, _ in pipes:
            near.close()
