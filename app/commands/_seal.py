"""A digest in a built workbook's properties, by which `build` knows that nobody has worked in it since.

It guards against a slip, and proves nothing: that is `check`'s job.
"""

import hashlib
import re
from collections.abc import Mapping
from pathlib import Path

from fishsheets.errors import FishsheetsError
from fishsheets.evaluator.xlsx import Package, read_file
from fishsheets.output import refuse_if_open

_PROPERTIES = "docProps/core.xml"
_SEAL = re.compile(rb"urn:fishsheets:sha256:([0-9a-f]{64})")
# Any spreadsheet program replaces it when it saves.
_BUILDERS_TIME = re.compile(rb"<dcterms:modified[^>]*>2000-01-01T00:00:00Z<")
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # the second has a password


def _digest(parts: Mapping[str, bytes]) -> bytes:
    digest = hashlib.sha256()
    for name in sorted(set(parts) - {_PROPERTIES}):
        digest.update(name.encode() + hashlib.sha256(parts[name]).digest())
    return digest.hexdigest().encode()


def sealed(parts: dict[str, bytes]) -> dict[str, bytes]:
    """The parts of a workbook, with their digest put in."""
    seal = b'<dc:identifier xmlns:dc="http://purl.org/dc/elements/1.1/">urn:fishsheets:sha256:%s</dc:identifier>'
    ending = b"</cp:coreProperties>"
    return parts | {_PROPERTIES: parts[_PROPERTIES].replace(ending, seal % _digest(parts) + ending)}


def refuse_to_replace(path: Path, *, force: bool) -> None:
    """Refuse a path that holds an open workbook, or unless by force one that someone has worked in."""
    refuse_if_open(path)
    try:
        is_there = path.is_file()
    except OSError:
        return  # the writer says why
    if force or not is_there:
        return
    content = read_file(path)
    if content.startswith(_WORKBOOK_STARTS) and not _is_as_built(content):
        raise FishsheetsError(
            f"{path}: this workbook was edited or saved elsewhere, so it was left as it is. Choose another name, or "
            "--force to replace it; `fishsheets extract` recovers its inputs"
        )


def _is_as_built(content: bytes) -> bool:
    try:
        parts = Package(content, "").parts
    except FishsheetsError:
        return False
    properties = parts.get(_PROPERTIES, b"")
    if seal := _SEAL.search(properties):
        return seal[1] == _digest(parts)
    return bool(_BUILDERS_TIME.search(properties))  # the earliest workbooks have no seal
