"""Where the fish are at each step of life: the columns that every kind with an attachment has."""

from fishsheets.builder import Axis
from fishsheets.errors import FishsheetsError
from fishsheets.templates import framework as fields
from fishsheets.templates.framework import NOT_NEGATIVE, PROPORTION, Column, KeyHelp

from . import steps as life
from .percentages import PERCENTAGE, scale_rows_to_100
from .steps_file import (
    Durations,
    StepsFile,
    ages_in_workbook,
    plus_group_steps_in_workbook,
    read_distribution,
    zones_in_file,
)


class DistributionInputs(fields.Inputs):
    """Where the fish are at each step of life. A subclass may name another file, and add columns."""

    has_live_durations = True

    steps = StepsFile("table_file", extracted_as="life.csv", help="The stock, and where it is.")
    duration = Durations(steps, "Length of step", unit="years")
    stage_weight = Column(
        steps, "Stage weight K", NOT_NEGATIVE, 1, also=["K"], help="Hamre's K: how much the step counts."
    )
    own_stage = fields.OptionalColumn(
        steps,
        "Own stage",
        PROPORTION,
        help="The part of the step that is in the stage Own, such as 1 in the spawning season only.",
    )
    distribution = fields.NumberGrid(
        "Distribution",
        PERCENTAGE,
        rows=lambda inputs: [inputs.steps.axis],
        columns=lambda inputs: inputs.zones,
        read=read_distribution,
        unit="% in each zone",
        nudge=scale_rows_to_100,
    )
    zones = fields.Derived(zones_in_file, lambda workbook, _: Axis("Zone", workbook.names("distribution", 1)))
    ages = fields.Derived(lambda _, inputs: [life.age_in(label) for label in inputs.step_labels], ages_in_workbook)
    plus_group_steps = fields.Derived(
        lambda _, inputs: sum(map(life.is_plus_group, inputs.step_labels)), plus_group_steps_in_workbook
    )

    @classmethod
    def manual(cls) -> list[KeyHelp]:
        """The zones come after the columns that a subclass adds."""
        rows = super().manual()
        meaning = "Every other column is a zone: the percentage of the fish that are in it. Each row adds to 100."
        zones = KeyHelp("ZONE", str(PERCENTAGE), "required", meaning, is_column=True)
        last_column = max(place for place, row in enumerate(rows) if row.is_column)
        rows.insert(last_column + 1, zones)
        return rows

    @property
    def step_labels(self) -> list[str]:
        return [str(label) for label in self.steps.axis.labels]

    @property
    def plus_group(self) -> Axis | None:
        return self.steps.axis[-self.plus_group_steps :] if self.plus_group_steps else None

    @property
    def has_maturity(self) -> bool:
        """Whether the stages Spawners and Juveniles can be told apart."""
        raise NotImplementedError

    def has_column(self, attribute: str) -> bool:
        """Whatever faults its cells may have."""
        return bool(getattr(type(self), attribute).is_given(self))

    def refusal_of_plus_group(self, cause: str) -> FishsheetsError:
        return self.steps.refusal(len(self.steps.axis) - self.plus_group_steps, cause)
