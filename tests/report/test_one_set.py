"""The report shows the very figures of an export."""

import polars as pl
import pytest

from reports import figures, go, traces


@pytest.mark.parametrize("scenario", ["medium", "new_homes"])
def test_the_report_and_an_export_agree(visit, report, published, scenario):
    page = visit(report)
    for code in ("01002", "01003", "02004", "02005", "01", "AN", "Z1"):
        go(page, f"{code}?scenario={scenario}&year=2040")
        own = {
            name: rows.filter(series="municipal", scenario=scenario, territory_id=code)
            for name, rows in published.items()
        }
        year = {name: rows.filter(year=2040) for name, rows in own.items()}

        fans = {trace["name"]: trace["y"] for trace in traces(page, "population")}
        for level in (80, 95):
            limits = [*own["ranges"][f"lower_{level}"], *own["ranges"][f"upper_{level}"][::-1]]
            assert fans[f"{level}% range"] == limits
        bars = {trace["name"]: trace["y"][-21:-1] for trace in traces(page, "components")}
        for name, flow in {
            "Births": pl.col("births"),
            "Deaths": -pl.col("deaths"),
            "Net migration": "net_migration",
        }.items():
            assert bars[name] == own["components"].select(flow).to_series().to_list()

        for side, sex, row in zip(
            traces(page, "pyramid"), ("male", "female"), ("men", "women"), strict=False
        ):
            groups = year["ages"].filter(sex=sex)["population"].to_list()
            assert [abs(people) for people in side["x"]] == [*groups[:17], sum(groups[17:])]
            assert figures(page, f"#sheet [data-indicator={row}] td")[1] == sum(groups)
        assert (
            figures(page, "#sheet [data-indicator=population] td")[1] == year["totals"]["population"].item()
        )

        homes = year["homes"]
        needs = {
            **{
                f"ages:{ages}": rest
                for ages, *rest in year["age_bands"]["ages", "population", "lower_80", "upper_80"].rows()
            },
            **{
                f"homes:{name}": homes.select(pl.col(f"^{name}(_.*_80)?$")).row(0)
                for name in ("households", "dwellings_needed")
            },
            **{
                f"by_kind:{kind}": rest
                for kind, *rest in year["households"].group_by("kind").agg(pl.sum("households")).rows()
            },
            "derived:labour_force": year["measures"].filter(measure="labour_force")["value"],
        }
        assert len(needs) == 13
        for need, expected in needs.items():
            _, count, _, *limits = figures(page, f"#needs [data-need='{need}'] td")
            assert [count, *limits] == [one for one in expected if one is not None], (code, need)


def test_older_people_are_the_sum_of_their_age_groups(published):
    keys = ["series", "scenario", "territory_id", "year"]
    old = published["ages"].filter(pl.col("age").str.extract(r"(\d+)").cast(int) >= 65)
    both = (
        published["age_bands"]
        .filter(ages="65+")
        .join(old.group_by(keys).agg(summed=pl.sum("population")), keys)
    )
    assert both.height > 1000 and both["population"].equals(both["summed"])
