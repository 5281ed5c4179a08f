"""The copy that another engine is given: cells, names and tables, and no stored values.

LibreOffice trusts stored values, so they go. So do macros, links, connections and drawings: what
an engine never sees, it can neither run nor follow.
"""

import itertools
import re
from collections.abc import Collection, Sequence

from ._cells import Changes
from ._package import pack
from ._store import sheet_data
from ._workbook import DefinedName, Workbook
from ._xml import escape, quote

_SCHEMAS = "http://schemas.openxmlformats.org"
_RELATIONSHIPS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_NAMESPACES = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main" xmlns:r="{_RELATIONSHIPS}"'
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'


def bare_copy(workbook: Workbook, changes: Changes, names: Collection[DefinedName], probes: Sequence[str]) -> bytes:
    """The copy keeps only the given names, and has one more sheet with the formulas `probes` down column A."""
    parts: dict[str, bytes] = {}
    types = {"xl/workbook.xml": "sheet.main"}
    from_workbook = []
    for number, sheet in enumerate(workbook.sheets):
        tables = []
        for related in workbook.package.relationships(sheet.part).values():
            if related.kind == "table":
                workbook.package.tree(related.part)  # refused here if it is a bomb
                name = f"xl/tables/table{len(types)}.xml"
                parts[name] = workbook.package.part(related.part)
                types[name] = "table"
                tables.append(("table", f"../tables/{name.rpartition('/')[2]}"))
        listed = "".join(f'<tablePart r:id="rId{n}"/>' for n in range(len(tables)))
        name = f"worksheets/sheet{number + 1}.xml"
        prefixes = dict(re.findall(r' (xmlns:(?!r=)\w+)=("[^"<]*")', sheet.head))  # rows may use them
        parts[f"xl/{name}"] = _xml(
            f"<worksheet {_NAMESPACES}{''.join(f' {name}={value}' for name, value in prefixes.items())}>"
            f"<sheetData>{sheet_data(workbook, number, changes, None)}</sheetData>"
            + (f"<tableParts>{listed}</tableParts>" if tables else "")
            + "</worksheet>"
        )
        if tables:
            parts[f"xl/worksheets/_rels/sheet{number + 1}.xml.rels"] = _relationships(tables)
        types[f"xl/{name}"] = "worksheet"
        from_workbook.append(("worksheet", name))
    rows = "".join(
        f'<row r="{row}"><c r="A{row}"><f>{escape(probe)}</f></c></row>' for row, probe in enumerate(probes, 1)
    )
    parts["xl/worksheets/probes.xml"] = _xml(f"<worksheet {_NAMESPACES}><sheetData>{rows}</sheetData></worksheet>")
    types["xl/worksheets/probes.xml"] = "worksheet"
    from_workbook.append(("worksheet", "worksheets/probes.xml"))
    if workbook.shared_strings_part:
        parts["xl/sharedStrings.xml"] = workbook.package.part(workbook.shared_strings_part)
        types["xl/sharedStrings.xml"] = "sharedStrings"
        from_workbook.append(("sharedStrings", "sharedStrings.xml"))
    frame = {
        "[Content_Types].xml": _content_types(types),
        "_rels/.rels": _relationships([("officeDocument", "xl/workbook.xml")]),
        "xl/workbook.xml": _workbook(workbook, names),
        "xl/_rels/workbook.xml.rels": _relationships(from_workbook),
    }
    return pack(frame | parts, level=1)


def _workbook(workbook: Workbook, names: Collection[DefinedName]) -> bytes:
    unused = next(f"Probes{n}" for n in itertools.count() if workbook.sheet_number(f"Probes{n}") is None)
    sheets = "".join(
        f'<sheet name={quote(name)} sheetId="{number + 1}" r:id="rId{number}"/>'
        for number, name in enumerate([*(sheet.name for sheet in workbook.sheets), unused])
    )
    definitions = "".join(
        f"<definedName name={quote(name.name)}"
        + ("" if name.scope is None else f' localSheetId="{name.scope}"')
        + f">{escape(name.formula)}</definedName>"
        for name in names
    )
    return _xml(
        f'<workbook {_NAMESPACES}><workbookPr date1904="{int(workbook.context.uses_1904_dates)}"/>'
        f"<sheets>{sheets}</sheets><definedNames>{definitions}</definedNames></workbook>"
    )


def _relationships(targets: list[tuple[str, str]]) -> bytes:
    items = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATIONSHIPS}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(targets)
    )
    return _xml(f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{items}</Relationships>')


def _content_types(types: dict[str, str]) -> bytes:
    overrides = "".join(
        f'<Override PartName="/{name}" '
        f'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"/>'
        for name, kind in types.items()
    )
    return _xml(
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{overrides}</Types>'
    )


def _xml(text: str) -> bytes:
    return (_DECLARATION + text).encode()
