"""Messages on standard error."""

import shutil
import sys
import time


class Console:
    def __init__(self, *, quiet: bool) -> None:
        self._quiet = quiet
        self._redraws = sys.stderr.isatty() and not quiet
        self._started = self._shown = time.monotonic()
        self._shows_status = False

    def info(self, text: str) -> None:
        if not self._quiet:
            self._write(text)

    def warning(self, text: str) -> None:
        self._write(f"warning: {text}")

    def error(self, text: str) -> None:
        self._write("\n".join(f"error: {line}" for line in text.splitlines()))

    def status(self, text: str) -> None:
        """Redrawn on a terminal. In a log, the lines thin out."""
        now = time.monotonic()
        if now < self._shown + (0.2 if self._redraws else max(2.0, 0.2 * (now - self._started))):
            return
        self._shown = now
        if self._redraws:
            print(f"\r{text[: shutil.get_terminal_size().columns - 1]}\033[K", end="", file=sys.stderr, flush=True)
            self._shows_status = True
        else:
            self.info(text)

    def _write(self, text: str) -> None:
        print(("\r\033[K" if self._shows_status else "") + text, file=sys.stderr, flush=True)
        self._shows_status = False


def duration(seconds: float) -> str:
    return (
        f"{seconds:.0f} s"
        if seconds < 120
        else f"{seconds / 60:.0f} min"
        if seconds < 7200
        else f"{seconds / 3600:.1f} h"
    )
