"""The life that is left."""

from typing import Annotated

from pydantic import Field, model_validator

from uq.engine.keys import Keys
from uq.engine.kinds import UncertainPositive, Years
from uq.errors import InputError


class LifeExtension(Keys):
    """The structure has survived until now. The base study is its past, and a scenario's loads start now."""

    age_years: Annotated[float, Field(ge=0, le=200)]
    """Its age."""
    end_age_years: Years | None = None
    """The planned end: every check must hold until then, and energy and money are counted until then. By
    default the end of the design life, or else of the coming year.
    """
    assumed_load_factor: UncertainPositive | None = None
    """The design's load uncertainty, where measurements have since narrowed it. By default the study's."""

    @model_validator(mode="after")
    def _ends_later(self) -> "LifeExtension":
        if self.end_age_years is not None and self.end_age_years <= self.age_years:
            raise InputError("the end is not after the present age", "Give a later one.", at="end_age_years")
        return self
