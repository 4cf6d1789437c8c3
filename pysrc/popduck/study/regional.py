"""`[estimates.NAME]`, `[typology]`, `[present_population]` and `[derived]`."""

from popduck.study.section import Section, Year


class Estimate(Section):
    """A census rolled forward with registered flows."""

    level: str
    base_year: Year
    last_year: Year
    control: str | None = None


class RegionalSections(Section):
    """The sections that the regional offices' products add to a study."""

    estimates: dict[str, Estimate] = {}  # noqa: RUF012
