"""The layout that all pages share."""

import math
from collections.abc import Callable, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase

CURVE_SIZE = (4.5, 2.9)  # inches
TITLE_HEIGHT = 0.4

Drawing = Callable[[Axes], None]


def join_title(parts: Sequence[str]) -> str:
    return "   ·   ".join(parts)


def page(title: str, width: float, height: float) -> Figure:
    figure = Figure(figsize=(width, height + TITLE_HEIGHT))
    figure.set_layout_engine("constrained", w_pad=0.08, h_pad=0.07)
    figure.suptitle(title, fontsize="x-large" if width > 10 else "large")
    return figure


def axes_grid(figure: FigureBase, count: int, columns: int) -> list[Axes]:
    grid = figure.add_gridspec(math.ceil(count / columns), columns)
    return [figure.add_subplot(grid[index]) for index in range(count)]


def panel_page(
    title: str, drawings: Sequence[Drawing], *, columns: int = 3, size: tuple[float, float] = CURVE_SIZE
) -> Figure:
    """A panel for each drawing. One alone is larger."""
    columns = min(len(drawings), columns)
    width, height = (8.5, 4.8) if len(drawings) == 1 else size
    figure = page(title, columns * width, math.ceil(len(drawings) / columns) * height)
    for axes, draw in zip(axes_grid(figure, len(drawings), columns), drawings, strict=True):
        draw(axes)
    return figure
