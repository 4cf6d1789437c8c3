"""A key or table that has no effect is pointed out by name."""

import pytest

import popduck
from popduck.inputs.shipped import DEMO_STUDY
from studies import copy_study, rows

SPAN = "base_year = 2025\nhorizon = 2027\n"
TOWNS = f'[projections.towns]\nlevel = "municipality"\n{SPAN}'
PROVINCES = f'[projections.provinces]\nlevel = "province"\n{SPAN}'
INE = f'{PROVINCES}fertility = "ine"\n[hypotheses.fertility.medium]\nvariance = 30\n'


def ignored(folder, settings):
    return (
        popduck.check(copy_study(DEMO_STUDY, folder, settings))
        .filter(kind="ignored_key")["message"]
        .to_list()
    )


@pytest.mark.parametrize(
    ("settings", "name"),
    [
        (f"{TOWNS}life_expectancy_limit = {{ male = 90 }}", "life_expectancy_limit"),
        (f"{TOWNS}size_classes = [100]", "size_classes"),
        (f'{TOWNS}preset = "ieex"\nfertility_limits = [0.5, 2]', "fertility_limits"),
        (f'{TOWNS}method = "auto"\nhistory_years = 5', "history_years"),
        (f'{TOWNS}method = "trend"\nscenarios = ["new_port"]', "assumed_fertility"),
        (f'{PROVINCES}{TOWNS}method = "shares"\ncontrol = "provinces"\nopen_age = 90', "open_age"),
        (f"{TOWNS}{INE}", "variance"),
    ],
)
def test_an_ignored_key_is_named(tmp_path, settings, name):
    assert any(
        message.startswith(f"{name} has no effect on 'towns'") for message in ignored(tmp_path, settings)
    )


@pytest.mark.parametrize(
    "settings",
    [
        f'{TOWNS}preset = "ieex"\nsize_classes = [100]',
        f'{TOWNS}preset = "ine"\nmortality = "trend"',
        f'{TOWNS}control = "provinces"\n{INE}',
        f'{PROVINCES}scenarios = ["new_port"]\n'
        f'{TOWNS}method = "auto"\nscenarios = ["new_port"]\ncontrol = "provinces"',
    ],
)
def test_what_acts_directly_or_through_the_control_is_not(tmp_path, settings):
    assert ignored(tmp_path, settings) == []


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('method = "atuo"', "Did you mean 'auto'"),
        ('mortality = "trends"', "Did you mean 'trend'"),
        ('method = "auto"\nmodel_family = "west"', 'model_family applies only to method = "components"'),
        ('share_trend = "constant"', 'share_trend applies only to method = "shares"'),
        ('parent = "provinces"', "Did you mean control"),
    ],
)
def test_an_unknown_name_or_another_methods_key_is_refused(tmp_path, keys, message):
    with pytest.raises(popduck.PopduckError, match=rf"projections\.towns\..*{message}"):
        ignored(tmp_path, PROVINCES + TOWNS + keys)


def test_a_scenario_that_no_projection_lists_is_named(tmp_path):
    (message,) = ignored(tmp_path, f'{TOWNS}[scenarios.boom]\nmigration = "high"')
    assert message.startswith("'boom' has no effect")


@pytest.mark.parametrize(("above", "named"), [('["medium"]', ["'low'"]), ('["low", "medium"]', [])])
def test_a_scenario_that_the_control_lacks_is_named(tmp_path, above, named):
    below = 'control = "provinces"\nscenarios = ["low", "medium", "new_homes"]'
    messages = ignored(tmp_path, f"{PROVINCES}scenarios = {above}\n{TOWNS}{below}")
    assert [message.split()[0] for message in messages] == named


def test_the_warning_reaches_data_quality(built):
    def study(folder):
        copy_study(DEMO_STUDY, folder, f'{TOWNS}model_family = "flat"')
        tables = [f"flat,{sex},50,{age},0.02" for sex in ("male", "female") for age in range(0, 70, 5)]
        (folder / "data/model_life_tables.csv").write_text("\n".join(["family,sex,level,age,mx", *tables]))
        return folder

    query = "select severity, projection, place from data_quality where kind = 'ignored_key'"
    assert rows(built("ignored_key", study), query) == [
        ("suspicious", "towns", "projections.towns.model_family")
    ]
