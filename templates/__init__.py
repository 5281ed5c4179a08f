"""The kinds of workbook. A kind is registered here and nowhere else."""

from __future__ import annotations

import importlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._template import Template


@dataclass(frozen=True)
class Kind:
    package: str
    examples: dict[str, str]  # each is a folder in workbooks/; the first has the kind's own name

    @property
    def template(self) -> Template[Any]:
        """Imported on demand, so that listing the kinds stays quick."""
        template: Template[Any] = importlib.import_module(f"{__name__}.{self.package}").TEMPLATE
        return template


KINDS = {
    "zonal": Kind("zonal", {"zonal": "Shares of a stock by zonal attachment: Hamre's (1993) blue whiting"}),
    "xsa": Kind(
        "xsa",
        {
            "xsa": "Stock assessment by XSA, with RCT3 and a prediction: a simulated cod-like stock",
            "xsa-cannibalism": "The same, for a simulated stock that eats its young",
        },
    ),
}
