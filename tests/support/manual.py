"""The manual's pages, and the commands and files that they print."""

import re
import shlex
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs"
PAGES = {path.name: path for path in (DOCS.parent / "README.md", *sorted(DOCS.glob("*.md")))}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page].read_text(encoding="utf-8"), re.DOTALL)


def commands(page):
    """The words of each line of its shell blocks."""
    return [shlex.split(line, comments=True) for block in blocks(page, "sh") for line in block.splitlines()]


def tutorial_study():
    return blocks("tutorial.md", "yaml")[0]
