"""Warnings about the data that a call was given."""

import inspect
import warnings
from collections.abc import Iterable


def warn_of(causes: Iterable[str | None]) -> None:
    """Gives a `RuntimeWarning` for each cause that is not `None`, at the line that called the package."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    for cause in causes:
        if cause is not None:
            warnings.warn(cause, RuntimeWarning, stacklevel=level)
