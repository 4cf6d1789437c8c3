"""The base of every section of a study file."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

Year = Annotated[int, Field(ge=1000, le=3000, strict=True)]


class Section(BaseModel):
    """A TOML table in which an unknown key is an error. A key's docstring is its entry in the manual."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)
