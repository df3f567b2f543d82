"""Whole pages, put together from the maps and curves. Each function returns a Matplotlib Figure."""

from collections.abc import Sequence
from functools import partial

from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure, FigureBase

from flaredisk import curves, labels, light_curves, maps, pages, timelines
from flaredisk.maps import DEFAULT_VIEW, View
from flaredisk.result import Result

_LEFT, _RIGHT, _BELOW, _ABOVE = 0.8, 1.25, 0.58, 0.12  # around a map


def title(result: Result) -> str:
    """The folder's name, the main settings in force and the time."""
    place = r" at $R_\mathrm{eq}$" if result.model["disk"].get("alpha_slope") else ""
    parts = [labels.verbatim(result.path.resolve().parent.name), rf"$\alpha$ = {result.alpha:g}{place}"]
    closure = result.model["thermal"]["closure"].replace("_", "-")
    parts.append(f"{closure} closure" if result.fields else "1D outflow")
    if result.time > 0 or result.snapshots:
        parts.append(labels.moment(result.time))
    if not result.converged:
        parts.append("BROKE DOWN" if result.snapshots else "NOT CONVERGED")
    return pages.join_title(parts)


def _curve_page(result: Result, panels: Sequence[curves.Panel]) -> Figure:
    def bound(draw: curves.Panel) -> pages.Drawing:
        return lambda axes: draw(axes, result)

    return pages.panel_page(title(result), [bound(draw) for draw in panels])


def _map_row_height(result: Result, view: View, width: float) -> float:
    """The inches that a map needs with its labels, in a column of this width."""
    shape = 0.52 if view.z_max else 2.0 * view.height(result) / view.reach(result)
    return shape * (width - _LEFT - _RIGHT) + _BELOW + _ABOVE


def _map_axes(figure: FigureBase, rows: int, columns: int, width: float, height: float) -> list[Axes]:
    """Places each by hand in its `width` by `height` inches: Matplotlib's layout clips the labels of axes to scale."""
    size = ((1 - (_LEFT + _RIGHT) / width) / columns, (1 - (_BELOW + _ABOVE) / height) / rows)
    return [
        figure.add_axes(((column + _LEFT / width) / columns, (row + _BELOW / height) / rows, *size))
        for row in reversed(range(rows))
        for column in range(columns)
    ]


def field_maps(
    result: Result, names: Sequence[str], view: View = DEFAULT_VIEW, *, norm: Normalize | None = None
) -> Figure:
    """One map for each field, stacked."""
    width = 9.0
    height = _map_row_height(result, view, width)
    figure = Figure(figsize=(width, len(names) * height + pages.TITLE_HEIGHT))
    # From the left, so that it stands still in an animation.
    figure.suptitle(title(result), x=_LEFT / width, y=1 - 0.2 / figure.get_figheight(), horizontalalignment="left")
    below_title = figure.add_gridspec(2, 1, height_ratios=(pages.TITLE_HEIGHT, len(names) * height))[1]
    all_axes = _map_axes(figure.add_subfigure(below_title), len(names), 1, width, height)
    for axes, name in zip(all_axes, names, strict=True):
        maps.draw_map(axes, result, name, view, norm=norm)
    return figure


def velocity_names(result: Result) -> list[str]:
    """The components that carry information: gas in hydrostatic balance has no V_z."""
    is_free = result.model["hydro"]["vertical"] == "free"
    return [name for name in ("v_r", "v_phi", "v_z") if name in result.fields and (name != "v_z" or is_free)]


def profiles(result: Result, *, r_max: float | None = None) -> Figure:
    return _curve_page(result.within(r_max) if r_max else result, list(curves.profile_panels(result).values()))


def history(result: Result) -> Figure:
    panels: list[curves.Panel] = [partial(timelines.draw_history, panel=panel) for panel in timelines.HISTORY_PANELS]
    if timelines.has_balance(result):
        panels += [partial(timelines.draw_balance, amount=amount) for amount in timelines.BALANCES]
    if timelines.has_values(result, "alpha"):
        panels.append(timelines.draw_alpha)
    return _curve_page(result, panels)


def spacetime(result: Result, *, r_max: float | None = None) -> Figure:
    figure = pages.page(title(result), 8.5, 4.8)
    timelines.draw_spacetime(figure.add_subplot(), result, r_max=r_max)
    return figure


def overview(result: Result, view: View = DEFAULT_VIEW) -> Figure:
    """Four maps above the main profiles, the light curve and the history; for the 1D model, its profiles."""
    if not result.fields:
        return profiles(result, r_max=view.r_max)
    names = ["density", "temperature", "tau_ray", "v_r", "convective", "v_phi", "tau_vertical"]
    if result.model["thermal"]["closure"] == "power_law" and result.model["hydro"]["eos"] == "isothermal":
        names.remove("temperature")  # its profile says it all
    names = [name for name in names if name in result.fields][:4]
    panels = list(curves.profile_panels(result).values())[:6]
    if timelines.has_history(result):
        panels[4:] = [partial(timelines.draw_history, panel=panel) for panel in ("disk_mass", "mass_flux")]
    if light_curves.is_light_curve(result.photometry):
        panels[3] = lambda axes, shown: light_curves.draw_light_curve(axes, shown.photometry)

    width = 3 * pages.CURVE_SIZE[0]
    row_height = _map_row_height(result, view, width / 2)
    heights = [2 * row_height, 2 * 0.9 * pages.CURVE_SIZE[1]]
    figure = pages.page(title(result), width, sum(heights))
    halves = figure.add_gridspec(2, 1, height_ratios=heights)
    map_axes = _map_axes(figure.add_subfigure(halves[0]), 2, 2, width / 2, row_height)
    for axes, name in zip(map_axes, names, strict=True):
        maps.draw_map(axes, result, name, view)
    for axes, draw in zip(pages.axes_grid(figure.add_subfigure(halves[1]), len(panels), 3), panels, strict=True):
        draw(axes, result)
    return figure
