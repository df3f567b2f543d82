"""The outlines of the star and of the gas, in equatorial radii."""

import numpy as np
from numpy.typing import NDArray

from flaredisk.quantity import Array
from flaredisk.result import Result

# Density falls by a hundred decades up a column, so only cells above this share of the column's peak count as gas.
GAS_FRACTION = 1e-6


def star_outline(rotation: float) -> tuple[Array, Array]:
    """R and z of the Roche surface from pole to pole, for Ω / Ω_crit = `rotation`."""
    colatitude = np.linspace(0.0, np.pi, 181)
    spin = np.maximum(rotation * np.sin(colatitude), 1e-8)
    radius = 3.0 * np.sin(np.arcsin(spin) / 3.0) / spin
    radius /= radius.max()
    return radius * np.sin(colatitude), radius * np.cos(colatitude)


def cell_centres(result: Result) -> tuple[Array, Array]:
    z = result.z.values / result.equatorial_radius
    return np.broadcast_to(result.r.values[:, None] / result.equatorial_radius, z.shape), z


def cell_corners(result: Result) -> tuple[Array, Array]:
    r = result["r_edges"].values / result.equatorial_radius
    z = np.outer(r, np.tan(result["theta_edges"].values))
    return np.broadcast_to(r[:, None], z.shape), z


def _log_excess(result: Result) -> Array:
    """Positive in the gas. Cells that are not finite count as gas, so that a breakdown shows."""
    density = result["density"].values
    log_density = np.log(np.where(np.isfinite(density), np.maximum(density, np.finfo(float).tiny), np.nan))
    excess = log_density - np.fmax.reduce(log_density, axis=1, keepdims=True) - np.log(GAS_FRACTION)
    return np.asarray(np.nan_to_num(excess, nan=1.0))


def is_gas(result: Result) -> NDArray[np.bool_]:
    return _log_excess(result) > 0


def gas_outline(result: Result) -> tuple[Array, Array]:
    """R and z of a closed curve around the gas, interpolated between cells."""
    excess = _log_excess(result)
    slopes = np.tan(result["theta"].values)
    top = np.full(len(excess), np.tan(result["theta_edges"][-1]))
    for ring, column in enumerate(excess):
        last = np.flatnonzero(column > 0)[-1]
        if last + 1 < len(slopes):
            top[ring] = np.interp(0.0, -column[last : last + 2], slopes[last : last + 2])
    edges = result["r_edges"].values
    r = np.concatenate([edges[:1], result.r.values, edges[-1:]]) / result.equatorial_radius
    z = r * np.pad(top, 1, mode="edge")
    return np.concatenate([r, r[::-1]]), np.concatenate([z, -z[::-1]])
