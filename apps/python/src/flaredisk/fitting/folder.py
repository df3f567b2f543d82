"""The folder of a fit, and the checkpoint in it, which is also the chain."""

import fcntl
import hashlib
import io
import json
import os
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

import numpy as np

from flaredisk.errors import InputError, RunError
from flaredisk.fitting.optimum import Optimum
from flaredisk.fitting.problem import Correction, Problem, Tally
from flaredisk.fitting.sampling import Chain
from flaredisk.quantity import Array

FORMAT_VERSION = 1
CHAIN = "chain.npz"
REPORTS = ("best.toml", "fit.json", "residuals.csv", "samples.csv", "fit.png", "corner.png")


@dataclass
class Progress:
    """All that a fit has done. Once it has a chain, it has the rest."""

    fingerprint: str
    seconds: float = 0.0
    tally: Tally = field(default_factory=Tally)
    anchors: dict[bytes, Array] = field(default_factory=dict)
    optima: list[Optimum] = field(default_factory=list)  # the best, and then its rivals
    correction: Correction | None = None
    chain: Chain | None = None


def fingerprint(problem: Problem) -> str:
    """Of all that decides a fit's course, but the number of walkers."""
    request, member = problem.request, problem.family.member({})
    choices = (problem.family.command, problem.is_full, request.resolution, request.seed, problem.parameters)
    digest = hashlib.sha256(repr((choices, member.model.toml(), member.epoch, member.observer)).encode())
    for each in problem.data:
        digest.update(repr((each.kind, each.name, each.has_dates)).encode())
        digest.update(np.array([each.times, each.wavelengths, each.values, each.errors]).tobytes())
    return digest.hexdigest()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(folder, os.O_RDONLY)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from error
    try:
        # Some clusters have no locks.
        with suppress(OSError):
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"another flaredisk is writing to {folder}") from None
        yield
    finally:
        os.close(descriptor)


def replace_file(file: Path, content: bytes) -> None:
    """The name holds either the old file or the whole new one."""
    partial = file.with_name(f"{file.name}.partial")
    try:
        with partial.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(file)
    except OSError as error:
        partial.unlink(missing_ok=True)
        raise RunError(f"cannot write {file}: {error.strerror}") from error


def begin_or_resume(folder: Path, problem: Problem, *, force: bool) -> Progress:
    own = fingerprint(problem)
    present = [folder / name for name in (CHAIN, *REPORTS) if (folder / name).exists()]
    inputs = {file.resolve() for file in (*problem.request.data, Path(problem.request.model))}
    if clashes := [file for file in present if file.resolve() in inputs]:
        raise InputError(f"the fit would replace {clashes[0]}, which it reads; choose another -o")
    if present and not force:
        progress = _load(folder / CHAIN) if (folder / CHAIN).exists() else None
        if progress is None or progress.fingerprint != own:
            raise InputError(f"{folder} holds another fit; choose another -o, or replace it with --force")
        return progress
    for file in present:
        file.unlink()
    return Progress(own)


def save(folder: Path, problem: Problem, progress: Progress) -> None:
    state = {"fingerprint": progress.fingerprint, "seconds": progress.seconds, "tally": asdict(progress.tally)}
    arrays = {
        "format_version": np.array(FORMAT_VERSION),
        "names": np.array([each.name for each in problem.parameters]),
        "anchor_points": np.array([np.frombuffer(point) for point in progress.anchors]),
        "anchors": np.array(list(progress.anchors.values())),
    }
    if chain := progress.chain:
        # An interrupt may fall between the lists' additions.
        walkers = np.array(chain.walkers[: len(chain.log_posteriors)])
        values = [each.value(walkers[..., number]) for number, each in enumerate(problem.parameters)]
        arrays |= {"chain": np.stack(values, axis=-1), "log_posterior": np.array(chain.log_posteriors)}
        arrays |= {"walkers": walkers}
        state["random_state"] = [np.asarray(part).tolist() for part in chain.random_state]
        for name in ("point", "scatters", "merit", "covariance"):
            arrays[f"optima_{name}"] = np.array([getattr(optimum, name) for optimum in progress.optima])
        if progress.correction:
            arrays |= {f"correction_{name}": values for name, values in vars(progress.correction).items()}
    content = io.BytesIO()
    np.savez(content, state=json.dumps(state), **arrays)  # type: ignore[arg-type]
    replace_file(folder / CHAIN, content.getvalue())


def _load(file: Path) -> Progress:
    try:
        with file.open("rb") as stream, np.load(stream) as stored:
            arrays = dict(stored)
        if arrays["format_version"] > FORMAT_VERSION:
            raise InputError(f"{file} has format version {arrays['format_version']}; use a newer flaredisk")
        state = json.loads(str(arrays["state"]))
        progress = Progress(state["fingerprint"], state["seconds"], Tally(**state["tally"]))
        progress.anchors = dict(
            zip((each.tobytes() for each in arrays["anchor_points"]), arrays["anchors"], strict=True)
        )
        if "walkers" in arrays:
            progress.chain = Chain(list(arrays["walkers"]), list(arrays["log_posterior"]), tuple(state["random_state"]))
            columns = [arrays[f"optima_{name}"] for name in ("point", "scatters", "merit", "covariance")]
            progress.optima = [Optimum(*row) for row in zip(*columns, strict=True)]
        if "correction_offset" in arrays:
            progress.correction = Correction(*(arrays[f"correction_{name}"] for name in ("centre", "offset", "slope")))
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(f"{file} is damaged ({error}); begin again with --force") from error
    return progress
