"""The files of a result, which lie on disk or are held in memory."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import BinaryIO

# The bytes of each file by its name; or None, for files on disk.
Held = Mapping[str, bytes] | None


def open_file(file: Path, held: Held) -> BinaryIO:
    if held is None:
        return file.open("rb")
    if file.name not in held:
        raise FileNotFoundError(file)
    return io.BytesIO(held[file.name])


def read_text(file: Path, held: Held, encoding: str = "utf-8", errors: str = "strict") -> str:
    with io.TextIOWrapper(open_file(file, held), encoding, errors) as text:
        return text.read()
