"""The files of a finished fit, and its table."""

import csv
import io
import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from flaredisk.fitting import pictures
from flaredisk.fitting.data import UNITS
from flaredisk.fitting.folder import FORMAT_VERSION, replace_file
from flaredisk.fitting.outcome import Outcome
from flaredisk.model import Model


def write_reports(folder: Path, outcome: Outcome, warnings: list[str]) -> None:
    replace_file(folder / "best.toml", _best_model(outcome).encode())
    replace_file(folder / "residuals.csv", _residuals(outcome))
    replace_file(folder / "samples.csv", _samples(outcome))
    replace_file(folder / "fit.json", (json.dumps(_summary(outcome, warnings), indent=2) + "\n").encode())
    replace_file(folder / "fit.png", _png(pictures.data_and_model(outcome)))
    replace_file(folder / "corner.png", _png(pictures.corner_plot(outcome)))


def table(outcome: Outcome) -> str:
    lines = []
    for parameter in outcome.problem.parameters:
        found = outcome.estimates[parameter.name]
        above, below = found.high - found.median, found.median - found.low
        digits = max(math.ceil(math.log10(abs(found.median) / max(min(above, below), 1e-300) + 1.0)) + 1, 2)
        remark = "unconstrained" if found.unconstrained else f"on its {found.on_bound} bound" if found.on_bound else ""
        interval = (
            f"{found.median:.{min(digits, 10)}g} +{above:.2g} -{below:.2g} {outcome.problem.family.unit(parameter)}"
        )
        lines.append(f"{parameter.name:30} {interval:42} {remark}".rstrip())
    chi2, chain = outcome.reduced_chi2(), outcome.convergence
    misfit = "none" if chi2 is None else f"{chi2:.3g}, without {int(outcome.is_outlier.sum())} outliers"
    lines.append(f"{'reduced_chi2':30} {misfit}")
    lines.append(
        f"{'converged':30} {'yes' if chain.is_reached else 'NO'}: {chain.steps} steps, autocorrelation time "
        f"{chain.autocorrelation_time:.0f}, R-hat {chain.rhat:.3f}"
    )
    return "\n".join(lines)


def _best_model(outcome: Outcome) -> str:
    member, command = outcome.member, outcome.problem.family.command
    observer = member.observer
    model = Model(
        member.model, {"observe.inclinations": observer["inclination"], "observe.distance": observer["distance"]}
    )
    notes = [
        f"The best fit to {', '.join(file.name for file in outcome.problem.request.data)}, for `flaredisk {command}`"
    ]
    if member.epoch is not None:
        notes.append(f"Time zero is MJD {member.epoch!r}")
    if others := [
        f"{name} = {value:.6g}" for name, value in observer.items() if value and name not in ("inclination", "distance")
    ]:
        notes.append(f"The program's light leaves out {', '.join(others)}")
    return "".join(f"# {' '.join(note.split())}\n" for note in notes) + "\n" + model.native.resolved(command)


def _summary(outcome: Outcome, warnings: list[str]) -> dict[str, Any]:
    problem, chain = outcome.problem, outcome.convergence
    best = problem.values(outcome.best.point)
    parameters = {
        each.name: asdict(outcome.estimates[each.name])
        | {"best": best[each.name], "unit": problem.family.unit(each), "bounds": [each.low, each.high]}
        | {"prior": "gaussian" if each.gaussian else "log" if each.is_log_uniform else "uniform"}
        | ({"gaussian": each.gaussian} if each.gaussian else {})
        for each in problem.parameters
    }
    residuals = problem.noise.values - outcome.model
    scatters = np.median(outcome.samples[:, len(parameters) :], axis=0)
    data = [
        {"name": group.name, "points": int(group.rows.sum()), "outliers": int(outcome.is_outlier[group.rows].sum())}
        | {"median_pull": float(np.median(np.abs(residuals / outcome.errors)[group.rows]))}
        | {"extra_scatter": scatter, "unit": group.unit}
        for group, scatter in zip(problem.noise.groups, scatters, strict=True)
    ]
    steps, walkers = outcome.walkers.shape[:2]
    departure = outcome.departure
    return {
        "format_version": FORMAT_VERSION,
        "command": problem.family.command,
        "converged": chain.is_reached,
        "parameters": parameters,
        "reduced_chi2": outcome.reduced_chi2(),
        "reduced_chi2_with_outliers": outcome.reduced_chi2(with_outliers=True),
        "outliers": int(outcome.is_outlier.sum()),
        "data": data,
        "epoch": outcome.member.epoch,
        "chain": asdict(chain)
        | {"walkers": walkers, "independent_samples": round(steps * walkers / chain.autocorrelation_time)},
        "departure_from_full_model": departure if departure is not None and math.isfinite(departure) else None,
        "models": outcome.tally.models,
        "failed_models": outcome.tally.failures,
        "seed": problem.request.seed,
        "wall_seconds": outcome.seconds,
        "warnings": warnings,
    }


def _residuals(outcome: Outcome) -> bytes:
    problem = outcome.problem
    columns = [problem.noise.values, outcome.errors, outcome.model, outcome.is_outlier.astype(int)]
    rows = []
    for each, *own in zip(problem.data, *map(problem.predictor.split, columns), strict=True):
        dates = each.times if each.has_dates else np.full(len(each), np.nan)
        seconds = outcome.member.seconds(each.times, each.has_dates) if problem.family.command == "run" else 0 * dates
        numbers = np.column_stack([seconds, dates, 1e6 * problem.predictor.wavelengths(each), *own])
        rows += [[each.file.name, each.kind, each.name, UNITS[each.kind], *row] for row in numbers]
    places = ["time [s]", "MJD", "wavelength [um]"]
    return _csv(["file", "kind", "name", "unit", *places, "value", "error", "model", "is_outlier"], rows)


def _samples(outcome: Outcome) -> bytes:
    """Thinned to about two in an autocorrelation time."""
    problem = outcome.problem
    units = [problem.family.unit(each).replace("MJD", "d") for each in problem.parameters]
    heads = [
        f"{each.name} [{unit}]" if unit else each.name for each, unit in zip(problem.parameters, units, strict=True)
    ]
    by_step = outcome.samples.reshape(outcome.walkers.shape)[:: math.ceil(outcome.convergence.autocorrelation_time / 2)]
    return _csv(heads, by_step[..., : len(heads)].reshape(-1, len(heads)))


def _csv(header: Sequence[str], rows: Iterable[Any]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    for row in rows:
        writer.writerow(cell if isinstance(cell, str) else "" if math.isnan(cell) else f"{cell:.12g}" for cell in row)
    return text.getvalue().encode()


def _png(figure: Figure) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format="png", dpi=110)
    return content.getvalue()
