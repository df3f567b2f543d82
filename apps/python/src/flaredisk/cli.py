"""The command flaredisk-plot."""

import argparse
import math
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from flaredisk import figures
from flaredisk.animation import write_animation
from flaredisk.benchmarks import compare_benchmarks
from flaredisk.errors import ResultError
from flaredisk.maps import View
from flaredisk.result import Result, load

KINDS = {
    "overview": "one page of maps, profiles and history (the default)",
    "density": "R-z map",
    "temperature": "R-z map",
    "optical-depth": "R-z maps along the ray and the vertical, with both tau = 2/3 lines",
    "velocity": "R-z maps of each component",
    "convection": "R-z map of the convective zones",
    "map": "R-z map of any --field",
    "profiles": "radial profiles",
    "history": "mass, fluxes, peak temperature and budgets against time",
    "spacetime": "surface density against radius and time",
    "animation": "GIF of --field through the snapshots",
    "bench": "files from `flaredisk bench --json`, side by side (the default for .json)",
}


def _number_above(lowest: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not lowest < float(text) < math.inf:
            raise argparse.ArgumentTypeError(f"must be a number above {lowest:g}, not {text}")
        return float(text)

    return number


def _levels(text: str) -> list[float]:
    try:
        return [] if text == "none" else [float(word) for word in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be numbers with commas between them, or none, not {text}") from None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="flaredisk-plot",
        description="Draws a result of flaredisk, and prints the name of the picture.",
        epilog="kinds:\n" + "\n".join(f"  {kind:15}{words}" for kind, words in KINDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("paths", nargs="+", type=Path, metavar="PATH", help="a results folder, an .h5 file, or benchmark files")
    add("-k", "--kind", choices=KINDS, metavar="KIND", help="what to draw; see below")
    add("-o", "--output", type=Path, metavar="FILE", help="its ending picks the format; default KIND.png in the folder")
    add("--field", help="the field of a map or an animation; default density")
    add("--r-max", type=_number_above(1), metavar="R", help="radial extent in equatorial radii; default 10 for maps")
    add("--z-max", type=_number_above(0), metavar="Z", help="height of maps in equatorial radii; default to scale")
    add("--whole-grid", action="store_true", help="also colour the near-vacuum above the disk")
    add("--contours", type=_levels, metavar="A,B,C", help="contour levels of a map in SI, or none")
    add("--dpi", type=_number_above(10), default=130.0, help="resolution of a still picture; default 130")
    add("--fps", type=_number_above(0.1), default=8.0, help="frames a second of an animation; default 8")
    return parser


def _figure(result: Result, kind: str, field: str, view: View) -> Figure:
    match kind:
        case "overview":
            return figures.overview(result, view)
        case "profiles":
            return figures.profiles(result, r_max=view.r_max)
        case "history":
            return figures.history(result)
        case "spacetime":
            return figures.spacetime(result, r_max=view.r_max)
    names = {
        "optical-depth": ["tau_ray", "tau_vertical"],
        "velocity": figures.velocity_names(result) or ["v_phi"],
        "convection": ["convective"],
        "map": [field],
    }
    return figures.field_maps(result, names.get(kind, [kind]), view)


def _draw(kind: str, options: argparse.Namespace) -> Path:
    if kind == "bench":
        output: Path = options.output or Path("bench.png")
        compare_benchmarks(options.paths).savefig(output, dpi=options.dpi)
        return output
    (path,) = options.paths
    result = load(path)
    field = options.field or "density"
    view = View(options.r_max, options.z_max, options.whole_grid, options.contours)
    name = field if kind == "map" else kind
    if kind == "animation":
        output = options.output or result.path.with_name(f"{field}.gif")
        write_animation(result, output, field, view, frames_per_second=options.fps)
    else:
        figure = _figure(result, kind, field, view)
        output = options.output or result.path.with_name(f"{name}.png" if path.is_dir() else f"{path.stem}-{name}.png")
        figure.savefig(output, dpi=options.dpi)
    return output


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 done, 1 the picture could not be written, 2 bad input."""
    parser = _parser()
    options = parser.parse_intermixed_args(arguments)
    are_benchmarks = all(path.suffix == ".json" for path in options.paths)
    kind = options.kind or ("bench" if are_benchmarks else "map" if options.field else "overview")
    if kind != "bench" and len(options.paths) > 1:
        parser.error("give one result at a time, and choose the picture with --kind")
    if options.field and kind not in ("map", "animation"):
        parser.error("--field goes with --kind map or --kind animation")
    endings = ["gif"] if kind == "animation" else sorted(FigureCanvasBase.get_supported_filetypes())
    if options.output and options.output.suffix[1:].lower() not in endings:
        parser.error(f"{options.output} must end in {', '.join('.' + ending for ending in endings)}")
    try:
        print(_draw(kind, options))
    except ResultError as error:
        print(f"flaredisk-plot: {error}", file=sys.stderr)
        return 2
    except OSError as error:
        print(f"flaredisk-plot: cannot write the picture: {error}; choose another place with -o", file=sys.stderr)
        return 1
    return 0
