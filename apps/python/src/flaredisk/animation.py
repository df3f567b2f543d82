"""An animated GIF of a run's snapshots."""

import os
from collections.abc import Iterator

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image  # Matplotlib depends on Pillow

from flaredisk import curves, figures, maps
from flaredisk.result import Result


def write_animation(
    result: Result,
    file: str | os.PathLike[str],
    name: str = "density",
    *,
    r_max: float | None = None,
    z_max: float | None = None,
    frames_per_second: float = 8.0,
) -> None:
    """Writes one frame for each snapshot in the result's folder, all on one colour scale."""
    curves.require_snapshots(result)
    # Percentiles stand for each snapshot, so that a long run need not fit in memory.
    shown = (maps.shown_values(snapshot, name, r_max) for snapshot in result.snapshots)
    samples = [np.percentile(values, np.arange(101)) for values in shown if values.size]
    norm = maps.colour_scale(name, np.ravel(samples))

    def frames() -> Iterator[Image.Image]:
        figure = Figure(figsize=(8.0, 4.7), dpi=100)
        canvas = FigureCanvasAgg(figure)
        for snapshot in result.snapshots:
            figure.clear()
            # A fixed position keeps the frames from jumping as their labels change.
            axes = figure.add_axes((0.09, 0.11, 0.75, 0.81))
            maps.draw_map(axes, snapshot, name, r_max=r_max, z_max=z_max, norm=norm)
            figure.suptitle(figures.title(snapshot))
            pixels, size = canvas.print_to_buffer()  # type: ignore[no-untyped-call]
            yield Image.frombytes("RGBA", size, pixels).convert("RGB")

    images = frames()
    next(images).save(file, "GIF", save_all=True, append_images=images, duration=1000.0 / frames_per_second, loop=0)
