"""portfolio.json: all that is needed to choose, in one file. docs/guide-portfolio.md describes it for users."""

from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, ValidationError, model_validator

from tuner.inputs.errors import InputError
from tuner.selection.bins import Data
from tuner.selection.rule import Forest

FILE_NAME = "portfolio.json"
# Raise this when an earlier release could not read the file.
FORMAT = 1


class Member(Data):
    """A configuration of the portfolio."""

    configuration: dict[str, Any]
    usage: str | None  # ready to paste


class SavedPortfolio(Data):
    """A lone member needs no rule."""

    format: Annotated[int, Field(le=FORMAT)]
    members: list[Member]
    rule: Forest | None
    features: tuple[str, ...] = ()  # all that the rule was offered; empty if that is not known

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if len(self.members) != (len(self.rule.losses) if self.rule else 1):
            raise ValueError("the rule is for another number of members")
        return self

    @classmethod
    def read(cls, place: Path) -> Self:
        """From the file, or from its folder."""
        path = place if place.is_file() else place / FILE_NAME
        try:
            return cls.model_validate_json(path.read_bytes())
        except OSError as error:
            advice = "finish a job that has `portfolio`, or write the file again with `tune report`"
            raise InputError(f"{path}: cannot read it: {error.strerror}; {advice}") from None
        except ValidationError as error:
            first = error.errors()[0]
            if first["type"] == "less_than_equal" and first["loc"] == ("format",):
                raise InputError(f"{path}: a later release wrote it; upgrade ils-tuner") from None
            raise InputError(f"{path}: it is damaged ({first['msg']}); write it again with `tune report`") from None
