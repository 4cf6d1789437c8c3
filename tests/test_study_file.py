"""A value that is written in the wrong way means what the right one means, or is refused with the cause."""

import pytest

from docs.reference.generate import parts, section_of, sections
from popduck import PopduckError, check
from popduck.inputs.shipped import DEMO_STUDY
from popduck.study import Study, load_study
from studies import copy_study

REQUIRED = {
    "projections.NAME": {"level": '"town"', "base_year": 2020, "horizon": 2030, "housing_led": "true"},
    "estimates.NAME": {"level": '"town"', "base_year": 2020, "last_year": 2030},
    "what_ifs.NAME": {"place": '"A"'},
}
NUMBERS = [0.01, 0.5, 1, 2, 6, 20, 30, 90, 2020, 2030]
SHAPES = ["{}", "[{}]", "[0, 6, 16, {}]", "{{ 2040 = {} }}", "{{ male = {} }}", "{{ work = {} }}"]
SHAPES += ["{{ a = {{ a = {} }} }}", "[{}, 15]"]
NUMERIC_KEYS = [
    (section, key)
    for section, model in sections(Study)
    for key, field in model.model_fields.items()
    if not section_of(field) and any(part in (int, float) for part in parts(field.annotation))
]


def load(folder, section, key, value):
    keys = REQUIRED.get(section, {}) | {key: value}
    heading = [f"[{section}]"] if section else []
    lines = [*heading, *(f"{name} = {value}" for name, value in keys.items())]
    (folder / "study.toml").write_text("\n".join(lines), "utf-8")
    return load_study(folder).model_dump()


def refusal(*arguments):
    try:
        load(*arguments)
    except PopduckError as error:
        return str(error)


@pytest.mark.parametrize(("section", "key"), NUMERIC_KEYS)
def test_a_number_in_quotes_is_that_number_or_the_quotes_are_blamed(tmp_path, section, key):
    place = tmp_path, section, key
    allowed = [(shape, n) for shape in SHAPES for n in NUMBERS if not refusal(*place, shape.format(n))]
    assert allowed, "add a value that this key takes to NUMBERS or SHAPES"
    for shape, number in allowed:
        quoted = shape.format(f'"{number}"')
        if said := refusal(*place, quoted):
            assert key in said and "without quotes" in said
        else:
            assert load(*place, quoted) == load(*place, shape.format(number))


@pytest.mark.parametrize(
    ("section", "key", "value", "cause"),
    [
        ("hypotheses.fertility.NAME", "total_fertility", '"1,5"', "give a number without quotes, or a path"),
        ("hypotheses.fertility.NAME", "total_fertility", "true", "give a number, not true"),
        ("projections.NAME", "trajectories", "true", "give a number, not true"),
        ("projections.NAME", "housing_weight", '"0,5"', "with a point for decimals, not '0,5'"),
        ("projections.NAME", "scenarios", '"low"', "give a list in square brackets, not 'low'"),
        ("estimates.NAME", "censuses", '["2021"]', "give a year or a date without quotes"),
        ("what_ifs.NAME", "place", 1002, "give text in quotes, not 1002"),
        ("projections", "towns", 3, "give a table of keys and values"),
    ],
)
def test_a_value_of_another_kind_is_refused_with_what_to_write(tmp_path, section, key, value, cause):
    said = refusal(tmp_path, section, key, value)
    assert f"{section}.{key}" in said and cause in said


def test_a_misspelt_key_of_names_is_pointed_out(tmp_path):
    settings = (
        '[projections.p]\nlevel = "province"\nbase_year = 2025\nhorizon = 2030\n[names]\nmedum = "Media"\n'
    )
    notes = check(copy_study(DEMO_STUDY, tmp_path, settings))
    assert notes.filter(kind="ignored_key")["place"].to_list() == ["names.medum"]
