"""What no engine is allowed to compute: anything that reaches outside the file."""

import re
from collections.abc import Iterator, Sequence

from fishsheets.evaluator import limits
from fishsheets.evaluator.xlsx import Cell, DefinedName, FormulaError, Workbook

from ._shapes import Group

_QUOTED = re.compile(r""""[^"]*+"|'(?:[^']|'')*+'""")
# [1]Sheet!A1 as Excel saves it, or a file's name in brackets as it is typed. Table[column] is neither.
_OTHER_FILE = re.compile(r"(?<![\w\].\[,])\[[^\[\]]*\][\w.:]*!|\[[0-9]+\][\w.:]*!|\|")
_WORD = re.compile(r"((?:[^\W\d]|\\)[\w.\\]*+)(\s*+\()?")
_REACH_OUT = {
    *("WEBSERVICE", "DDE", "RTD", "CALL", "REGISTER", "REGISTER.ID", "EXEC", "IMAGE", "INDIRECT"),
    *("STOCKHISTORY", "PY", "INFO"),
}


class Screened:
    """The functions and defined names that a workbook's formulas use, once they are known to stay inside it."""

    def __init__(self, workbook: Workbook, groups: Sequence[Group]) -> None:
        if workbook.rounds_to_display:
            raise workbook.package.refusal('it calculates with "precision as displayed", which is not supported')
        self._workbook = workbook
        self.functions: dict[str, Cell] = {}  # each as it is written, and the first cell that needs it
        self.names: dict[DefinedName, None] = {}
        self._namesakes: dict[str, list[DefinedName]] = {}
        for (_, key), defined in workbook.names.items():
            self._namesakes.setdefault(key, []).append(defined)
        namesakes = dict(self._namesakes)  # those that no formula has reached yet
        first_cells = {group.shape: group.first_cell for group in reversed(groups)}
        for shape, cell in first_cells.items():
            pending = [shape]
            while pending:
                for word, is_call in _words(pending.pop(), workbook, cell):
                    for name in namesakes.pop(word.casefold(), []):
                        self.names[name] = None
                        pending.append(name.formula)
                    if is_call:
                        function = word.upper()
                        self.functions[function] = min(cell, self.functions.get(function, cell))

    def with_its_names(self, group: Group) -> set[str]:
        """A group's shape, and the formulas of the names that it uses, at any remove."""
        texts = {group.shape}
        pending = [group.shape]
        while pending:
            for word, _ in _words(pending.pop(), self._workbook, group.first_cell):
                fresh = {name.formula for name in self._namesakes.get(word.casefold(), [])} - texts
                texts |= fresh
                pending += fresh
        return texts

    def uses_a_name(self, group: Group) -> bool:
        words = _words(group.shape, self._workbook, group.first_cell)
        return any(not is_call and self._workbook.defined(word, group.sheet) for word, is_call in words)


def _words(formula: str, workbook: Workbook, cell: Cell) -> Iterator[tuple[str, bool]]:
    if len(formula) > limits.FORMULA_CHARACTERS:
        raise FormulaError(
            workbook, cell, f"a name's formula is past the limit of {limits.FORMULA_CHARACTERS:,} characters"
        )
    bare = _QUOTED.sub("''", formula)
    # A sheet's name cannot hold a bracket or a slash, so one that does names a file.
    quoted_file = any(text[0] == "'" and re.search(r"[\[/\\]", text) for text in _QUOTED.findall(formula))
    if quoted_file or _OTHER_FILE.search(bare):
        raise FormulaError(workbook, cell, "external link: the formula reads another file, and no link is followed")
    # A table's column may have a quotation mark in its name, and then what looks quoted need not be.
    for word, bracket in _WORD.findall(formula if "[" in bare else bare):
        name = re.sub(r"^(_XLFN\.|_XLWS\.|COM\.MICROSOFT\.)*", "", word.upper())
        if bracket and name in _REACH_OUT:
            raise FormulaError(workbook, cell, f"the function {name} can reach outside the file, so no engine runs it")
        yield word, bool(bracket)
