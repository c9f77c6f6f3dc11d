"""Errors and warnings that point at a place in a text."""

from __future__ import annotations

import inspect
import warnings


class TextError(ValueError):
    """Text that cannot be read, with the place marked."""


class TextWarning(UserWarning):
    """Text that was read, and may have been meant otherwise."""


def error_at(text: str, place: int, message: str) -> TextError:
    """Return the error ``message``, with the text around ``place`` and a caret under it."""
    start = text.rfind("\n", 0, place) + 1
    end = text.find("\n", place) % (len(text) + 1)
    left, right = max(start, place - 40), min(end, place + 30)
    head, tail = "..." * (left > start), "..." * (right < end)
    shown = "".join(c if c.isprintable() else " " for c in text[left:right])
    line = text.count("\n", 0, place) + 1
    where = f"line {line}, " * ("\n" in text.rstrip()) + f"column {place - start + 1}"
    caret = " " * (len(head) + place - left) + "^"
    return TextError(f"{message} ({where})\n    {head}{shown}{tail}\n    {caret}")


def excerpt(text: str, width: int = 40) -> str:
    """Return the start of a text, on one line and safe to print."""
    text = " ".join(text[: 4 * width].split())
    shown = "".join(c if c.isprintable() else "?" for c in text[:width])
    return shown + "..." * (len(text) > width)


def warn(message: str) -> None:
    """Warn at the user's own line, since Python shows a warning once for each line."""
    package, frame, level = __name__.partition(".")[0], inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == package:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, TextWarning, stacklevel=level)
