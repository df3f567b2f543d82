"""Compares the files that `flaredisk bench --json` writes."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure

from flaredisk import labels
from flaredisk.errors import ResultError


@dataclass(frozen=True)
class _Benchmark:
    label: str
    million_updates: dict[str, float]  # a second, by kernel
    percent_of_triad: dict[str, float]


def _read(file: Path) -> _Benchmark:
    try:
        report = json.loads(file.read_bytes())
        kernels = report["kernels"]
        threads = f"{report['threads']} thread{'' if report['threads'] == 1 else 's'}"
        triad = f"triad {report['triad_bytes_per_second'] / 1e9:.3g} GB/s"
        grid = f"{report['n_r']} × {report['n_theta']} cells"
        return _Benchmark(
            f"{file.stem}: {report['backend']}, {threads}, {report['hardware']}, {grid}, {triad}",
            {kernel["name"]: kernel["cell_updates_per_second"] / 1e6 for kernel in kernels},
            {kernel["name"]: 100.0 * kernel["fraction_of_triad"] for kernel in kernels},
        )
    except OSError as error:
        raise ResultError(f"cannot read {file}: {error.strerror}") from error
    except KeyError as error:
        raise ResultError(f"{file} is not the output of `flaredisk bench --json`: it lacks {error}") from error
    except (TypeError, ValueError) as error:
        raise ResultError(f"{file} is not the output of `flaredisk bench --json`: {error}") from error


def compare_benchmarks(files: Sequence[str | os.PathLike[str]]) -> Figure:
    """Each kernel's speed and bandwidth, with one bar for each file that timed it."""
    benchmarks = [_read(Path(file)) for file in files]
    kernels = list(dict.fromkeys(name for benchmark in benchmarks for name in benchmark.million_updates))
    if not kernels:
        raise ResultError("these files time no kernel")
    height = 1.2 + 0.25 * len(benchmarks) + len(kernels) * (0.15 + 0.2 * len(benchmarks))
    figure = Figure(figsize=(12.0, height), layout="constrained")
    speed, bandwidth = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))
    thickness = 0.8 / len(benchmarks)
    for index, benchmark in enumerate(benchmarks):
        rows = [kernels.index(name) - 0.4 + (index + 0.5) * thickness for name in benchmark.million_updates]
        for axes, values in ((speed, benchmark.million_updates), (bandwidth, benchmark.percent_of_triad)):
            bars = axes.barh(rows, list(values.values()), thickness, color=f"C{index}")
            numbers = [f"{value:.3g}" if value < 100 else f"{value:.0f}" for value in values.values()]
            axes.bar_label(bars, numbers, padding=2, fontsize="small")
    speed.set(xscale="log", xlabel="Million cell updates a second")
    speed.set_yticks(range(len(kernels)), [labels.verbatim(name) for name in kernels])
    speed.set_ylim(len(kernels) - 0.5, -0.5)
    bandwidth.set_xlabel("Bandwidth, in % of the triad's")
    for axes in (speed, bandwidth):
        axes.margins(x=0.12)
    names = [labels.verbatim(benchmark.label) for benchmark in benchmarks]
    figure.legend(speed.containers, names, loc="outside upper center", frameon=False)
    return figure
