"""File names on the command line.

A POSIX shell expands `~` and `*` before we start, and what it leaves is meant as typed. PowerShell and cmd leave
them to the program. Brackets are never a pattern here, since browsers and mail programs put them in file names.
"""

import glob
import os
import re
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from fishsheets.errors import FishsheetsError

_IS_WINDOWS = os.name == "nt"


class AnyPath(click.Path):
    """A path that is never taken as a pattern, which could choose a file to overwrite."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        path = Path(value)
        # Python 3.11 would turn out\c:copy.xlsx into c:copy.xlsx, which is on another drive.
        if _IS_WINDOWS and ":" in _without_anchor(path):
            raise FishsheetsError(f"{path}: Windows allows no colon in the name of a file or folder")
        return _expand_first_folder(path)


class FileToRead(AnyPath):
    """A path, or on Windows a pattern with exactly one match."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        return one_file(super().convert(value, param, ctx))


def files_to_check(arguments: Iterable[Path]) -> list[Path]:
    """Patterns are expanded, and lock files left out.

    A pattern without a match stays, and so do lock files if there is nothing else. `one_file` then refuses each in
    its turn, so that the JSON and JUnit reports tell of it.
    """
    paths: list[Path] = []
    for argument in arguments:
        matches = _matching_files(argument) if _is_pattern(argument) else []
        paths.extend(matches or [argument])
    without_locks = [path for path in paths if not _is_lock_file(path)]
    return without_locks or paths


def one_file(path: Path) -> Path:
    """The file itself, or a pattern's only match."""
    if _is_lock_file(path):
        workbook = path.name.removeprefix("~$")
        raise FishsheetsError(f"{path}: not a workbook, but the lock file that Office keeps while {workbook} is open")
    if not _is_pattern(path):
        return path
    matches = _matching_files(path)
    if not matches:
        raise FishsheetsError(f"{path}: no file matches this pattern")
    if len(matches) > 1:
        raise FishsheetsError(f"{path}: {len(matches)} files match, such as {matches[0]} and {matches[1]}; name one")
    return matches[0]


def _expand_first_folder(path: Path) -> Path:
    """A path may start at `~` or at a variable such as `%TEMP%`, unless something really has that name."""
    if not _IS_WINDOWS or not path.parts or os.path.lexists(path.parts[0]):
        return path
    first = path.parts[0]
    if first == "~":
        folder = os.path.expanduser(first)  # noqa: PTH111 (it never raises)
    elif re.fullmatch("%[^%]+%", first):
        folder = os.environ.get(first.strip("%")) or first
    else:
        return path
    return Path(folder + str(path).removeprefix(first))


def _is_pattern(path: Path) -> bool:
    if not _IS_WINDOWS or os.path.lexists(path):
        return False
    name = _without_anchor(path)
    return "*" in name or "?" in name


def _matching_files(pattern: Path) -> list[Path]:
    escaped = _without_anchor(pattern).replace("[", "[[]")
    # Unlike Path.glob, this leaves out names that start with a dot, as a shell does.
    names = glob.glob(escaped, root_dir=pattern.anchor or None, recursive=True)  # noqa: PTH207
    paths = sorted(Path(pattern.anchor, name) for name in names)
    return [path for path in paths if not os.path.isdir(path) and not _is_lock_file(path)]  # noqa: PTH112


def _without_anchor(path: Path) -> str:
    r"""What follows the drive and root, which may hold a colon, and in a long path's `\\?\C:\` a question mark."""
    return str(path).removeprefix(path.anchor)


def _is_lock_file(path: Path) -> bool:
    """A real workbook is a zip archive, and must not escape its check by taking such a name."""
    return path.name.startswith("~$") and os.path.isfile(path) and not zipfile.is_zipfile(path)  # noqa: PTH113
