"""Runs the program, and keeps each result for as long as the program is unchanged."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np

from flaredisk.quantity import Array
from flaredisk.result import Result, load

PROGRAM = Path(os.environ.get("FLAREDISK", "build/bin/flaredisk"))
CACHE = Path("results/validation")

CLOSURES = {
    "eddington": ("thermal.closure=eddington", "thermal.electron_fraction=per_particle"),
    "diffusion": (),
}


def solve(command: str, preset: str, *settings: str) -> Result:
    folder = CACHE / "_".join((command, preset, *settings)).replace(" ", "").replace("/", "")
    summary = folder / "summary.json"
    fresh = summary.exists() and summary.stat().st_mtime > PROGRAM.stat().st_mtime
    if not (fresh and json.loads(summary.read_bytes())["converged"]):
        print(f"  {command} {preset} {' '.join(settings)}", flush=True)
        flags = [word for setting in settings for word in ("--set", setting)]
        call = [str(PROGRAM), *command.split(), preset, *flags, "--quiet", "--force", "-o", str(folder)]
        subprocess.run(call, check=True, stdout=subprocess.DEVNULL)
    return load(folder)


def radius(result: Result) -> Array:
    """The rings' centres, in equatorial radii."""
    return result.r.values / result.equatorial_radius


def at_radius(disk: Result, values: Array, where: float) -> float:
    return float(np.interp(where, radius(disk), values))
