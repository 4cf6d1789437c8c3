"""The base of every section of a study file."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidatorFunctionWrapHandler, field_validator

Year = Annotated[int, Field(ge=1000, le=3000, strict=True)]
Positive = Annotated[float, Field(gt=0)]


class Section(BaseModel):
    """A TOML table in which an unknown key is an error. A key's docstring is its entry in the manual."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)

    @field_validator("*", mode="wrap")
    @classmethod
    def _true_is_no_number(cls, given: Any, validate: ValidatorFunctionWrapHandler) -> Any:
        value = validate(given)
        if isinstance(given, bool) and not isinstance(value, bool):
            raise ValueError(f"give a number, not {str(given).lower()}.")
        return value
