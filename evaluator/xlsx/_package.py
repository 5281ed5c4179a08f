"""The zip archive that an .xlsx is, read within limits and written reproducibly."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from fishsheets.errors import FishsheetsError
from fishsheets.evaluator import limits

from ._xml import MalformedError, parse

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED_STREAM = "EncryptedPackage".encode("utf-16-le")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError, OverflowError)


class Relationship(NamedTuple):
    kind: str
    part: str


class Package:
    def __init__(self, content: bytes | dict[str, bytes], source: str) -> None:
        """`content` is a file, or its parts before they are packed."""
        self.source = source
        self.parts = content if isinstance(content, dict) else self._unpack(content)

    def refusal(self, cause: str) -> FishsheetsError:
        return FishsheetsError(f"{self.source}: {cause}")

    def part(self, name: str) -> bytes:
        if name not in self.parts:
            raise self.refusal(f"not a complete .xlsx workbook: the part {name} is missing")
        return self.parts[name]

    def tree(self, name: str) -> Element:
        try:
            return parse(self.part(name))
        except MalformedError as error:
            raise self.refusal(f"{name}: {error}") from None

    def relationships(self, part: str) -> dict[str, Relationship]:
        """The parts that a part points to, by id. Links out of the file are left out."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", name + ".rels")
        if listing not in self.parts:
            return {}
        return {
            item.get("Id", ""): Relationship(
                item.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, unquote(item.get("Target", "")))).lstrip("/"),
            )
            for item in self.tree(listing)
            if item.get("TargetMode") != "External"
        }

    def _unpack(self, content: bytes) -> dict[str, bytes]:
        if content.startswith(_COMPOUND_FILE):
            if _ENCRYPTED_STREAM in content:
                raise self.refusal("the workbook is encrypted: save a copy without a password")
            raise self.refusal("this is an old .xls workbook or an encrypted one: save it as a plain .xlsx")
        if not content.startswith(b"PK"):
            raise self.refusal("not an .xlsx workbook" if content else "the file is empty")
        try:
            # Counted before zipfile builds an object for each.
            if content.count(b"PK\x01\x02") > limits.PARTS:
                raise self.refusal(f"the archive has more than the limit of {limits.PARTS:,} parts")
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                self._screen(archive.infolist())
                return {entry.filename: _read(archive, entry) for entry in archive.infolist()}
        except _DAMAGE as error:
            raise self.refusal(f"the file is truncated or damaged ({error})") from None

    def _screen(self, entries: list[zipfile.ZipInfo]) -> None:
        if (size := sum(entry.file_size for entry in entries)) > limits.UNPACKED_BYTES:
            raise self.refusal(
                f"it unpacks to {size // limits.MEGABYTE:,} MB, "
                f"past the limit of {limits.UNPACKED_BYTES // limits.MEGABYTE} MB"
            )
        if len({entry.filename.casefold() for entry in entries}) < len(entries):
            raise self.refusal("two parts have one name, so programs could show different things")
        for entry in entries:
            if entry.flag_bits & 1:
                raise self.refusal("the archive is encrypted: save a copy without a password")
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise self.refusal(f"{entry.filename} is packed by a method that .xlsx does not allow")
            if entry.file_size > max(limits.SMALL_PART_BYTES, limits.PACKING_RATIO * entry.compress_size):
                raise self.refusal(
                    f"{entry.filename} unpacks to more than the limit of {limits.PACKING_RATIO} times "
                    "its packed size, as a zip bomb does"
                )


def _read(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    with archive.open(entry) as stream:
        # Asking for the declared size keeps an entry that understates it from being inflated whole.
        return stream.read(entry.file_size)


def read_file(path: Path) -> bytes:
    """A file's bytes, or a plain refusal."""
    try:
        if not path.is_file():
            raise FishsheetsError(f"{path}: " + ("not a file" if path.exists() else "no such file"))
        if path.stat().st_size > limits.FILE_BYTES:
            raise FishsheetsError(f"{path}: larger than the limit of {limits.FILE_BYTES // limits.MEGABYTE} MB")
        return path.read_bytes()
    except OSError as error:
        raise FishsheetsError(f"{path}: cannot be read: {error.strerror}") from None


def pack(parts: Mapping[str, bytes], level: int = 6) -> bytes:
    """The same parts give the same bytes, whatever the time or the system."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in parts.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED, level)
    return packed.getvalue()
