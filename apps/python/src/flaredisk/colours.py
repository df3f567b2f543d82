"""The colour map and scale that suit each field."""

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import Colormap, ListedColormap, LogNorm, Normalize, SymLogNorm

from flaredisk.quantity import Array

# Fields that fade by many decades away from the disk, and how many of those their colours span.
FADING = {"density": 7, "tau_ray": 7, "tau_vertical": 7, "electron_density": 7}
FADING |= {f"population_{level}": 10 for level in range(1, 13)}
CONVECTION = {"Stable": "#4a6fa5", "Convective": "#ffb000"}
NOT_FINITE = "#00ff00"
SPACE = "#000004"

_DECADES = FADING | {"irradiation": 5, "viscous_flux": 8, "opacity": 6}
_SIGNED = ("v_r", "v_z")
_MAPS = {"density": "magma", "temperature": "plasma", "tau_ray": "inferno", "tau_vertical": "inferno"}


def colour_map(name: str) -> Colormap:
    if name == "convective":
        colours: Colormap = ListedColormap(list(CONVECTION.values()))
    else:
        colours = colormaps["RdBu_r" if name in _SIGNED else _MAPS.get(name, "viridis")]
    return colours.with_extremes(bad=NOT_FINITE)


def colour_scale(name: str, values: Array) -> Normalize:
    """A scale that suits this field and covers these finite values."""
    if name in _SIGNED:
        return _signed_scale(np.abs(values[values != 0]))
    if name in ("convective", "ionization") or not np.any(values > 0):
        return Normalize(0.0, 1.0)
    high = float(values.max())
    if name in _DECADES:
        positive = values[values > 0]
        low = high / 10.0 ** _DECADES[name]
        if name == "density":  # on a wide map the midplane itself falls that far
            low = np.clip(np.percentile(positive, 10), 1e-4 * low, low)
        return LogNorm(min(max(positive.min(), low), 0.5 * high), high)
    low = float(np.percentile(values, 1))
    if low > 0.999 * high:
        return Normalize(0.9 * high, 1.1 * high)
    return LogNorm(low, high) if name == "temperature" and 0 < 3 * low < high else Normalize(low, high)


def _signed_scale(speeds: Array) -> Normalize:
    if speeds.size == 0:
        return Normalize(-1.0, 1.0)
    # The circulation near the midplane is far slower than the waves above it.
    top = float(np.percentile(speeds, 99.5))
    linear = 10.0 ** np.floor(np.log10(np.clip(np.percentile(speeds, 25), 1e-3 * top, 0.1 * top)))
    return SymLogNorm(linear, vmin=-top, vmax=top)
