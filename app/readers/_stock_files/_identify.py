"""Which file holds what: by its type code, and where codes mislead or collide, by its customary name."""

import logging
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from fishsheets.errors import FishsheetsError
from fishsheets.templates.framework.at_age import QUANTITIES

from ._lowestoft import INDEX, TUNING, read_data, read_index, recognise

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
CODES = dict(zip(QUANTITIES, range(1, 9), strict=True))  # the type code of each quantity's file
# The codes 1 to 3 are for the landings. These are added to them for the discards, and for the total catch.
DISCARDS = 20
TOTAL = 23

_log = logging.getLogger("fishsheets")
_LANDED_WEIGHT = CODES["total_catch"]
_OF_DISCARDS_AND_TOTAL = range(DISCARDS + 1, TOTAL + 4)
_F_BEFORE = CODES["f_before_spawning"]
_M_BEFORE = CODES["m_before_spawning"]
# As named for SAM, and for the VPA suite.
_CODE_BY_CUSTOMARY_NAME = {
    **dict(zip(("cn", "cw", "sw", "nm", "mo", "pf", "pm"), range(2, 9), strict=True)),
    **dict(zip(("caton", "canum", "weca", "west", "natmor", "matprop", "fprop", "mprop"), range(1, 9), strict=True)),
    **dict.fromkeys(("survey", "fleet", "tuning"), TUNING),
    **CODES,
}
_KEYS = {TUNING: "tuning_file"} | {code: name for name, code in CODES.items()}


@dataclass(frozen=True)
class Found:
    title: str
    files: Mapping[int, Path]  # by type code
    index: Path | None
    faults: Sequence[FishsheetsError] = ()  # of files that are missing, or whose type cannot be told


def identify(source: Path, named_codes: Collection[int]) -> Found:
    """The files of an index or a folder, but for those of the `named_codes`, which the caller has named itself."""
    faults: list[FishsheetsError] = []
    if source.is_dir():
        codes = _recognise_all(source)
        indexes = [path for path, code in codes.items() if code == INDEX]
        if len(indexes) > 1:
            raise FishsheetsError(f"{source}: {_listed(indexes)} are index files; name the one to use")
        if not indexes:
            return Found("", _choose(source, codes, {}, named_codes, faults), None, faults)
        source = indexes[0]
    if recognise(source) not in (INDEX, None):
        raise FishsheetsError(f"{source}, line 2: this is a data or tuning file, not the index file that lists them")
    title, listed = read_index(source, faults)
    codes = {}
    for path in listed.values():
        try:
            codes[path] = _type_of_listed(path)
        except FishsheetsError as error:
            faults.append(error)
    places = {path: place for place, path in listed.items()}
    files = _choose(source, codes, places, named_codes, faults)
    if TUNING not in files and TUNING not in named_codes and not faults:
        beside = [path for path, code in _recognise_all(source.parent).items() if code == TUNING]
        if len(beside) == 1:
            _log.warning("%s names no tuning file, so %s beside it is used", source, beside[0].name)
            files[TUNING] = beside[0]
    return Found(title, files, source, faults)


def _type_of_listed(path: Path) -> int | None:
    code = recognise(path)
    if code is None and _code_by_name(path) is None:
        read_data(path)  # for its error, which says what is amiss
        raise FishsheetsError(f"{path}, line 2: expected the sex code and the file type, and nothing else")
    return code


def _recognise_all(folder: Path) -> dict[Path, int | None]:
    try:
        paths = sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith("."))
    except OSError as error:
        raise FishsheetsError(f"{folder}: cannot be read: {error.strerror}") from None
    return {path: recognise(path) for path in paths}


def _code_by_name(path: Path) -> int | None:
    return _CODE_BY_CUSTOMARY_NAME.get(path.stem.casefold())


def _true_type_of_landings(path: Path, place: int | None) -> int | None:
    """SAM's default files all claim to be landings, which have one value a year."""
    table = read_data(path)
    if table.years is not None and table.values.shape[1] == 1:
        return _LANDED_WEIGHT
    for code in (_code_by_name(path), place):
        if code in (_F_BEFORE, _M_BEFORE):
            return code
    return None


def _choose(
    source: Path,
    codes: Mapping[Path, int | None],
    places: Mapping[Path, int],
    named_codes: Collection[int],
    faults: list[FishsheetsError],
) -> dict[int, Path]:
    """One file for each type code. `places` are the files' positions in an index, if there is one."""
    candidates: dict[int, list[Path]] = {}
    for path, code in codes.items():
        if code is None and (path in places or path.suffix.lower() in (*TABLE_SUFFIXES, ".dat", ".txt")):
            code = _code_by_name(path)
        elif code == _LANDED_WEIGHT:
            try:
                code = _true_type_of_landings(path, places.get(path))
            except FishsheetsError as error:
                faults.append(error)
                continue
        if code is not None and code not in named_codes:
            candidates.setdefault(code, []).append(path)
    chosen = {}
    for code, paths in candidates.items():
        if code not in _KEYS and code not in _OF_DISCARDS_AND_TOTAL:
            continue
        customary = [path for path in paths if _code_by_name(path) == code]
        if len(paths) > 1 and len(customary) != 1:
            remedy = f"name the right one as {_KEYS[code]}" if code in _KEYS else "list one in an index file"
            faults.append(FishsheetsError(f"{source}: {_listed(paths)} are all of the same type (line 2); {remedy}"))
            continue
        chosen[code] = (customary or paths)[0]
    return chosen


def _listed(paths: list[Path]) -> str:
    return f"{', '.join(path.name for path in paths[:-1])} and {paths[-1].name}"
