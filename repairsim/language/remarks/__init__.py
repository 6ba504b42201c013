"""The warnings, notes and defaults of a run, in the reader's language.

The code words them in English. The TOML files under `ru/` pair each English template with its
translation, in one table for each kind of phrase; a whole warning is of the kind `remark`::

    [remark]
    "No task takes '{name}' from the store." = "Ни одна операция не берёт со склада '{name}'."

A slot is named after what fills it, and is spelt alike on both sides:

- `{name}`, `{names}`, `{file}`, `{key}`, `{word}`, `{text}`, `{rest}`: the user's own, kept (see `slots`);
- `{part}`, `{node}`: likewise, the first of two names within one pair of quotes; an IDEF0 node number;
- `{n}`, `{size}`: a number or a toleranced size, rewritten with a decimal comma;
- any other, such as `{time}`: a phrase from the table of that name, translated in turn;
- `{n2}`: a second slot of one kind in a template;
- `{box,}`, `{bottleneck;}`, `{evidence&}`: a list of such phrases joined by ", ", "; " or " and ".

No kind may hold itself, even through another. Word a translation so that it suits any number.
"""

from __future__ import annotations

from repairsim.language.remarks.catalogue import catalogue
from repairsim.language.remarks.matching import translated


def remark(text: str, lang: str) -> str:
    """The text in that language, or as it is if no template matches the whole of it.

    >>> remark("Assumed by default: the warm-up is 36.5 d.", "ru")
    'Принято по умолчанию: период разогрева — 36,5 сут.'
    """
    if lang == "en":
        return text
    return translated(text, catalogue(lang)) or text
