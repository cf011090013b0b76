"""What a call says on the side: warnings, and the progress of a solve."""

import os
import sys
import time
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass

# A solve that is shorter than this shows no progress. Only a terminal is written to more often.
_QUIET_SECONDS = 1.0


class PMedianWarning(UserWarning):
    """Something looks wrong in the tables, or the answer is not what was asked for."""

    __module__ = "pmedian"


def warn(notices: Iterable[tuple[str, bool]]) -> None:
    """Issues those notices that are warnings, on the caller's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    for text, is_warning in notices:
        if is_warning:
            warnings.warn(text, PMedianWarning, stacklevel=level)


@dataclass(frozen=True)
class Progress:
    """Where a solve stands. What is not known yet is None.

    `value` and `bound` are of the objective. Under another than the cost, `cost` is None.
    """

    __module__ = "pmedian"

    seconds: float
    p: int | None = None
    cost: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    value: float | None = None
    bound: float | None = None


class Display:
    """Passes progress to the caller's function, or shows it on standard error."""

    def __init__(self, progress: bool | Callable[[Progress], object]) -> None:
        self._progress = progress
        self._start = time.monotonic()
        self._next = _QUIET_SECONDS
        self._logged = ""
        self._width = 0

    def __call__(
        self, figures: tuple[int, float | None, float | None, float | None, bool, str] | None
    ) -> None:
        seconds = time.monotonic() - self._start
        p, value, bound, gap, is_cost, text = figures or (0, None, None, None, True, "searching")
        if callable(self._progress):
            costs = (value, bound) if is_cost else (None, None)
            self._progress(Progress(seconds, p or None, *costs, gap, value, bound))
        elif self._progress and seconds >= self._next:
            self._show(seconds, text)

    def _show(self, seconds: float, figures: str) -> None:
        line = f"{seconds:5.1f} s  {figures}"
        is_terminal = getattr(sys.stderr, "isatty", bool)()
        self._next = seconds + (0 if is_terminal else _QUIET_SECONDS)
        if is_terminal or "ipykernel" in sys.modules:
            self._width = max(self._width, len(line))
            _write(f"\r{line:{self._width}}")
        elif figures != self._logged:
            self._logged = figures
            _write(f"{line}\n")

    def log(self, line: str) -> None:
        """Writes a line above that of the progress, which is drawn again soon after."""
        self.close()
        _write(f"{line}\n")

    def close(self) -> None:
        if self._width:
            # Two more columns cover the terminal's echo of ^C.
            _write(f"\r{' ' * (self._width + 2)}\r")
            self._width = 0


def _write(text: str) -> None:
    try:
        sys.stderr.write(text)
        sys.stderr.flush()
    except (AttributeError, OSError, ValueError):
        pass  # With no standard error, the solve goes on unseen.
