"""Schools, households and homes in a fictional country of four towns."""

import pytest
from pytest import approx

import popduck
from projections.towns import LEVELS, country, projection, simulated
from studies import one, rows

PEOPLE = simulated(6)[0].sum(axis=2)
"""[year from 2019, town, age]"""
SCHOOLS, ROLLS = (
    "schools:school_id,name,territory_id,group,capacity",
    "school_rolls:school_id,year,grade,pupils",
)
HOUSEHOLDS, RATES = (
    "households:territory_id,year,age,kind,households",
    "derived_rates:measure,territory_id,scenario,year,age,rate",
)
SETTINGS = (
    projection("towns", scenarios=("medium", "high"))
    + projection("provinces", "province", open_age=85)
    + projection("past", base_year=2022)
    + projection("latest", base_year=2022, use_latest_events="true")
    + projection("led", housing_led="true", housing_weight=1)
    + projection("aimed", scenarios=("target",))
    + "[schools]\nage_at_grade_0 = 6\n"
)


def heads(town, year, first, end, rate):
    return rate * PEOPLE[year - 2019, town, first:end].sum()


def rolls(school, town, share, years=range(2019, 2025)):
    return [
        (school, year, grade, share * PEOPLE[year - 2019, town, grade + 6])
        for year in years
        for grade in range(6)
    ]


@pytest.fixture(scope="module")
def towns(built):
    tables = {
        "zones:zone_id,name,kind,territory_id,share": [("Z", "Z", "catchment", "d", 0.25)],
        SCHOOLS: [
            ("a1", "=A1", "a", "", 600),
            ("b1", "B1", "b", "", ""),
            ("shut", "Shut", "b", "", 100),
            ("c1", "C1", "c", "", 10_000),
            ("z1", "Z1", "Z", "", ""),
        ],
        ROLLS: [
            *rolls("a1", 0, 0.9),
            *(row if row[1:3] != (2024, 2) else (*row[:3], "<5") for row in rolls("b1", 1, 0.5)),
            *rolls("shut", 1, 0.02, range(2019, 2022)),
            *rolls("c1", 2, 1.0),
            *rolls("z1", 3, 0.25),
        ],
        HOUSEHOLDS: [
            *(
                ("a", year, "20-64", "", heads(0, year, 20, 65, rate))
                for year, rate in ((2019, 0.47), (2025, 0.5))
            ),
            *(("a", year, "65+", "", heads(0, year, 65, None, 0.7)) for year in (2019, 2025)),
            ("b", 2025, "", "Total", 25_000),
            ("b", 2025, "", "1", 10_000),
            ("b", 2025, "", "2+", 15_000),
            ("c", 2025, "", "", 4000),
            ("Q", 2025, "", "", 21_000),
        ],
        RATES: [
            ("households", "c", "", 2025, "20+", 0.2),
            ("households", "c", "", 2035, "20+", 0.22),
            ("households", "d", "high", 2025, "20+", 0.6),
        ],
        "special_population:territory_id,year,sex,age,population": [("b", 2025, "male", "30-39", 1000)],
        "dwellings:territory_id,year,dwellings": [("a", 2025, 4000), ("a", 2035, 4400)],
        "developments:territory_id,scenario,year,age,dwellings,persons_per_dwelling": [
            ("c", "", 2025, "", 400, 2.5),
            ("a", "homes", 2027, "", 400, 2.5),
            ("a", "sized", 2027, "", 400, ""),
            ("a", "flats", 2026, "75+", 200, 1.2),
            ("a", "renewal", 2026, "", -100, 2),
            ("a", "renewal", 2026, "65+", 100, 1),
        ],
        LEVELS: [("b", "target", 2030, "", "households", 27_000, "")],
    }
    return built("planning", lambda folder: country(folder, SETTINGS, tables))


def figure(towns, table, value, year, projection="towns", scenario="medium", **keys):
    where = "".join(f" and {key} = ?" for key in keys)
    query = f"select sum({value}) from {table} where (projection, scenario, year) = (?, ?, ?){where}"
    return one(towns, query, projection, scenario, year, *keys.values())


def children(towns, place, year, scenario="medium"):
    return figure(
        towns,
        "projected_population",
        "population * (age between 6 and 11)::int",
        year,
        "towns",
        scenario,
        territory_id=place,
    )


@pytest.mark.parametrize("scenario", ["medium", "high", "homes"])
@pytest.mark.parametrize(
    ("school", "place", "share"), [("a1", "a", 0.9), ("b1", "b", 0.5), ("c1", "c", 1), ("z1", "Z", 1)]
)
def test_a_school_keeps_its_share_of_the_children_whatever_brings_them(towns, scenario, school, place, share):
    for year in (2026, 2029, 2035):
        pupils = figure(towns, "school_places", "pupils", year, "towns", scenario, school_id=school)
        assert pupils == approx(share * children(towns, place, year, scenario), rel=0.01)


def test_new_homes_reach_only_the_schools_of_their_place(towns):
    def gain(school):
        homes, medium = (
            figure(towns, "school_places", "pupils", 2028, "towns", each, school_id=school)
            for each in ("homes", "medium")
        )
        return homes - medium

    assert gain("a1") == approx(
        0.9 * (children(towns, "a", 2028, "homes") - children(towns, "a", 2028)), rel=0.03
    )
    assert gain("a1") > 10 and gain("b1") == approx(0)


def test_places_are_the_sum_of_grades_with_a_range_and_a_chance(towns):
    query = """select max(abs(pupils - summed)), bool_and(pupils between lower_80 and upper_80),
            bool_and((chance_over_capacity is null) = (capacity is null)),
            bool_and((chance_over_capacity > 0.5) = (pupils > capacity)),
            bool_and((lower_80 = upper_80) = is_counted)
        from school_places join (
            select projection, scenario, school_id, year, sum(pupils) as summed
            from projected_rolls group by all
        ) using (projection, scenario, school_id, year)"""
    assert one(towns, query) == (approx(0, abs=1e-6), True, True, True, True)


def test_rolls_after_the_base_are_used_only_on_request(towns):
    query = "select projection, max(year) from school_places where is_counted group by all"
    assert dict(rows(towns, query)).items() >= {("past", 2022), ("latest", 2024), ("towns", 2024)}


def test_what_is_left_out_or_estimated_is_noted(towns):
    query = "select string_agg(message) from data_quality where kind = ? and coalesce(projection, ?) = ?"
    assert "closed: shut." in one(towns, query, "schools_left_out", "towns", "towns")
    assert "by age: z1." in one(towns, query, "schools_left_out", "provinces", "provinces")
    assert "1, in b1" in one(towns, query, "hidden_pupils", "", "")
    assert "2, such as b" in one(towns, query, "no_households", "past", "past")


@pytest.mark.parametrize("name", ["towns", "provinces", "led"])
def test_the_base_year_has_the_counts(towns, name):
    def households(place, **keys):
        return figure(towns, "projected_households", "households", 2025, name, territory_id=place, **keys)

    in_a = heads(0, 2025, 20, 65, 0.5) + heads(0, 2025, 65, None, 0.7)
    assert [households("P"), households("Q"), households("C")] == approx(
        [in_a + 25_000, 21_000, in_a + 46_000]
    )
    if name != "provinces":
        assert households("a", age="65+") == approx(heads(0, 2025, 65, None, 0.7))
        assert [households("b", kind="1"), households("b", kind="2+")] == approx([10_000, 15_000])
        assert [households("c"), households("d"), households("Z")] == approx([4000, 17_000, 4250])


def headship(towns, place, year, first, last, scenario="medium", **keys):
    people = f"population * (age between {first} and {last})::int"
    households = figure(
        towns, "projected_households", "households", year, "towns", scenario, territory_id=place, **keys
    )
    return households / figure(
        towns, "projected_population", people, year, "towns", scenario, territory_id=place
    )


def test_each_age_group_goes_on_with_its_own_trend(towns):
    first, second = (headship(towns, "a", year, 20, 64, age="20-64") for year in (2025, 2026))
    # Some of the past rise came from ageing within the group, and a trend of six years is damped by a tenth.
    assert 0.6 < (second / first - 1) / ((0.5 / 0.47) ** (1 / 6) - 1) < 0.9
    assert headship(towns, "a", 2035, 65, 100, age="65+") == approx(0.7, rel=0.002)


def test_the_users_rates_give_the_change_or_hold_in_their_scenario(towns):
    assert headship(towns, "c", 2035, 20, 100) / headship(towns, "c", 2025, 20, 100) == approx(1.1, rel=0.02)
    assert headship(towns, "d", 2030, 20, 100, "high") == approx(0.6)


def test_every_table_has_the_same_households(towns):
    query = """select count(*) = count(summed), max(abs(households - summed) + abs(households - derived)),
            bool_and(households between households_lower_80 and households_upper_80),
            bool_and(households_lower_80 < households) filter (year > 2025)
        from projected_dwellings
        left join (select projection, scenario, territory_id, year, sum(households) as summed
            from projected_households group by all) using (projection, scenario, territory_id, year)
        left join (select projection, scenario, territory_id, year, sum(value) as derived
            from derived_projections group by all) using (projection, scenario, territory_id, year)
        where households is not null"""
    assert one(towns, query) == (True, approx(0, abs=1e-6), True, True)


def test_dwellings_and_targets_steer_those_households(towns):
    assert figure(towns, "projected_dwellings", "dwellings_needed", 2035, "led", territory_id="a") == approx(
        4400
    )
    assert figure(
        towns, "projected_households", "households", 2030, "aimed", "target", territory_id="b"
    ) == approx(27_000)


def added(towns, scenario, year, who="true"):
    people = f"population * ({who})::int"
    new, old = (
        figure(towns, "projected_population", people, year, "towns", each, territory_id="a")
        for each in (scenario, "medium")
    )
    return new - old


def test_retirement_flats_stay_full_of_the_old(towns):
    assert [added(towns, "flats", year) for year in (2027, 2035)] == approx([240, 240], rel=0.05)
    assert added(towns, "flats", 2035, "age < 75") == approx(0, abs=1e-6)


def test_demolition_and_building_in_one_year_each_have_their_own_ages(towns):
    young = PEOPLE[-1, 0, :60].sum() / PEOPLE[-1, 0].sum()
    assert added(towns, "renewal", 2027, "age < 60") == approx(-200 * young, rel=0.05)
    assert added(towns, "renewal", 2027) == approx(-100, rel=0.05)
    assert (
        figure(towns, "projected_dwellings", "new_dwellings", 2030, "towns", "renewal", territory_id="a") == 0
    )


ONE_SCHOOL = {SCHOOLS: [("s", "S", "a", "", "")]}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (ONE_SCHOOL | {ROLLS: [("s", 2024, 1, 20), ("t", 2024, 1, 20)]}, "row 3: unknown school 't'"),
        (ONE_SCHOOL | {ROLLS: [("s", 2024, 1, 20), ("s", 2024, 2.5, 20)]}, "row 3: '2.5' is no grade"),
        (ONE_SCHOOL | {ROLLS: [("s", 2024, 40, 20)]}, "row 2: '40' is no grade"),
        (ONE_SCHOOL | {ROLLS: [("s", 2024, -6, 20)]}, "row 2: .* would not be born"),
        (ONE_SCHOOL | {ROLLS: [("s", 2024, 1, 20)] * 2}, "row 3: duplicate"),
        ({SCHOOLS: [("s", "S", "nowhere", "", "")]}, "row 2: unknown territory"),
        (
            {HOUSEHOLDS: [("b", 2025, "", "", 10), ("a", 2025, "", "", 9000)]},
            "row 3: a has 9,000 households",
        ),
        ({HOUSEHOLDS: [("P", 2027, "", "", 90_000)]}, "row 2: P has 90,000 households"),
        (
            {HOUSEHOLDS: [("a", 2025, "", "", 3000), ("a", 2025, "", "alone", 900)]},
            "add up to 900 households",
        ),
    ],
)
def test_bad_rows_are_refused(tmp_path, tables, message):
    with pytest.raises(popduck.PopduckError, match=message):
        popduck.check(country(tmp_path, projection("towns"), tables, first_year=2025))


def test_households_by_size_and_by_type_are_not_added_up(tmp_path):
    folder = country(tmp_path, projection("towns"), {}, first_year=2025) / "data/households"
    folder.mkdir()
    for name, kinds in {"size": ("1", "2+"), "type": ("family", "other")}.items():
        lines = (f"a,2025,{kind},1500\n" for kind in kinds)
        (folder / f"{name}.csv").write_text("territory_id,year,kind,households\n" + "".join(lines))
    with pytest.raises(popduck.PopduckError, match="both seem to hold all the households of a"):
        popduck.check(tmp_path)


def test_an_empty_site_leaves_its_province_a_stock_and_a_need(built):
    def with_a_site(folder):
        homes = {
            "developments:territory_id,year,dwellings": [("site", 2026, 1000)],
            "dwellings:territory_id,year,dwellings": [
                (town, year, 30_000) for town in "ab" for year in (2025, 2035)
            ],
        }
        data = country(folder, projection("towns"), homes, first_year=2025) / "data"
        nobody = "".join(
            f"site,2025,{sex},{age},0\n" for sex in ("male", "female") for age in ("0-64", "65+")
        )
        for name, lines in {"territories": "site,Site,town,P\n", "population": nobody}.items():
            with (data / f"{name}.csv").open("a") as file:
                file.write(lines)
        return folder

    site = built("empty_site", with_a_site)
    assert figure(site, "projected_dwellings", "dwellings", 2027, territory_id="P") == 61_000
    assert figure(site, "projected_dwellings", "dwellings_needed", 2027, territory_id="site") == approx(
        1000, rel=0.02
    )
    assert figure(site, "projected_dwellings", "dwellings_needed", 2027, territory_id="P") > 50_000
