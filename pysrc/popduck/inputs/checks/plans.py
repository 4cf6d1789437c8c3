"""Whether dwellings can steer the projections that ask for it, and every plan reaches a projection."""

from collections.abc import Iterator, Sequence
from functools import partial

import polars as pl

from popduck.errors import Fault, some, suggest
from popduck.inputs import plans
from popduck.inputs.bundle import Inputs
from popduck.inputs.readers.findings import firsts, problems_in
from popduck.inputs.scenarios import PLAN_TABLES, Scenarios
from popduck.study import Study
from popduck.study.scenarios import CENTRAL
from popduck.words.notes import Note, Phrase, note

LONGEST_DELAY = 30


def check(study: Study, inputs: Inputs) -> Iterator[Fault]:
    """Developments, kept what-ifs, then dwellings."""
    late = inputs.tables["developments"].filter(~pl.col("delay").is_between(0, LONGEST_DELAY))
    yield from problems_in(late, f"delay is {{delay}}. It is a number of years, from 0 to {LONGEST_DELAY}.")
    yield from _what_ifs(study, inputs)
    for name, spec in study.projections.items():
        if spec.housing_led:
            yield from _dwellings(study, inputs, name)


def _what_ifs(study: Study, inputs: Inputs) -> Iterator[Fault]:
    tree = inputs.tree
    for name, kept in study.what_ifs.items():
        if kept.place not in tree.level:
            cause = f"no territory has the code {kept.place!r}. {suggest(kept.place, tree.level)}"
            yield study.problem(f"what_ifs.{name}.place", cause)
        elif not any(plans.can_keep(inputs, kept, spec) for spec in study.projections.values()):
            cause = f"no projection has {kept.place} by sex and age in the years from from_year to to_year."
            yield study.problem(f"what_ifs.{name}", cause)


def _dwellings(study: Study, inputs: Inputs, name: str) -> Iterator[Fault]:
    spec = study.projections[name]
    taken = [
        (scenario, label, place)
        for scenario, table, label, place, _ in plans.sources(study, inputs, name)
        if PLAN_TABLES[table] == "homes"
    ]
    chosen = pl.DataFrame(taken, dict.fromkeys(("run", "label", "territory_id"), pl.String), orient="row")
    rows = chosen.join(inputs.tables["dwellings"], on="territory_id").sort("run", "territory_id", "year")
    rows = rows.filter(pl.col("scenario").is_null() | (pl.col("scenario") == pl.col("label")))
    planned = rows.filter(pl.col("year").max().over("run", "territory_id") > spec.base_year)
    if planned.is_empty():
        cause = (
            f"it needs the table dwellings, with a stock after {spec.base_year} for some territory of the"
            f" level {spec.level!r}. For homes on top of the trend, use developments instead."
        )
        yield study.problem(f"projections.{name}.housing_led", cause)
    before = pl.col("dwellings").filter(pl.col("year") <= spec.base_year).last().over("run", "territory_id")
    baseless = firsts(planned.filter(before.fill_null(0) == 0), "territory_id")
    cause = (
        "{territory_id} has no dwellings in or before {base}, the base of {name!r},"
        " to tell how many people live in each. Add that year's stock."
    )
    yield from problems_in(baseless, cause, base=spec.base_year, name=name)


def warnings(study: Study, inputs: Inputs) -> Iterator[Note]:
    """Warn of the rows that have no effect."""
    scenarios = Scenarios(study, inputs)
    for table, plan in PLAN_TABLES.items():
        if plan == "homes" or (rows := inputs.tables[table]).is_empty():
            continue
        files, places = some(rows["file"].unique().sort()), set(rows["territory_id"])
        warn = partial(note, file=study.path.name, place=files, table=table)
        reached = {name: set(plans.takers(study, inputs, name, table, places)) for name in study.projections}
        for name, spec in study.projections.items():
            used = [label for each in spec.scenarios for label in plans.labels(scenarios, each) or ()]
            own = rows.filter(pl.col("scenario").is_in(used).fill_null(True), pl.col("year") < spec.horizon)
            for what, why in _ignored(study, inputs, name, table, own, reached):
                yield warn("ignored_key-plan", projection=name, places=what, why=why)
        stray = places.difference(*reached.values())
        named = rows.filter(pl.col("territory_id").is_in(stray), pl.col("scenario").is_in(scenarios.planned))
        if any((named["year"] < spec.horizon).any() for spec in study.projections.values()):
            yield warn("ignored_key-untaken", places=sorted(set(named["territory_id"])))


def _ignored(
    study: Study, inputs: Inputs, name: str, table: str, rows: pl.DataFrame, reached: dict[str, set[str]]
) -> Iterator[tuple[Sequence[object], Phrase]]:
    spec, tree, line = study.projections[name], inputs.tree, [name]
    while (parent := study.projections[line[-1]].control) in study.projections:
        line.append(str(parent))
    members, places = set(tree.at(spec.level)), set(rows["territory_id"])
    lost = places.difference(*(reached[each] for each in line))
    if not plans.has_cohorts(inputs, spec):
        if near := {each for each in lost if each in tree.above(members) or members & {*tree.upward(each)}}:
            yield sorted(near), Phrase("totals_only")
        return
    if gone := lost & members:
        yield sorted(gone), Phrase("not_in_base", year=spec.base_year)
    if above := lost & tree.above(members) - members:
        yield sorted(above), Phrase("for_each", level=spec.level)
    rows = rows.filter(pl.col("territory_id").is_in(reached[name]))
    if PLAN_TABLES[table] == "residents":
        is_own = ~pl.col("scenario").is_in(CENTRAL).fill_null(True)
        first = rows.filter(pl.col("year") <= spec.base_year).filter(is_own.all().over("territory_id"))
        if first.height:
            yield sorted(set(first["territory_id"])), Phrase("in_every_scenario")
    elif spec.base_year == min(each.base_year for each in study.projections.values()):
        past = sorted(set(rows.filter(pl.col("year") < spec.base_year)["territory_id", "year"].rows()))
        if when := [Phrase("in_year", code=code, year=year) for code, year in past]:
            yield when, Phrase("before_base", year=spec.base_year)
