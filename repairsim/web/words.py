"""The page's own texts. The English is the key, and the Russian is in `ru/`."""

from __future__ import annotations

import tomllib
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from repairsim.language import Language, language
from repairsim.language.remarks.catalogue import Catalogue, Template, Wording, catalogue
from repairsim.language.remarks.matching import translated

NAMES = {"en": "English", "ru": "Русский"}


def later(english: str) -> str:
    """Marks a text that is translated when it is shown, so that its translation is checked too."""
    return english


@cache
def page_language(code: str) -> Language:
    """By custom it is called `words`: the test of the catalogue looks for that name."""
    return replace(language(code), texts={} if code == "en" else _read(code, "page.toml"))


@lru_cache(256)
def worded(message: str, code: str) -> str:
    """An error or a warning in that language, or as it is if no template matches the whole of it."""
    return message if code == "en" or not message else translated(message, _templates(code)) or message


@cache
def _templates(code: str) -> Catalogue:
    found = dict(catalogue(code))
    for kind, pairs in _read(code, file := "errors.toml").items():
        own = [Template(Wording.of(english), Wording.of(other), file) for english, other in pairs.items()]
        found[kind] = [*found.get(kind, ()), *own]
    return found


def _read(code: str, name: str) -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parent / code / name).read_text(encoding="utf-8"))
