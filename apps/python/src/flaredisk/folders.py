"""Tells the kinds of folder apart."""

import os
from pathlib import Path

from flaredisk import result
from flaredisk.observation import TABLES, Observation, holds_observation
from flaredisk.result import Result
from flaredisk.survey import Survey, load_survey


def load(path: str | os.PathLike[str]) -> Result | Observation | Survey:
    """Reads an HDF5 result or a results folder, a folder of `observe`, or a survey. A table stands for its folder."""
    given = Path(path).expanduser()
    is_table = given.suffix == ".csv" and given.is_file()
    if is_table and given.stem in TABLES:
        return Observation(given.parent)
    if is_table and given.stem == "survey":
        return load_survey(given.parent)
    if given.is_dir() and not result.holds_result(given):
        if (given / "survey.csv").exists():
            return load_survey(given)
        if holds_observation(given):
            return Observation(given)
    return result.load(given)
