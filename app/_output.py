"""Files are written whole or not at all."""

import contextlib
import os
import shutil
from collections.abc import Mapping
from pathlib import Path

from ._vocabulary import FishsheetsError


def write_all(contents: Mapping[Path, bytes], *, force: bool) -> None:
    """Nothing is written if a file is already there with other contents, unless by force."""
    for path, content in contents.items():
        try:
            differs = path.exists() and path.read_bytes() != content
        except OSError as error:
            raise FishsheetsError(f"{path}: cannot be written: {error.strerror}") from None
        if differs and not force:
            raise FishsheetsError(f"{path}: the file is already there; use another folder, or --force to replace it")
    for path, content in contents.items():
        write_whole(path, content)


def write_whole(path: Path, content: bytes) -> None:
    target = Path(os.path.realpath(path))  # write through a link, not over it
    temporary = target.parent / f".fishsheets-{os.urandom(6).hex()}.tmp"
    try:
        if target.exists() and not target.is_file():
            raise FishsheetsError(f"{path}: cannot be written: it is not a regular file")
        target.parent.mkdir(parents=True, exist_ok=True)
        with temporary.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        hint = "; is it open in another program?" if isinstance(error, PermissionError) else ""
        raise FishsheetsError(f"{path}: cannot be written: {error.strerror}{hint}") from None
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()
