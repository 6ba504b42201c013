"""Users' names on their way to a screen."""

from __future__ import annotations

import re

# A terminal would obey these: escape sequences, and marks that turn the rest of a line round.
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """The text with a space for each control character but the tab and the line break."""
    return _CONTROLS.sub(" ", text)
