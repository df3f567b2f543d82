"""The ways in which this package fails, and warns."""

import warnings
from collections.abc import Iterable


class ResultError(ValueError):
    """A result cannot be read, or lacks what was asked of it. The message names the cause."""


class InputError(ValueError):
    """A model, a setting or a file of data is at fault. The message has a line for each mistake."""


class RunError(RuntimeError):
    """A computation or a write failed under way."""


class ModelWarning(UserWarning):
    """Input that has no effect, or a model outside its range."""


def warn_caller(messages: Iterable[str], depth: int = 1) -> None:
    """Blames the line that called the function `depth` levels above this one."""
    for message in dict.fromkeys(messages):
        warnings.warn(message, ModelWarning, stacklevel=depth + 2)
