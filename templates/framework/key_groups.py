"""Keys that belong together and bring in a part of the workbook, but stand under no heading of their own."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

from fishsheets.errors import Faults

from .extraction import ExtractedInput
from .field import Field, KeyHelp
from .inputs import Inputs
from .nudge import Nudge
from .source import FAULTY, Source, WithKeys
from .workbook_reader import WorkbookReader

InputsT = TypeVar("InputsT", bound=Inputs)


class KeyGroup(Field[InputsT | None]):
    """Such as `tac`, with `set_asides` and `quota_unit`. Without its leading key, its value is None."""

    def __init__(self, declared: type[InputsT], *, led_by: str | None, shown_by: Sequence[str]) -> None:
        """A workbook with this part has one of the defined names `shown_by`. With no leading key it is always there."""
        self._declared = declared
        self._led_by = led_by
        self._shown_by = shown_by

    def keys(self) -> Sequence[str]:
        return [key for field in self._declared.fields() for key in field.keys()]  # noqa: SIM118 (a field is no dict)

    def manual(self) -> Sequence[KeyHelp]:
        """The leading key comes first, and the input as a whole does not require it."""
        rows = self._declared.manual()
        leading = [replace(row, default="") for row in rows if row.key == self._led_by]
        return [*leading, *(row for row in rows if row.key != self._led_by)]

    def is_given(self, source: Source, inputs: Any) -> bool:
        return self._led_by is None or self._led_by in source.keys

    def read(self, source: Source, inputs: Any) -> InputsT | None:
        if not self.is_given(source, inputs):
            return None
        return self._declared(WithKeys(source, self._own_keys(source)), inputs, inputs.prefix)

    def verify(self, source: Source, inputs: Any) -> None:
        if inputs.value_of(self) is not None:
            return
        with Faults() as faults:
            for key, value in self._own_keys(source).items():
                if value is not FAULTY:
                    faults.add(source.refusal(key, f"it has no meaning without {self._led_by}"))

    def read_back(self, workbook: WorkbookReader, inputs: Any) -> InputsT | None:
        if not any(inputs.prefix + name in workbook for name in self._shown_by):
            return None
        return self._declared(workbook, inputs, inputs.prefix)

    def extract(self, extracted: ExtractedInput, inputs: Any) -> None:
        group = inputs.value_of(self)
        if group is not None:
            own = group.extracted()
            extracted.keys.update(own.keys)
            extracted.tables.update(own.tables)

    def nudge(self, nudge: Nudge, inputs: Any) -> None:
        group = inputs.value_of(self)
        if group is not None:
            group.nudge(nudge)

    def _own_keys(self, source: Source) -> dict[str, Any]:
        known = self.keys()
        return {key: value for key, value in source.keys.items() if key in known}
