"""Every option of a projection changes its result."""

import pytest

from popduck.inputs.shipped import DEMO_STUDY
from studies import copy_study, rows

OPTIONS = [
    "",
    'step = "probability"',
    'step = "probability"\nmigrants_exposed = true',
    'birth_basis = "age"',
    "open_age = 85",
    "male_share_at_birth = 0.6",
    "history_years = 3",
    "local_persistence = 0",
    'migration = "residual"\nlocal_persistence = 1',
    "excluded_years = [2023]",
    "shock_years = [2024]",
    "subgroups = true",
    "subgroups = true\nbabies = { foreign = { national = 1.0 } }",
    'control = "province"',
    *(f'fertility = "{name}"' for name in ("ieex", "ine", "ine-2016")),
    *(f'mortality = "{name}"' for name in ("constant", "ieex", "ine", "ine-2016")),
    *(
        f'migration = "{name}"' for name in ("residual", "ieex", "ine", "none")
    ),  # ine-2016 differs only given targets
    *(f'internal_migration = "{name}"' for name in ("moves", "pool")),
    'mortality = "ine"\nlife_expectancy_limit = { male = 84, female = 89 }',
    'migration = "ieex"\nsize_classes = [50_000]',
    'preset = "idescat"\nparent = "province"',
    'preset = "idescat"\nparent = "province"\nfertility_limits = [1, 1]',
]


@pytest.fixture(scope="module")
def results(built):
    span = "base_year = 2025\nhorizon = 2030\n"
    settings = f'[projections.province]\nlevel = "province"\nsubgroups = false\n{span}'
    for number, option in enumerate(OPTIONS):
        plain = "" if "subgroups" in option else "subgroups = false"
        settings += f'[projections.p{number}]\nlevel = "municipality"\n{span}{option}\n{plain}\n'
    query = """select projection, list(round(population, 4) order by territory_id) from projected_totals
        where year = 2030 and level = 'municipality' group by projection"""
    found = dict(rows(built("options", lambda folder: copy_study(DEMO_STUDY, folder, settings)), query))
    return {option: found[f"p{number}"] for number, option in enumerate(OPTIONS)}


@pytest.mark.parametrize("option", OPTIONS)
def test_no_two_options_give_the_same(results, option):
    assert [other for other in OPTIONS if results[other] == results[option]] == [option]
