"""Whole pages, put together from the maps and curves. Each function returns a Matplotlib Figure."""

import math
from collections.abc import Sequence
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase

from flaredisk import curves, labels, maps
from flaredisk.result import Result

_MAP_SIZE = (6.6, 3.7)  # inches
_CURVE_SIZE = (4.4, 3.1)
_TITLE_HEIGHT = 0.4


def title(result: Result) -> str:
    """The folder's name, the model's main settings and the time."""
    disk, closure = result.model["disk"], result.model["thermal"]["closure"]
    parts = [labels.verbatim(result.path.resolve().parent.name), rf"$\alpha$ = {disk['alpha']:g}"]
    parts.append(f"{closure} closure" if result.fields else "1D outflow")
    if result.time > 0 or result.snapshots:
        seconds, unit = labels.time_unit(result.time)
        parts.append(f"$t$ = {result.time / seconds:.4g} {unit}")
    if not result.converged:
        parts.append("NOT CONVERGED")
    return "   ·   ".join(parts)


def _page(result: Result, width: float, height: float) -> Figure:
    figure = Figure(figsize=(width, height + _TITLE_HEIGHT), layout="constrained")
    figure.suptitle(title(result))
    return figure


def _axes_grid(figure: FigureBase, count: int, columns: int) -> list[Axes]:
    grid = figure.add_gridspec(math.ceil(count / columns), columns)
    return [figure.add_subplot(grid[index]) for index in range(count)]


def _curve_page(result: Result, panels: Sequence[curves.Panel]) -> Figure:
    columns = min(len(panels), 3)
    figure = _page(result, columns * _CURVE_SIZE[0], math.ceil(len(panels) / columns) * _CURVE_SIZE[1])
    for axes, draw in zip(_axes_grid(figure, len(panels), columns), panels, strict=True):
        draw(axes, result)
    return figure


def field_maps(
    result: Result, names: Sequence[str], *, r_max: float | None = None, z_max: float | None = None
) -> Figure:
    """One map for each field, stacked."""
    figure = _page(result, 1.2 * _MAP_SIZE[0], 1.15 * len(names) * _MAP_SIZE[1])
    for axes, name in zip(_axes_grid(figure, len(names), 1), names, strict=True):
        maps.draw_map(axes, result, name, r_max=r_max, z_max=z_max)
    return figure


def velocity_names(result: Result) -> list[str]:
    """The components that carry information: gas in hydrostatic balance has no V_z."""
    is_free = result.model["hydro"]["vertical"] == "free"
    return [name for name in ("v_r", "v_phi", "v_z") if name in result.fields and (name != "v_z" or is_free)]


def profiles(result: Result, *, r_max: float | None = None) -> Figure:
    return _curve_page(result.within(r_max) if r_max else result, list(curves.profile_panels(result).values()))


def history(result: Result) -> Figure:
    return _curve_page(result, [partial(curves.draw_history, panel=panel) for panel in curves.HISTORY_PANELS])


def spacetime(result: Result, *, r_max: float | None = None) -> Figure:
    figure = _page(result, 7.5, 4.8)
    curves.draw_spacetime(figure.add_subplot(), result, r_max=r_max)
    return figure


def overview(result: Result, *, r_max: float | None = None, z_max: float | None = None) -> Figure:
    """Four maps above the main profiles and history; for the 1D model, its profiles."""
    if not result.fields:
        return profiles(result, r_max=r_max)
    fourth = next(name for name in ("v_r", "convective", "v_phi") if name in result.fields)
    panels = list(curves.profile_panels(result).values())[:6]
    if curves.has_history(result):
        panels[4:] = [partial(curves.draw_history, panel=panel) for panel in ("disk_mass", "mass_flux")]

    heights = [2 * _MAP_SIZE[1], 2 * _CURVE_SIZE[1]]
    figure = _page(result, 2 * _MAP_SIZE[0], sum(heights))
    halves = figure.add_gridspec(2, 1, height_ratios=heights)
    map_axes = _axes_grid(figure.add_subfigure(halves[0]), 4, 2)
    for axes, name in zip(map_axes, ("density", "temperature", "tau_ray", fourth), strict=True):
        maps.draw_map(axes, result, name, r_max=r_max, z_max=z_max)
    for axes, draw in zip(_axes_grid(figure.add_subfigure(halves[1]), len(panels), 3), panels, strict=True):
        draw(axes, result)
    return figure
