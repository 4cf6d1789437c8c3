"""Which method would have worked: every method built from several past years, and ranked."""

import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import polars as pl

from popduck.building.origin import is_stored, read
from popduck.building.trials import build_only
from popduck.database.opening import connect
from popduck.database.preparing import study_tables
from popduck.engine.methods import METHODS
from popduck.errors import Fault, PopduckError, refuse, suggest
from popduck.inputs import checks
from popduck.inputs.bundle import Inputs
from popduck.inputs.loading import load_inputs
from popduck.study import Study, load_study
from popduck.study.projections import OBSERVED, Projection

USUAL_YEARS, USUAL_ORIGINS = 5, 3
_ABOUT_THE_DATA = {"name", "source", "foreign_subgroups", "census_breaks", "files", "attach", "queries"}
_LEAGUE = """
    with scores as (
        select
            projections.method,
            projections.base_year,
            summary.*,
            (summary.median_absolute_error + 1e-9) / (
                1e-9 + max(summary.median_absolute_error) filter (projections.method = 'auto')
                over (partition by projections.base_year)
            ) as against_auto
        from projection_error_summary as summary
        join projections using (projection, scenario, level)
        where summary.size_class = 'all' and summary.years_ahead = projections.horizon - projections.base_year
            and not starts_with(projection, 'parents')
    )
    select
        rank() over (order by round(geomean(against_auto), 6))::int as rank,
        method,
        string_agg(base_year, ' ' order by base_year) as origins,
        years_ahead,
        geomean(against_auto) as against_auto,
        avg(columns('(median|mean|p90)_absolute_error|median_bias|median_age_structure_error|coverage_80')),
        avg(median_half_trend_error) as half_trend,
        avg(mean_range_score) as range_score
    from scores
    group by method, years_ahead
    order by rank, method
"""


def backtest(
    study: str | Path,
    *,
    level: str | None = None,
    years: int | None = None,
    origins: Sequence[int] = (),
    control: bool = False,
    progress: Callable[[str], None] | None = None,
) -> pl.DataFrame:
    """The league table: one row per method, best first, with its errors in percent averaged over origins.

    Each method projects the territories of `level` (by default the most numerous) `years` ahead from each of
    `origins`, as a user would. With `control`, it is given their parents as observed, if they cover them.
    Nothing is saved.
    """
    show = progress or (lambda _: None)
    show("Reading the study")
    loaded, stored = read(study, None) if is_stored(study) else (load_study(study), None)
    others = Study.model_fields.keys() - _ABOUT_THE_DATA
    bare = loaded.model_copy(update={name: getattr(Study(), name) for name in others})
    inputs = stored or load_inputs(bare)
    try:
        projections = _trials(bare, inputs, level, years, origins, control)
    except ValueError as error:
        raise PopduckError(Fault(str(loaded.path), "", str(error))) from None
    trial = bare.model_copy(update={"projections": projections})
    refuse(checks.problems(trial, inputs))
    with tempfile.TemporaryDirectory(prefix="popduck-") as scratch:
        database = Path(scratch) / "popduck.duckdb"
        build_only(["projection_error_summary", "projections"], study_tables(trial, inputs), database, show)
        with connect(database) as connection:
            league: pl.DataFrame = connection.sql(_LEAGUE).pl()
            return league


def periods(observed: Sequence[int], years: int | None, origins: Sequence[int]) -> tuple[list[int], int]:
    """The origins and the years ahead. Unless given, the origins are spread over the `observed` years."""
    known = sorted(set(observed))
    if strays := sorted(set(origins) - set(known[:-1])):
        raise ValueError(f"--origin {strays[0]} must be an observed year before the last, {known[-1]}.")

    def starts(ahead: int) -> list[int]:
        possible = [year for year in sorted(set(origins)) or known if year + ahead in known]
        return possible if len(possible) >= len(set(origins)) else []

    if years is None:
        spans = [ahead for ahead in range(1, known[-1] - known[0] + 1) if starts(ahead)]
        # A method needs some history before its origin to show what it can do.
        years = min(
            spans, key=lambda ahead: (starts(ahead)[-1] == known[0], abs(ahead - USUAL_YEARS)), default=1
        )
    if years < 1 or not (found := starts(years)):
        raise ValueError(
            f"a back-test needs the population in each origin and {years} later (--years), and it is"
            f" observed in {', '.join(map(str, known))}."
        )
    if not origins:
        found = found[min(4, len(found) // 2) :]
        found = sorted({found[round(at)] for at in np.linspace(len(found) - 1, 0, USUAL_ORIGINS)})
    return found, years


def _trials(
    study: Study, inputs: Inputs, level: str | None, years: int | None, origins: Sequence[int], control: bool
) -> dict[str, Projection]:
    territories = inputs.tables["territories"]
    levels = territories.group_by("level").len().sort("len", "level", descending=True)["level"].to_list()
    level = level or levels[0]
    if level not in levels:
        raise ValueError(f"no territory has the level {level!r}. {suggest(level, levels)}".strip())
    members = territories.filter(level=level)
    parents = territories.join(members, left_on="territory_id", right_on="parent_id", how="semi")
    are_covered = 0 < parents.height < members.height and not parents["partial"].any()
    control = control and are_covered
    population = inputs.tables["population"]
    if (own := population.join(members, on="territory_id", how="semi")).height:
        population = own

    found, ahead = periods(population["year"].unique().to_list(), years, origins)
    trials: dict[str, Projection] = {}
    for origin in found:
        for name, method in METHODS.items():
            settings = {"method": name, "level": level, "base_year": origin, "horizon": origin + ahead}
            settings |= {"control": OBSERVED} if control else {}
            settings |= {"keep_rates": False} if "keep_rates" in method.keys else {}
            if method.projects == "shares" and not control:
                if not are_covered or parents["level"].n_unique() > 1:
                    continue
                above = settings | {"method": "auto", "level": parents["level"][0]}
                settings["control"] = f"parents_from_{origin}"
                trials[f"parents_from_{origin}"] = Projection.model_validate(above)
            trial = {f"{name}_from_{origin}": Projection.model_validate(settings)}
            # Stocks are all that most methods need. One that needs more is left out where the data lack it.
            if method.projects != "cohorts" or not any(
                checks.problems(study.model_copy(update={"projections": trial}), inputs)
            ):
                trials |= trial
    return trials
