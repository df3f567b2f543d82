"""A model, as the program reads it."""

import os
from typing import Any

from flaredisk.native import engine
from flaredisk.result import Result
from flaredisk.settings import Settings, overrides_of

_LISTS = {"times", "rates", "torques", "surface_densities", "alphas", "inclinations", "bands"}
_Parts = tuple[bytes, str, str, bool]


def _plain(word: str) -> int | float | bool | str:
    if word in ("true", "false"):
        return word == "true"
    try:
        return int(word) if word.isdecimal() else float(word)
    except ValueError:
        return word


class Model:
    """A preset, a model file, another model or that of a result, with some keys changed. It never changes itself.

    A setting is what `--set` takes, a number in the key's own unit, an astropy quantity or time, a list, or None for
    `auto`. Raises InputError, with the program's line for each mistake.
    """

    def __init__(self, source: "str | os.PathLike[str] | Model | Result", settings: Settings | None = None) -> None:
        earlier: tuple[str, ...] = ()
        if isinstance(source, Model):
            parts, earlier = source._parts, source._overrides
        elif isinstance(source, Result):
            parts = (source.attributes["model"].encode(), source.path.parent.name or "model", "", False)
        else:
            parts = engine.Source.find(os.path.expanduser(source)).parts()  # noqa: PTH111 - a preset is no path
        self.__setstate__((parts, (*earlier, *overrides_of(settings or {}))))

    def __getstate__(self) -> tuple[_Parts, tuple[str, ...]]:
        return self._parts, self._overrides

    def __setstate__(self, state: tuple[_Parts, tuple[str, ...]]) -> None:
        self._parts: _Parts = state[0]
        self._overrides: tuple[str, ...] = state[1]
        self.native = engine.Input(engine.Source(*self._parts), self._overrides)

    def __repr__(self) -> str:
        return f"Model({self._parts[1]!r}, {dict(override.split('=', 1) for override in self._overrides)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self.toml() == other.toml()

    def __hash__(self) -> int:
        return hash(self.toml())

    def __getitem__(self, key: str) -> Any:
        """A key's value, in `unit(key)`; None for `auto`."""
        text, _ = self.native.value(key)
        if key.partition(".")[2] in _LISTS:
            return [_plain(word) for word in text.split()]
        return _plain(text) if text else None

    @property
    def name(self) -> str:
        """That of the preset or the file."""
        return os.path.basename(self._parts[1]).removesuffix(".toml")  # noqa: PTH119

    def unit(self, key: str) -> str:
        """That of a bare number; empty for a pure number or a word."""
        return self.native.value(key)[1]

    def toml(self) -> str:
        """Every key, as a model file that gives this model bit for bit."""
        return self.native.toml()


ModelLike = str | os.PathLike[str] | Model


def as_model(model: ModelLike) -> Model:
    return model if isinstance(model, Model) else Model(model)
