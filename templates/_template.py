"""What each kind of workbook provides."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict

from fishsheets.builder import Book
from fishsheets.evaluator._model import Model

from ._source import Source, checked_text

Text = Annotated[str, AfterValidator(checked_text)]


class Settings(BaseModel):
    """The keys of an input's TOML file. Text is never taken for a number, and no key is passed over."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)

    kind: str


SettingsT = TypeVar("SettingsT", bound=Settings)


@dataclass(frozen=True)
class Headline:
    """A result that `build` and `check` print."""

    title: str
    format: str  # as for Python's format()


@dataclass(frozen=True)
class Template(Generic[SettingsT]):
    settings: type[SettingsT]
    describe: Callable[[SettingsT, Source], Book]
    models: Mapping[int, Model]  # for each format version that a release has written
    headlines: Mapping[str, Headline]
