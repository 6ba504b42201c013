"""The page's own texts. The English is the key, and the Russian is in `ru.toml`."""

from __future__ import annotations

import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path

from repairsim.language import Language, language

NAMES = {"en": "English", "ru": "Русский"}


def later(english: str) -> str:
    """Marks a text that is translated when it is shown, so that its translation is checked too."""
    return english


@cache
def page_language(code: str) -> Language:
    """By custom it is called `words`: the test of the catalogue looks for that name."""
    texts = {} if code == "en" else tomllib.loads(Path(__file__).with_name(f"{code}.toml").read_text("utf-8"))
    return replace(language(code), texts=texts)
