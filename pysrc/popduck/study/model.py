"""The study file as a whole."""

import os
from collections.abc import Collection
from pathlib import Path
from typing import Any, Self

from pydantic import Field, PrivateAttr, field_validator

from popduck.errors import Fault, suggest
from popduck.study.files import FileOptions
from popduck.study.projections import Projection
from popduck.study.regional import Derived, Estimate, PresentPopulation, Schools, Typology, WholePersons
from popduck.study.scenarios import Hypotheses, KeptWhatIf, Scenario
from popduck.study.section import Section, Year
from popduck.study.stable_populations import StablePopulations
from popduck.words import LANGUAGES


class Study(Section):
    """The study as a whole: the keys at the top of `study.toml`, and its sections."""

    name: str = "Untitled study"
    """The title of reports and workbooks."""
    country: str | None = None
    """The study's country, by ISO code or English name, as in `"MX"` or `"Mexico"`. Missing rates and the
    long-run levels of fertility and migration are then that country's own, from the UN.
    """
    source: str | None = None
    """Which population `source`, or which estimate, the observed indicators use. By default, the rows that
    name no source, or else the fullest source.
    """
    foreign_subgroups: list[str] = Field(default=["foreign", "foreign_born"])
    """The subgroups that the indicator of foreign share counts as foreign."""
    census_breaks: list[Year] = Field(default_factory=list)
    """Years in which a census or a cleaning of the register changed the count. They are left out of migration
    and trends. List those that popduck cannot detect from registered flows.
    """
    projections: dict[str, Projection] = Field(default_factory=dict)
    scenarios: dict[str, Scenario] = Field(default_factory=dict)
    hypotheses: Hypotheses = Hypotheses()
    what_ifs: dict[str, KeptWhatIf] = Field(default_factory=dict)
    names: dict[str, str | dict[str, str]] = Field(default_factory=dict)
    """What the report and the workbook call a scenario, projection, level, measure, kind of household or
    school band, as in `new_homes = "New homes"`, or by language: `low = { en = "Slow", es = "Lento" }`.
    """
    stable_populations: StablePopulations | None = None
    files: dict[str, FileOptions] = Field(default_factory=dict)
    attach: dict[str, str] = Field(default_factory=dict)
    """DuckDB files to read input tables from: a name for each, and its path from the study file's folder."""
    queries: dict[str, str] = Field(default_factory=dict)
    """Input tables to take from the attached files: a table's name, and the `SELECT` that gives it."""

    estimates: dict[str, Estimate] = Field(default_factory=dict)
    typology: Typology = Typology()
    present_population: PresentPopulation = PresentPopulation()
    derived: Derived = Derived()
    schools: Schools = Schools()
    whole_persons: WholePersons = WholePersons()

    _path: Path = PrivateAttr(default=Path("study.toml"))
    _has_folder: bool = PrivateAttr(default=True)
    _written: dict[str, Any] = PrivateAttr(default_factory=dict)

    @field_validator("names")
    @classmethod
    def _in_known_languages(cls, names: dict[str, Any]) -> dict[str, Any]:
        for key, name in names.items():
            for language in name if isinstance(name, dict) else ():
                if language not in LANGUAGES:
                    raise ValueError(f"{key} has no language {language!r}. {suggest(language, LANGUAGES)}")
        return names

    def problem(self, place: str, cause: str) -> Fault:
        """A fault at a key of the study file."""
        return Fault(str(self._path), place, cause)

    @property
    def path(self) -> Path:
        """The study file."""
        return self._path

    @property
    def written(self) -> dict[str, Any]:
        """The keys and sections that the user wrote, with no default or preset filled in."""
        return self._written

    @property
    def has_folder(self) -> bool:
        """False for a study that was given as a dict."""
        return self._has_folder

    @property
    def data_dir(self) -> Path:
        """The folder of input tables."""
        return self._path.parent / "data" if self._has_folder else Path(os.devnull)

    def with_scenario(self, scenario: str, projections: set[str], among: Collection[str]) -> Self:
        """With `scenario` run by these projections, and by those `among` some that they control."""
        for _ in among:
            projections = projections | {
                name for name in among if self.projections[name].control in projections
            }
        specs = dict(self.projections)
        for name in projections:
            specs[name] = specs[name].model_copy(update={"scenarios": [*specs[name].scenarios, scenario]})
        return self.model_copy(update={"projections": specs})

    def attached_path(self, name: str) -> Path:
        """The file of the database that `[attach]` calls `name`."""
        path = Path(self.attach[name])
        return self._path.parent / (path.expanduser() if path.parts[:1] == ("~",) else path)

    @property
    def needs_population(self) -> bool:
        """Whether `territories` and `population` are required."""
        return self.stable_populations is None or bool(self.projections or self.estimates)
