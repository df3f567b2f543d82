"""Scales and ticks that the curves share."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter, ScalarFormatter

from flaredisk import labels
from flaredisk.quantity import Array


def set_radius_axis(axes: Axes, outer: float) -> None:
    axes.set(xscale="log", xlim=(1.0, outer), xlabel=labels.RADIUS)
    if outer < 1e4:
        multiples = (1, 2, 5) if outer < 150 else (1,)
        axes.xaxis.set_major_locator(LogLocator(subs=multiples) if outer > 5 else MaxNLocator(7, steps=[1, 2, 5]))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())


def set_value_scale(axes: Axes, values: Array, *, log_beyond: float, decades: int = 16) -> None:
    """Logarithmic if the positive values span more than the factor `log_beyond`."""
    positive = values[np.isfinite(values) & (values > 0)]
    if positive.size and positive.max() > log_beyond * positive.min():
        axes.set_yscale("log", nonpositive="mask")
        lowest = positive.max() / 10.0**decades
        if positive.min() < lowest:
            axes.set_ylim(lowest, 3.0 * positive.max())
    elif positive.size and np.ptp(positive) < 1e-3 * positive.max() and not np.any(values <= 0):
        axes.set_ylim(0.0, 1.5 * positive.max())  # a constant, whose round-off is of no interest


def tame_spikes(axes: Axes, values: Array) -> None:
    """Logarithmic on both sides of zero, if peaks would flatten the rest of the curves."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if sizes.size and sizes.max() > 30.0 * (usual := np.percentile(sizes, 75)):
        axes.set_yscale("symlog", linthresh=10.0 ** np.floor(np.log10(max(usual, 1e-4 * sizes.max()))))
        axes.autoscale(axis="y")


def finish_curves(axes: Axes, label: str) -> None:
    axes.set_ylabel(label)
    axes.minorticks_on()
    axes.tick_params(which="both", direction="in", top=True, right=True)
    axes.tick_params(pad=5)
    axes.grid(alpha=0.2)
    if isinstance(axes.yaxis.get_major_formatter(), ScalarFormatter):
        axes.ticklabel_format(axis="y", scilimits=(-3, 6), useOffset=False, useMathText=True)
