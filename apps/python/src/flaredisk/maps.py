"""R-z maps, each drawn on a given Axes. Lengths are in equatorial radii."""

import numpy as np
from matplotlib import colormaps, patheffects
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import ListedColormap, LogNorm, Normalize, SymLogNorm
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import NDArray

from flaredisk import labels
from flaredisk.errors import ResultError
from flaredisk.quantity import Array
from flaredisk.result import Result

DEFAULT_R_MAX = 10.0

# Density falls by a hundred decades up a column, so only cells above this share of the column's peak count as gas.
_GAS_FRACTION = 1e-5
# How many decades below its peak a logarithmic colour scale may reach.
_DECADES = {"density": 8, "tau_ray": 7, "tau_vertical": 7, "irradiation": 5, "viscous_flux": 8, "opacity": 6}
_SIGNED = ("v_r", "v_z")
_COLOURS = {"temperature": "inferno", "tau_ray": "cividis", "tau_vertical": "cividis", "v_r": "RdBu_r", "v_z": "RdBu_r"}
_CONVECTION = {"Stable": "#b9cde0", "Convective": "#d95f02"}
_NO_GAS = "0.88"


def extent(result: Result, r_max: float | None = None) -> float:
    """The radius out to which a map reaches."""
    if not result.fields:
        raise ResultError(f"{result.path} is a 1D result, which has profiles but no maps")
    return min(r_max or DEFAULT_R_MAX, float(result["r_edges"][-1]) / result.equatorial_radius)


def _field(result: Result, name: str) -> Array:
    if name not in result.fields:
        raise ResultError(f"{result.path} has no field {name}; it has {', '.join(result.fields)}")
    return result.fields[name].values


def _gas(result: Result) -> NDArray[np.bool_]:
    density = _field(result, "density")
    return np.asarray(density > _GAS_FRACTION * np.fmax.reduce(density, axis=1, keepdims=True))


def shown_values(result: Result, name: str, r_max: float | None = None) -> Array:
    """The field's finite values in the gas inside `r_max`: those that its colours must cover."""
    shown = result.within(extent(result, r_max))
    values = _field(shown, name)[_gas(shown)]
    return values[np.isfinite(values)]


def colour_scale(name: str, values: Array) -> Normalize:
    """A scale that suits this field and covers these values."""
    if name in _SIGNED:
        speeds = np.abs(values[values != 0])
        if speeds.size == 0:
            return Normalize(-1.0, 1.0)
        # The circulation near the midplane is far slower than the waves above it.
        top = float(np.percentile(speeds, 99.5))
        linear = 10.0 ** np.floor(np.log10(np.clip(np.percentile(speeds, 25), 1e-3 * top, 0.1 * top)))
        return SymLogNorm(linear, vmin=-top, vmax=top)
    if name in ("convective", "ionization") or not np.any(values > 0):
        return Normalize(0.0, 1.0)
    high = float(values.max())
    if name in _DECADES:
        return LogNorm(min(max(float(values[values > 0].min()), high / 10.0 ** _DECADES[name]), 0.5 * high), high)
    low = float(np.percentile(values, 1))
    return Normalize(low, high) if low < 0.999 * high else Normalize(0.9 * high, 1.1 * high)


def draw_map(
    axes: Axes,
    result: Result,
    name: str,
    *,
    r_max: float | None = None,
    z_max: float | None = None,
    norm: Normalize | None = None,
    colorbar: bool = True,
) -> QuadMesh:
    """Draws a field and the star. Lengths are to scale unless `z_max` is given.

    Optical depths and convective zones also get both τ = 2/3 lines.
    """
    r_max = extent(result, r_max)
    result = result.within(r_max)
    if norm is None:
        norm = colour_scale(name, shown_values(result, name, r_max))
    values = _field(result, name)
    if name in _DECADES:
        values = np.maximum(values, np.finfo(float).tiny)  # a zero takes the lowest colour
    elif name != "temperature":
        values = np.where(_gas(result), values, np.nan)
    colours = colormaps[_COLOURS.get(name, "viridis")]
    if name == "convective":
        colours = ListedColormap(list(_CONVECTION.values()))

    r, slope = np.meshgrid(
        result["r_edges"].values / result.equatorial_radius, np.tan(result["theta_edges"].values), indexing="ij"
    )
    mesh = axes.pcolormesh(r, r * slope, values, norm=norm, cmap=colours, rasterized=True)
    draw_star(axes, float(result.model["star"]["rotation"]))
    height = z_max or max(0.32 * r_max, min(1.1, 0.5 * r_max))
    axes.set(xlim=(0, r_max), ylim=(-height, height), xlabel=labels.RADIUS, ylabel=labels.HEIGHT, facecolor=_NO_GAS)
    axes.set_aspect("auto" if z_max else "equal")

    keys: list[Line2D | Patch] = []
    if name == "convective":
        keys += [Patch(color=colour, label=words) for words, colour in _CONVECTION.items()]
    elif colorbar:
        bar_axes = axes.inset_axes((1.02, 0.0, 0.035, 1.0))
        axes.figure.colorbar(mesh, cax=bar_axes, label=labels.label(name, result[name].units))
    if name in ("tau_ray", "tau_vertical", "convective"):
        keys += draw_photospheres(axes, result)
    if keys:
        axes.legend(handles=keys, loc="upper left", fontsize="small", ncols=1 + len(keys) // 3, framealpha=0.85)
    return mesh


def draw_photospheres(axes: Axes, result: Result) -> list[Line2D]:
    """Draws τ = 2/3 along the ray from the pole and along the vertical. Returns legend keys for those that exist."""
    z = result.z.values / result.equatorial_radius
    r = np.broadcast_to(result.r.values[:, None] / result.equatorial_radius, z.shape)
    outline: list[patheffects.AbstractPathEffect] = [patheffects.withStroke(linewidth=2.4, foreground="black")]
    keys = []
    for direction, colour in (("ray", "white"), ("vertical", "#ff6b6b")):
        log_tau = np.log(np.maximum(_field(result, f"tau_{direction}"), 1e-30) / (2 / 3))
        if not (np.any(log_tau > 0) and np.any(log_tau < 0)):
            continue
        contours = axes.contour(r, z, log_tau, [0.0], linewidths=0)
        for points in contours.allsegs[0]:
            axes.add_line(Line2D(points[:, 0], points[:, 1], color=colour, linewidth=1.2, path_effects=outline))
        words = rf"$\tau_\mathrm{{{direction}}} = 2/3$"
        keys.append(Line2D([], [], color=colour, linewidth=1.2, path_effects=outline, label=words))
    return keys


def star_outline(rotation: float) -> tuple[Array, Array]:
    """R and z of the Roche surface from pole to pole, for Ω / Ω_crit = `rotation`."""
    colatitude = np.linspace(0.0, np.pi, 181)
    spin = np.maximum(rotation * np.sin(colatitude), 1e-8)
    radius = 3.0 * np.sin(np.arcsin(spin) / 3.0) / spin
    radius /= radius.max()
    return radius * np.sin(colatitude), radius * np.cos(colatitude)


def draw_star(axes: Axes, rotation: float) -> None:
    axes.fill(*star_outline(rotation), facecolor="#fff3c4", edgecolor="0.25", linewidth=0.7, zorder=3)
