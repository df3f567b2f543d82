"""A run against time: its history, and Σ(R, t). Each is drawn on a given Axes."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm

from flaredisk import labels, scales
from flaredisk.errors import ResultError
from flaredisk.result import Result

# For each panel of the history: its label, its unit in SI, and its columns with their names in the legend.
HISTORY_PANELS = {
    "disk_mass": (r"Disk mass [$M_\odot$]", labels.SOLAR_MASS, {"disk_mass": ""}),
    "mass_flux": (
        f"Outward mass flux [{labels.MASS_RATE}]",
        labels.SOLAR_MASSES_A_YEAR,
        {"inner_mass_flux": "At the equator", "outer_mass_flux": "At the outer edge"},
    ),
    "temperature": ("Peak midplane temperature [K]", 1.0, {"max_midplane_temperature": ""}),
    "tau": (r"Peak midplane $\tau_\mathrm{ray}$", 1.0, {"max_midplane_tau": ""}),
    "angular_momentum": ("Angular momentum [kg m$^2$/s]", 1.0, {"disk_angular_momentum": ""}),
    "budgets": (
        "Relative budget error",
        1.0,
        {"mass_budget_error": "Mass", "angular_momentum_budget_error": "Angular momentum"},
    ),
}


def has_history(result: Result) -> bool:
    return len(result.history.get("time", ())) > 1


def draw_history(axes: Axes, result: Result, panel: str) -> None:
    """Draws one of HISTORY_PANELS against time."""
    if not has_history(result):
        raise ResultError(f"{result.path.parent} has no history; only `flaredisk run` writes one")
    label, scale, columns = HISTORY_PANELS[panel]
    if missing := [name for name in columns if name not in result.history]:
        raise ResultError(f"the history in {result.path.parent} has no column {missing[0]}")
    time = result.history["time"].values
    seconds, unit = labels.time_unit(time[-1])
    series = np.array([result.history[name].values / scale for name in columns])
    for values, words in zip(series, columns.values(), strict=True):
        axes.plot(time / seconds, values, label=words)
    if panel == "temperature":
        scales.set_value_scale(axes, series, log_beyond=np.inf)
    elif panel == "mass_flux":
        scales.tame_spikes(axes, series)
    axes.set(xlim=(time[0] / seconds, time[-1] / seconds), xlabel=f"Time [{unit}]")
    scales.finish_curves(axes, label)
    if len(columns) > 1:
        axes.legend(fontsize="small")


def require_snapshots(result: Result) -> None:
    if len(result.snapshots) < 2:
        raise ResultError(f"{result.path.parent} has fewer than two snapshots; only `flaredisk run` writes them")


def draw_spacetime(axes: Axes, result: Result, *, r_max: float | None = None) -> None:
    """Draws Σ(R, t) from the folder's snapshots."""
    require_snapshots(result)
    rows = [(snapshot.time, snapshot["surface_density"].values) for snapshot in result.snapshots]
    time = np.array([time for time, _ in rows])
    sigma = np.array([values for _, values in rows])
    seconds, unit = labels.time_unit(time[-1])
    time_edges = np.concatenate([time[:1], 0.5 * (time[1:] + time[:-1]), time[-1:]]) / seconds
    r_edges = result["r_edges"].values / result.equatorial_radius
    outer = min(r_max or np.inf, r_edges[-1])
    shown = sigma[:, r_edges[:-1] < outer]
    peak = np.nanmax(shown)
    norm = LogNorm(max(np.nanmin(shown), 1e-5 * peak), peak)
    mesh = axes.pcolormesh(
        r_edges, time_edges, np.maximum(sigma, 1e-6 * peak), norm=norm, cmap="magma", rasterized=True
    )
    axes.figure.colorbar(mesh, ax=axes, label=labels.label("surface_density", result["surface_density"].units))
    scales.set_radius_axis(axes, outer)
    axes.set_ylabel(f"Time [{unit}]")
