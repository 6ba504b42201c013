"""Files from a browser: safe names, limits, archives, and which of them is the study."""

from __future__ import annotations

import io
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath

from processmodel.errors import InputError
from processmodel.names import quoted
from repairsim.files import MOST_BYTES

Files = dict[str, bytes]  # by their paths in the study's folder

MOST_FILES = 200
STUDIES = (".yaml", ".yml", ".json")
_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")
_LONGEST_NAME_BYTES = 200
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|com\w|lpt\w) *(\..*)?", re.IGNORECASE)


def safe_name(name: str) -> str:
    """A name that is only a name, on Windows too."""
    letters = ("_" if unicodedata.category(each)[0] == "C" else each for each in name)
    name = unicodedata.normalize("NFC", re.sub(r'[<>:"/\\|?*]', "_", "".join(letters))).strip(" .")
    while len(name.encode()) > _LONGEST_NAME_BYTES:
        name = name[: len(name) // 2] + name[len(name) // 2 + 1 :]
    return f"_{name}" if not name or _DEVICE.fullmatch(name) else name


def received(uploads: Iterable[tuple[str, bytes]]) -> Files:
    """The files under safe names, with each .zip unpacked."""
    files = Files()
    for name, content in uploads:
        is_archive = name.lower().endswith(".zip")
        for path, data in _unpacked(name, content) if is_archive else [(safe_name(name), content)]:
            if path.casefold() in map(str.casefold, files):
                raise InputError("two of the files have this name", "Rename one.", file=path)
            files[path] = data
            check_size(files)
    return files


def check_size(files: Files) -> None:
    if len(files) > MOST_FILES or sum(map(len, files.values())) > MOST_BYTES:
        cause = f"a study may have up to {MOST_FILES} files and {MOST_BYTES // 10**6} MB in all"
        raise InputError(cause, "Send only the files that it needs.")


def _unpacked(name: str, content: bytes) -> Iterator[tuple[str, bytes]]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for member in archive.infolist():
                parts = re.split(r"[/\\]+", member.filename)
                if parts[-1] and not parts[-1].startswith(("._", ".DS_Store")):
                    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                        raise zipfile.BadZipFile  # other methods unpack a whole block at once, past any cap
                    with archive.open(member) as file:
                        yield "/".join(map(safe_name, parts)), file.read(MOST_BYTES + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        remedy = "Send its files themselves, or a plain .zip without a password."
        raise InputError("this archive cannot be unpacked", remedy, file=safe_name(name)) from None


def main_file(files: Files) -> str:
    """The study, or else the one diagram."""
    suffixes = {path: PurePosixPath(path).suffix.lower() for path in files}
    studies = [path for path in files if suffixes[path] in STUDIES]
    diagrams = [path for path in files if suffixes[path] not in _TABLES]
    if len(studies) > 1:
        raise InputError(f"{quoted(studies)} are all studies", "Send one of them, with its files.")
    if not diagrams:
        raise InputError("there is no diagram or study among these files", "Send one with them.")
    if not studies and len(diagrams) > 1:
        remedy = "Send the main one first, and add the others on its page."
        raise InputError(f"any of {quoted(diagrams)} could be the diagram", remedy)
    return (studies or diagrams)[0]


def write(folder: Path, files: Files) -> None:
    for path, content in files.items():
        try:
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_bytes(content)
        except OSError as error:
            cause = f"the file cannot be stored ({error.strerror})"
            raise InputError(cause, "Check its name, and the room on the disk.", file=path) from None


def read(folder: Path) -> Files:
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def zipped(files: Files) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in files.items():
            archive.writestr(path, content)
    return buffer.getvalue()
