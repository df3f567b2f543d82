"""The one way in which this package refuses its input."""


class ResultError(ValueError):
    """A result cannot be read, or lacks what was asked of it. The message names the cause."""
