"""List the files of a download. A zip counts as a folder, and is read without being unpacked."""

import io
import lzma
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

MEGABYTE = 10**6
CLASS_LIMIT = 2000 * MEGABYTE  # unpacked, with every zip inside it
FILE_LIMIT = 200 * MEGABYTE  # one file, or one student's zip when unpacked
MOST_ENTRIES = 50_000
DEEPEST_ZIP = 3
EMPTY_FOLDER = "no .ipynb file in the folder"

_LITTER = {"__MACOSX", "__pycache__", "site-packages", "Thumbs.db", "desktop.ini"}
_UTF8_NAME, _ENCRYPTED = 0x800, 0x1  # a zip entry's flags
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError)

Parts = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class File:
    parts: Parts
    content: Callable[[], bytes] = bytes
    size: int = 0
    fault: str = ""  # why it cannot be read

    @property
    def path(self) -> str:
        return "/".join(self.parts)

    def read(self) -> bytes:
        if self.fault:
            raise ValueError(self.fault)
        if self.size > FILE_LIMIT:
            raise ValueError(f"the file is too large: over {FILE_LIMIT // MEGABYTE} MB")
        try:
            return self.content()
        except _DAMAGE as error:
            raise ValueError(f"the zip is damaged ({error})") from None
        except OSError as error:
            raise ValueError(error.strerror or str(error)) from None


def files(download: Path) -> list[File]:
    """Every file of a folder or a zip, or the one notebook that `download` is."""
    if download.is_dir():
        found = list(_in_folder(download, ()))
    elif not download.exists():
        raise ValueError(f"{download} does not exist.")
    elif download.suffix.lower() == ".ipynb":
        found = [_on_disk(download, (plain(download.name),))]
    elif download.suffix.lower() == ".zip" or zipfile.is_zipfile(download):
        try:
            found = _in_zip(download, (), CLASS_LIMIT)
        except ValueError as error:
            raise ValueError(f"{download}: {error}.") from None
    else:
        raise ValueError(f"{download} is not a folder or a zip. If it is an archive, unpack it.")
    return sorted(_with_zips_opened(found), key=lambda file: file.parts)


def plain(name: str) -> str:
    """macOS stores accents apart from their letters, and an old archive may hold any bytes."""
    return unicodedata.normalize("NFC", name.encode("utf-8", "backslashreplace").decode())


def _visible(name: str) -> bool:
    return not name.startswith(".") and name not in _LITTER


def _on_disk(path: Path, parts: Parts) -> File:
    if not path.is_file():
        return File(parts, fault="not an ordinary file; is it a broken link?")
    return File(parts, path.read_bytes, path.stat().st_size)


def _in_folder(folder: Path, parts: Parts) -> Iterator[File]:
    try:
        entries = [entry for entry in folder.iterdir() if _visible(entry.name)]
    except OSError as error:
        if not parts:
            raise
        yield File(parts, fault=error.strerror or str(error))
        return
    if parts and not entries:
        yield File(parts, fault=EMPTY_FOLDER)
    for entry in entries:
        inner = (*parts, plain(entry.name))
        if not entry.is_dir():
            yield _on_disk(entry, inner)
        elif not (parts and entry.is_symlink()):  # a link deeper down could lead round in a circle
            yield from _in_folder(entry, inner)


def _entry_parts(entry: zipfile.ZipInfo) -> Parts:
    name = entry.filename
    if not entry.flag_bits & _UTF8_NAME:
        with suppress(UnicodeError):  # macOS writes UTF-8 and does not say so
            name = name.encode("cp437").decode()
    parts = re.split(r"[/\\]", name)
    if ".." in parts or re.match(r"[/\\]|[A-Za-z]:", name):
        raise ValueError(f"the zip holds a path that leads outside it, {name!r}")
    return tuple(plain(part) for part in parts if part not in ("", "."))


def _in_zip(source: Path | io.BytesIO, parts: Parts, limit: int) -> list[File]:
    try:
        archive = zipfile.ZipFile(source)
    except (*_DAMAGE, UnicodeError):
        raise ValueError("the zip is cut short or damaged") from None
    entries = archive.infolist()
    if len(entries) > MOST_ENTRIES:
        raise ValueError(f"the zip is too large: it holds over {MOST_ENTRIES:,} files")
    # zipfile never returns more than an entry declares, so the declared sizes bound the work.
    if sum(entry.file_size for entry in entries) > limit:
        raise ValueError(f"the zip is too large: over {limit // MEGABYTE} MB when unpacked")
    if any(entry.flag_bits & _ENCRYPTED for entry in entries):
        raise ValueError("the zip needs a password")
    named = [(_entry_parts(entry), entry) for entry in entries]
    named = [(inner, entry) for inner, entry in named if inner and all(map(_visible, inner))]
    folders = {inner[:end] for inner, _ in named for end in range(len(inner))}
    return [
        File((*parts, *inner), fault=EMPTY_FOLDER)
        if entry.is_dir()
        else File((*parts, *inner), partial(archive.read, entry), entry.file_size)
        for inner, entry in named
        if inner not in folders
    ]


def _with_zips_opened(found: list[File]) -> Iterator[File]:
    """A zip that is refused stays as one file with its cause, so the rest of the class goes on."""
    waiting = [(file, 1) for file in found]
    unpacked = 0
    while waiting:
        file, depth = waiting.pop()
        if file.fault or not file.path.lower().endswith(".zip"):
            yield file
            continue
        try:
            if depth > DEEPEST_ZIP:
                raise ValueError(f"zips are packed more than {DEEPEST_ZIP} deep")
            inner = _in_zip(io.BytesIO(file.read()), file.parts, FILE_LIMIT)
            unpacked += sum(each.size for each in inner)
            if unpacked > CLASS_LIMIT:
                raise ValueError(f"the zips are too large: over {CLASS_LIMIT // MEGABYTE} MB")
        except ValueError as error:
            yield File(file.parts, fault=str(error))
            continue
        waiting += [(each, depth + 1) for each in inner]
        if not inner:
            yield File(file.parts, fault="the zip is empty")
