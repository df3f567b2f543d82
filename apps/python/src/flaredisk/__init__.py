"""Reads the results of flaredisk. The modules `figures`, `maps`, `curves` and `timelines` draw them."""

from flaredisk.errors import ResultError
from flaredisk.quantity import Quantity
from flaredisk.result import Result, load

__all__ = ["Quantity", "Result", "ResultError", "load"]
