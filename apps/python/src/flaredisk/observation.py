"""Reads what `flaredisk observe` writes."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from flaredisk.errors import ResultError
from flaredisk.quantity import Array, Quantity
from flaredisk.tables import Table, read_table

# Each table, and its columns after `time` and `inclination`.
TABLES = {
    "photometry": ("band", "magnitude", "excess", "polarization"),
    "spectrum": ("wavelength", "flux", "star_flux", "polarization"),
    "lines": ("line", "equivalent_width", "peak_separation"),
    "line_profiles": ("line", "velocity", "flux"),
    "visibilities": ("wavelength", "baseline", "position_angle", "visibility", "phase"),
}


def read_observed_table(folder: Path, name: str) -> Table:
    return read_table(folder / f"{name}.csv", ("time", "inclination", *TABLES[name]), ("band", "line"))


@dataclass(frozen=True, eq=False)
class Image:
    """One FITS file. Its pixels are read when they are asked for."""

    path: Path
    header: dict[str, Any]
    time: float  # s
    inclination: float  # deg
    wavelength: float  # um

    @cached_property
    def stokes(self) -> Quantity:
        """I, Q and U, of shape [3, n, n]. Rows run to the north, and columns to the west."""
        from astropy.io import fits

        try:
            with self.path.open("rb") as file:
                pixels: Array = np.array(fits.getdata(file, memmap=False), dtype=float)
        except (OSError, TypeError, ValueError, IndexError, Warning) as error:
            raise ResultError(f"{self.path} is damaged or truncated ({error})") from error
        return Quantity(pixels, self.header["BUNIT"])


def read_image(file: Path) -> Image:
    from astropy.io import fits  # slow to import, and only images need it

    try:
        with file.open("rb") as stream:
            header = dict(fits.getheader(stream))
    except (OSError, Warning) as error:
        raise ResultError(f"cannot read {file}: {' '.join(str(error).split())}") from error
    needed = ("DISKTIME", "INCLIN", "WAVELEN", "BUNIT", "CDELT2", "NAXIS3")
    if missing := [key for key in needed if key not in header]:
        raise ResultError(f"{file} is not an image of flaredisk: it lacks {missing[0]}")
    return Image(file, header, *(float(header[key]) for key in needed[:3]))


@dataclass(frozen=True, eq=False)
class Observation:
    """A folder of `flaredisk observe`. A table that was not asked for is empty."""

    path: Path

    @cached_property
    def photometry(self) -> Table:
        return read_observed_table(self.path, "photometry")

    @cached_property
    def spectrum(self) -> Table:
        return read_observed_table(self.path, "spectrum")

    @cached_property
    def lines(self) -> Table:
        return read_observed_table(self.path, "lines")

    @cached_property
    def line_profiles(self) -> Table:
        return read_observed_table(self.path, "line_profiles")

    @cached_property
    def visibilities(self) -> Table:
        return read_observed_table(self.path, "visibilities")

    @cached_property
    def images(self) -> list[Image]:
        """In order of time, inclination and wavelength."""
        images = [read_image(file) for file in self.path.glob("image_*.fits")]
        return sorted(images, key=lambda image: (image.time, image.inclination, image.wavelength))

    def __getitem__(self, name: str) -> Table:
        """A table that must be there."""
        if name not in TABLES:
            raise ResultError(f"an observation has no table {name}; it may have {', '.join(TABLES)}")
        table: Table = getattr(self, name)
        if not table:
            raise ResultError(f"{self.path} has no {name}.csv with rows; `flaredisk observe` writes it")
        return table


def holds_observation(folder: Path) -> bool:
    return any((folder / f"{name}.csv").exists() for name in TABLES) or any(folder.glob("image_*.fits"))
