"""Python's values as the text that the program reads."""

import os
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from flaredisk.errors import InputError
from flaredisk.native import engine
from flaredisk.quantity import Quantity

Settings = Mapping[str, Any]


def _is_readable(unit: str) -> bool:
    try:
        engine.unit_ratio(unit, unit, 1.0)
    except InputError:
        return False
    return True


def items_of(value: Any) -> list[str]:
    """The text of each item; of a single value, one. Astropy loads slowly, so its objects go by their members."""
    if isinstance(value, Quantity):
        return [f"{item} {value.units}" for item in items_of(value.values)]
    if hasattr(value, "mjd"):
        return [f"MJD {item}" for item in items_of(value.mjd)]
    if hasattr(value, "sec") and hasattr(value, "jd"):
        return [f"{item} s" for item in items_of(value.sec)]
    if getattr(value, "unit", None) is not None:
        value = getattr(value, "quantity", value)
        value = value if _is_readable(value.unit.to_string()) else value.si
        number, unit = value.value, value.unit
        if not _is_readable(unit.to_string()):
            number, unit = number * unit.scale, unit / unit.scale
        return [f"{item} {unit}".strip() for item in items_of(number)]
    if isinstance(value, np.ndarray | np.generic):
        return items_of(value.tolist())
    if isinstance(value, list | tuple | range):
        return [text for item in value for text in items_of(item)]
    if value is None or isinstance(value, bool):
        return [{None: "auto", True: "true", False: "false"}[value]]
    if hasattr(value, "isoformat"):
        return [value.isoformat()]
    if isinstance(value, str | int | float | os.PathLike):
        return [str(value)]
    raise InputError(f"a value must be a number, a quantity, a date, text or a list of those, not {value!r}")


def choices_of(value: Any) -> list[str]:
    """The same, but text may also be a list with commas, as on the command line."""
    is_listed = isinstance(value, str) and not os.path.isfile(value)  # noqa: PTH113 - any text may come
    return [item.strip() for item in value.split(",")] if is_listed else items_of(value)


def overrides_of(settings: Settings, section: str = "") -> Iterator[str]:
    """Each as `key=value`. A section may be a dictionary of its own."""
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from overrides_of(value, f"{section}{key}.")
            continue
        try:
            items = items_of(value)
        except InputError as error:
            raise InputError(f"{section}{key}: {error}") from None
        is_list = isinstance(value, list | tuple | range) or len(getattr(value, "shape", ())) > 0
        yield f"{section}{key}=[{', '.join(items)}]" if is_list else f"{section}{key}={items[0]}"


def in_unit(value: Any, unit: str, equatorial_radius: float = 1.0) -> list[float]:
    """Each item as a number in `unit`, which is also that of a bare one."""
    quantities = map(engine.split_quantity, choices_of(value))
    return [number * (engine.unit_ratio(own, unit, equatorial_radius) if own else 1.0) for number, own in quantities]
