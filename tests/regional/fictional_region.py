"""A fictional region simulated person by person, so that its true population is known on any day.

`town`s report exact flows by cohort and half-year. `village`s report whole years in age groups, and leave
deaths to their county. `ward`s merge and split.
"""

from datetime import date

import numpy as np
import polars as pl

TERRITORIES = [
    ("P", "province", None),
    ("A", "comarca", "P"),
    ("B", "comarca", "P"),
    *((town, "town", parent) for town, parent in [("a1", "A"), ("a2", "A"), ("b1", "B"), ("b2", "B")]),
    ("p1", "town", "P"),
    ("V", "county", None),
    *((village, "village", "V") for village in ("v1", "v2")),
    ("W", "city", None),
    *((ward, "ward", "W") for ward in ("w1", "w2", "w3", "w4")),
]
SIZES = {"a1": 4000, "a2": 900, "b1": 2000, "b2": 4, "p1": 700, "v1": 3000, "v2": 1000}
SIZES |= {"w1": 900, "w2": 300, "w3": 800}
TOWNS = ["a1", "a2", "b1", "b2", "p1"]
FIRST, END, REDRAWN = 2009, 2015.5, 2012
"""Flows stop in mid-2015. On 1 January 2012, w2 joins w1 and w4 leaves w3."""


def simulate():
    """People at the start of every month, and their events. `month` counts from year 0."""
    random = np.random.default_rng(7)

    def newcomers(places, born):
        return pl.DataFrame(
            {"territory_id": places, "born": born, "sex": random.choice(["male", "female"], len(born))},
            schema_overrides={"territory_id": pl.String},
        )

    places = np.repeat(list(SIZES), list(SIZES.values()))
    ages = np.where(
        places == "b2", random.uniform(70, 80, len(places)), random.triangular(0, 35, 104, len(places))
    )
    people, stocks, events = newcomers(places, FIRST - ages), [], []
    for month in range(FIRST * 12, int(END * 12) + 1):
        now, place = (month + 0.5) / 12, pl.col("territory_id")
        if month == REDRAWN * 12:
            leaves = (place == "w3") & pl.Series(random.random(people.height) < 0.25)
            people = people.with_columns(
                territory_id=pl.when(leaves).then(pl.lit("w4")).otherwise(place.replace("w2", "w1"))
            )
        stocks.append(people.with_columns(month=month))
        age, (luck, other) = now - people["born"].to_numpy(), random.random((2, people.height)) * 12
        dies = luck < 4e-5 * np.exp(0.095 * age)
        is_town = people["territory_id"].is_in(TOWNS).to_numpy() & (people["territory_id"] != "b2").to_numpy()
        leaves, moves = ~dies & (other < 0.02) & (age < 70), ~dies & is_town & (other > 11.97)
        mothers = people.filter(
            (people["sex"] == "female").to_numpy() & (abs(age - 30) < 10) & (luck > 11.92)
        )
        hosts = people.filter((other > 1) & (other < 1.06) & (age < 45))
        babies = newcomers(mothers["territory_id"], np.full(mothers.height, now))
        arrivals = newcomers(hosts["territory_id"], now - random.uniform(1, 50, hosts.height))
        movers = people.filter(moves).with_columns(
            to=pl.Series(random.choice(["a1", "a2", "b1", "p1"], moves.sum()), dtype=pl.String)
        )
        happened = {"births": babies, "deaths": people.filter(dies), "immigration": arrivals}
        happened |= {"emigration": people.filter(leaves), "moves": movers.filter(place != pl.col("to"))}
        events += [rows.with_columns(flow=pl.lit(flow), month=month) for flow, rows in happened.items()]
        moved = movers.with_columns(territory_id="to").drop("to")
        people = pl.concat([people.filter(~(dies | leaves | moves)), babies, arrivals, moved])
    return pl.concat(stocks), pl.concat(events, how="diagonal").filter(pl.col("month") < END * 12)


STOCKS, EVENTS = simulate()


def truth(day, territories=TOWNS):
    """The population by territory, sex and age on the first day of a month."""
    month = day.year * 12 + day.month - 1
    people = STOCKS.filter(pl.col("month") == month, pl.col("territory_id").is_in(territories))
    age = (month / 12 - pl.col("born")).floor().clip(0, 100).cast(pl.Int32)
    return people.group_by("territory_id", "sex", age=age).agg(population=pl.len().cast(pl.Float64))


def _groups(age):
    first = (age // 5 * 5).clip(0, 85).cast(pl.Int32)
    return pl.when(first == 85).then(pl.lit("85+")).otherwise(pl.format("{}-{}", first, first + 4))


def _single(age):
    return pl.when(age >= 100).then(pl.lit("100+")).otherwise(age.cast(pl.Int32).cast(pl.String))


def _count(day, territories, source=None, scale=1.0, grouped=False, into=None):
    rows = truth(day, territories)
    cells = pl.DataFrame({"territory_id": territories}).join(
        pl.DataFrame({"sex": ["male", "female"]}), how="cross"
    )
    rows = cells.join(pl.DataFrame({"age": pl.int_range(101, dtype=pl.Int32, eager=True)}), how="cross").join(
        rows, on=["territory_id", "sex", "age"], how="left"
    )
    return (
        rows.with_columns(
            territory_id=pl.lit(into) if into else "territory_id",
            age=(_groups if grouped else _single)(pl.col("age")),
        )
        .group_by("territory_id", "sex", "age")
        .agg(pl.sum("population") * scale)
        .with_columns(
            year=day.year,
            reference_date=pl.lit(None if day.month == 1 else day, pl.Date),
            source=pl.lit(source, pl.String),
        )
    )


def _population():
    january = {year: date(year, 1, 1) for year in range(2010, 2016)}
    return pl.concat(
        [
            *(_count(day, TOWNS) for day in january.values()),
            *(_count(day, ["v1", "v2"], grouped=True) for day in january.values()),
            *(_count(day, ["w1", "w3", "w2" if year < REDRAWN else "w4"]) for year, day in january.items()),
            _count(date(2009, 11, 1), TOWNS, "november"),
            _count(date(2013, 11, 1), TOWNS, "november", 1.04),
            _count(january[2010], TOWNS, "census"),
            _count(january[2014], TOWNS, "census", 1.08),
            *(_count(day, TOWNS, "office", 1.01, into="P") for day in [*january.values(), date(2011, 7, 1)]),
        ]
    )


def _flows():
    month, place = pl.col("month"), pl.col("territory_id")
    events = EVENTS.with_columns(year=month // 12, half=month % 12 // 6 + 1)
    exact = events.filter(~place.str.starts_with("v")).with_columns(
        cohort_age=_single(pl.col("year") - pl.col("born").floor())
    )
    rough = events.filter(place.str.starts_with("v"), pl.col("year") < 2015).with_columns(
        age=_groups(((month + 0.5) / 12 - pl.col("born")).floor())
    )

    def table(rows, flow, *keys):
        name = flow if flow in ("births", "deaths") else "migrants"
        return rows.filter(flow=flow).group_by("territory_id", "year", *keys).agg(pl.len().alias(name))

    tables = {
        "births/exact": table(exact, "births", "half", "sex"),
        "births/villages": table(rough, "births"),
        # A tenth of the county's births were registered with no village.
        "births/county": table(rough.with_columns(territory_id=pl.lit("V")), "births").with_columns(
            pl.col("births") * 1.1
        ),
        "deaths/county": table(rough.with_columns(territory_id=pl.lit("V")), "deaths", "sex", "age"),
        "moves": table(exact, "moves", "to", "half", "sex", "cohort_age").rename(
            {"territory_id": "origin_id", "to": "destination_id"}
        ),
    }
    tables |= {
        f"{flow}/exact": table(exact, flow, "half", "sex", "cohort_age")
        for flow in ("deaths", "immigration", "emigration")
    }
    return tables | {
        f"{flow}/villages": table(rough, flow, "sex", "age") for flow in ("immigration", "emigration")
    }


def write(folder, study, **tables):
    """Write the region's data, any other `tables`, and the text of a study file."""
    territories = pl.DataFrame(TERRITORIES, schema=["territory_id", "level", "parent_id"], orient="row")
    tables |= _flows() | {
        "territories": territories.with_columns(name="territory_id"),
        "zones": pl.DataFrame(
            {"zone_id": "Z", "name": "Coast", "kind": "coast", "territory_id": ["a2", "B"]}
        ),
        "territory_changes": pl.DataFrame({"year": REDRAWN, "from_id": ["w2", "w3"], "to_id": ["w1", "w4"]}),
        "population": _population(),
    }
    for name, rows in tables.items():
        path = folder / "data" / f"{name}.parquet"
        path.parent.mkdir(parents=True, exist_ok=True)
        rows.sort(pl.all()).write_parquet(path)
    (folder / "study.toml").write_text(study, encoding="utf-8")
    return folder
