"""Reads the results of flaredisk. The modules `figures`, `observed_figures` and `survey_figures` draw them."""

from flaredisk.errors import ResultError
from flaredisk.folders import load
from flaredisk.observation import Image, Observation
from flaredisk.quantity import Quantity
from flaredisk.result import Result
from flaredisk.survey import Survey
from flaredisk.tables import Table

__all__ = ["Image", "Observation", "Quantity", "Result", "ResultError", "Survey", "Table", "load"]
