"""An animated GIF of a run's snapshots."""

import os
from collections.abc import Iterator

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from flaredisk import colours, figures, maps, timelines
from flaredisk.result import Result


def write_animation(
    result: Result,
    file: str | os.PathLike[str],
    name: str = "density",
    view: maps.View = maps.DEFAULT_VIEW,
    *,
    frames_per_second: float = 8.0,
) -> None:
    """Writes one frame for each snapshot in the result's folder, all on one colour scale."""
    timelines.require_snapshots(result)
    # Percentiles stand for each snapshot, so that a long run need not fit in memory.
    shown = (maps.shown_values(snapshot, name, view) for snapshot in result.snapshots)
    samples = [np.percentile(values, np.arange(101)) for values in shown if values.size]
    norm = colours.colour_scale(name, np.ravel(samples))

    def frames() -> Iterator[Image.Image]:
        for snapshot in result.snapshots:
            canvas = FigureCanvasAgg(figures.field_maps(snapshot, [name], view, norm=norm))
            pixels, size = canvas.print_to_buffer()  # type: ignore[no-untyped-call]
            yield Image.frombytes("RGBA", size, pixels).convert("RGB")

    images = frames()
    next(images).save(file, "GIF", save_all=True, append_images=images, duration=1000.0 / frames_per_second, loop=0)
