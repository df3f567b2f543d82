"""Radial profiles and time series, each drawn on a given Axes."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.ticker import FuncFormatter, LogFormatter

from flaredisk import labels
from flaredisk.errors import ResultError
from flaredisk.quantity import Array, Quantity
from flaredisk.result import Result

_SOLAR_MASSES_A_YEAR = labels.SOLAR_MASS / labels.YEAR

Panel = Callable[[Axes, Result], None]


def _radius(result: Result) -> Array:
    return result.r.values / result.equatorial_radius


def _along_radius(result: Result, name: str) -> Quantity:
    """A profile, or else a field's midplane; the 1D model stores the latter as a profile."""
    for stored in (name, f"midplane_{name}", f"mean_{name}"):
        if stored in result.profiles and name not in result.fields:
            return result.profiles[stored]
    return result.midplane(name)


def _set_radius_axis(axes: Axes, outer: float) -> None:
    axes.set(xscale="log", xlim=(1.0, outer), xlabel=labels.RADIUS)
    if outer < 1e4:
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_formatter(LogFormatter(minor_thresholds=(1.7, 0.7)))


def _finish_profile(axes: Axes, result: Result, label: str) -> None:
    _set_radius_axis(axes, float(_radius(result)[-1]))
    axes.set_ylabel(label)
    axes.grid(alpha=0.25)


def _set_value_scale(axes: Axes, values: Array, *, log_beyond: float, decades: int = 16) -> None:
    """Logarithmic if the positive values span more than the factor `log_beyond`."""
    positive = values[np.isfinite(values) & (values > 0)]
    if positive.size and positive.max() > log_beyond * positive.min():
        axes.set_yscale("log", nonpositive="mask")
        lowest = positive.max() / 10.0**decades
        if positive.min() < lowest:
            axes.set_ylim(lowest, 3.0 * positive.max())
    elif positive.size and np.ptp(positive) < 1e-3 * positive.max() and not np.any(values <= 0):
        axes.set_ylim(0.0, 1.5 * positive.max())  # a constant, whose round-off is of no interest


def draw_profile(axes: Axes, result: Result, name: str, *, label: str | None = None) -> None:
    """Draws a profile, or a field along the midplane. `label` names the curve in a legend."""
    quantity = _along_radius(result, name)
    axes.plot(_radius(result), quantity.values, label=label)
    if not np.any(quantity.values < 0):
        _set_value_scale(axes, quantity.values, log_beyond=30.0)
    words = labels.label(name, quantity.units)
    _finish_profile(axes, result, f"Midplane {words[0].lower()}{words[1:]}" if name in result.fields else words)


def draw_optical_depths(axes: Axes, result: Result) -> None:
    depths = [result.midplane(name).values for name in ("tau_ray", "tau_vertical")]
    for depth, words in zip(depths, ("Along the ray from the pole", "Vertical"), strict=True):
        axes.plot(_radius(result), depth, label=words)
    axes.axhline(2 / 3, color="0.4", linestyle=":", label=r"$\tau = 2/3$")
    _set_value_scale(axes, np.concatenate([*depths, [2 / 3]]), log_beyond=1.0, decades=8)
    _finish_profile(axes, result, r"Midplane optical depth $\tau$")
    axes.legend(fontsize="small")


def draw_speeds(axes: Axes, result: Result) -> None:
    """Rotation, the sound speed, and the column's mean radial flow, which is dotted where it is inward."""
    r = _radius(result)
    axes.plot(r, _along_radius(result, "v_phi").values, label=r"Rotation $V_\phi$")
    if "sound_speed" in result:
        axes.plot(r, result["sound_speed"].values, label="Sound speed")
    else:
        # a² = kT / (μ m_u)
        gas_constant = 1.380649e-23 / 1.66053906660e-27 / float(result.model["thermal"]["mean_molecular_weight"])
        axes.plot(r, np.sqrt(gas_constant * result.midplane("temperature").values), label="Sound speed")
    if "mean_v_r" in result:
        v_r = result["mean_v_r"].values
        for sign, style, words in ((1, "-", "Mean outflow"), (-1, ":", "Mean inflow")):
            if np.any(sign * v_r > 0):
                axes.plot(r, np.where(sign * v_r > 0, sign * v_r, np.nan), style, color="C2", label=words)
    axes.set_yscale("log")
    _finish_profile(axes, result, "Speed [m/s]")
    axes.legend(fontsize="small")


def draw_thickness(axes: Axes, result: Result) -> None:
    aspect = result["scale_height"].values / result.r.values
    axes.plot(_radius(result), aspect)
    _set_value_scale(axes, aspect, log_beyond=30.0)
    _finish_profile(axes, result, r"Thickness $H\ /\ R$")


def draw_mass_flux(axes: Axes, result: Result) -> None:
    flux = result["mass_flux"].values / _SOLAR_MASSES_A_YEAR
    axes.plot(_radius(result), flux)
    _set_value_scale(axes, flux, log_beyond=np.inf)
    _finish_profile(axes, result, f"Outward mass flux [{labels.MASS_RATE}]")


def profile_panels(result: Result) -> dict[str, Panel]:
    """The profiles that this result can show, most telling first."""

    def panel(name: str) -> Panel:
        return lambda axes, shown: draw_profile(axes, shown, name)

    panels = {
        "surface_density": panel("surface_density"),
        "temperature": panel("temperature"),
        "tau_ray": draw_optical_depths,
        "v_phi": draw_speeds,
        "density": panel("density"),
        "scale_height": draw_thickness,
        "mass_flux": draw_mass_flux,
        "angular_momentum_flux": panel("angular_momentum_flux"),
        "ionization": panel("ionization"),
    }
    return {
        name: draw
        for name, draw in panels.items()
        if any(prefix + name in result for prefix in ("", "midplane_", "mean_"))
    }


# For each panel of the history: its label, its unit in SI, and its columns with their names in the legend.
HISTORY_PANELS = {
    "disk_mass": (r"Disk mass [$M_\odot$]", labels.SOLAR_MASS, {"disk_mass": ""}),
    "mass_flux": (
        f"Outward mass flux [{labels.MASS_RATE}]",
        _SOLAR_MASSES_A_YEAR,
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
        _set_value_scale(axes, series, log_beyond=np.inf)
    axes.set(xlim=(time[0] / seconds, time[-1] / seconds), xlabel=f"Time [{unit}]", ylabel=label)
    axes.grid(alpha=0.25)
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
    mesh = axes.pcolormesh(r_edges, time_edges, np.maximum(sigma, 1e-6 * peak), norm=norm, rasterized=True)
    axes.figure.colorbar(mesh, ax=axes, label=labels.label("surface_density", result["surface_density"].units))
    _set_radius_axis(axes, outer)
    axes.set_ylabel(f"Time [{unit}]")
