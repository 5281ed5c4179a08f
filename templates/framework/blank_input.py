"""An input to fill in, for a kind that has no example. It is written from the kind's declarations."""

import textwrap
from typing import Any

from .field import REQUIRED, KeyHelp
from .file_fields import BaseColumn, TableFile
from .kind import Kind

_WIDTH = 110


def blank_input(kind: Kind[Any, Any]) -> dict[str, bytes]:
    """By file name: the TOML file with its keys in comments, and the headings of each table."""
    fields = kind.inputs.fields()
    files = [field for field in fields if isinstance(field, TableFile)]
    known = {"kind": kind.name} | {file.key: file.extracted_as for file in files}

    lines = [f"# An input for the kind {kind.name}. Fill in each required key, and remove the # before it."]
    for row in kind.inputs.manual():
        if row.is_column:
            lines += _comment(f"Column {row.key}: {_description(row)}")
        elif row.key in known:
            lines += ["", *_comment(row.meaning), f'{row.key} = "{known[row.key]}"']
        elif row.key != "edits_file":
            default = "" if row.default == "required" else row.default.strip("`")
            lines += ["", *_comment(_description(row)), f"# {row.key} = {default}".rstrip()]

    texts = {f"{kind.name}.toml": "\n".join(lines)}
    for file in files:
        columns = [field for field in fields if isinstance(field, BaseColumn) and field.file is file]
        required = [column.key for column in columns if column.default is REQUIRED]
        texts[file.extracted_as] = ",".join([*file.label_headings, *required])
    return {name: f"{text}\n".encode() for name, text in texts.items()}


def _description(row: KeyHelp) -> str:
    need = "It is required, and must be" if row.default == "required" else "If given, it must be"
    return f"{row.meaning} {need} {row.value}."


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent="# ", subsequent_indent="# ")
