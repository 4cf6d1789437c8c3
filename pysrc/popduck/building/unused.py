"""The models that are sure to be empty for a study, with their data tests. A build need not run them."""

import json

import polars as pl


def unused_models(tables: dict[str, pl.DataFrame]) -> list[str]:
    """Their names. A model that is not listed here is run for every study."""

    def has(*names: str) -> bool:
        return any(tables[name].height for name in names)

    def any_row(name: str, condition: pl.Expr) -> bool:
        return bool(tables[name].select(condition.any()).item())

    settings, year = json.loads(tables["study"]["settings"][0]), pl.col("year")
    base = min(tables["projections"]["base_year"], default=0)
    is_dated = pl.col("reference_date").is_not_null()
    has_published = has("published_population", "published_components")
    has_outcomes = (
        settings["estimates"]
        or any_row("population", (year > base) | (is_dated & (year >= base - 1)))
        or any_row("births", year >= base)
    )
    needs = {
        "assumed_schedules assumed_sources replacement_notes": has(
            *(name for name in tables if name.startswith("assumed_"))
        ),
        "derived_schedules derived_projections headship_rates": has("derived_rates"),
        "added_people dwelling_plans past_occupancy housing_notes projected_dwellings": (
            has("developments", "dwellings", "extra_migration", "what_ifs", "derived_rates")
            or any_row("projections", pl.col("housing_led"))
        ),
        "merged_parts": has("heirs"),
        "dated_counts": any_row("population", is_dated),
        "redated_stocks": any_row("population", pl.col("counted_on").is_not_null()),
        "presumed_origins": any_row("lifespans", pl.col("is_presumed_new")),
        "foreigners": any_row("population", pl.col("subgroup").is_not_null()),
        "crossing_moves move_shares": has("moves"),
        "flow_ages recent_migration registered_migration": has("immigration", "emigration", "moves"),
        "idescat_births idescat_differentials": any_row("builders", pl.col("name") == "idescat"),
        "ieex_rates": any_row("builders", pl.col("name") == "ieex"),
        "observed_shares share_trends": any_row("projections", pl.col("projects") == "shares"),
        "small_area_plans auto_choices": any_row("projections", pl.col("method") == "auto"),
        "drawn_runs drawn_sums drawn_quantiles": any_row("projections", pl.col("trajectories") > 0),
        "published_population published_stocks published_flows published_schedules published_figures": (
            has_published
        ),
        "control_counts": has_published or any_row("projections", pl.col("parent") == "observed"),
        "outcomes age_errors projection_errors projection_error_summary": has_published or has_outcomes,
        "school_scenarios": has_outcomes,
        "enrolment_checks": has("enrolment"),
        "present_population": has("linked_population"),
        "whole_ages": settings["whole_persons"]["by_age"],
        "estimate_settings estimate_territories estimate_counts estimate_flows estimate_runs estimate_notes "
        "estimated_population estimated_components estimates_add_up estimates_follow_their_flows": (
            settings["estimates"]
        ),
        "network_life_tables network_populations stable_life_tables stable_populations stable_single_ages "
        "stable_structures stable_death_rates_agree stable_populations_are_coherent": (
            settings["stable_populations"] is not None
        ),
    }
    return [name for names, is_used in needs.items() if not is_used for name in names.split()]
