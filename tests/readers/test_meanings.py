"""What labels, totals, blanks, dates and units come to. All figures are fictional."""

import pytest

from popduck.inputs.readers.labels.ages import Ages, read_ages
from popduck.inputs.readers.vocabulary import built_in
from readers.reading import lines, refusal

HEAD = "territory_id,year,sex,age,population\n"


@pytest.mark.parametrize(
    ("label", "first", "last"),
    [
        ("De 0 a 4 años", 0, 4),
        ("100 y más", 100, None),
        ("Y_LT1", 0, 0),
        ("Y85-89", 85, 89),
        ("Y_GE100", 100, None),
        ("Menos de 15 años", 0, 14),
        ("85 anys o més", 85, None),
        ("De 5 a 9 anos", 5, 9),
        ("1 año", 1, 1),
        ("05-sep", 5, 9),
        ("Todas las edades", None, None),
    ],
)
def test_age_label(label, first, last):
    assert read_ages([label], built_in()) == {label: Ages(first, last)}


def test_a_total_is_kept_where_it_is_all_there_is(file):
    text = "A,2019,,,30\nA,2020,,,33\nA,2020,male,,13\nA,2020,female,,20\n"
    assert lines(file(HEAD + text)) == ["A,2019,,,30", "A,2020,female,,20", "A,2020,male,,13"]


def test_a_total_that_disagrees_is_reported(file):
    notes = []
    lines(file(HEAD + "A,2020,,,40\nA,2020,male,,13\nA,2020,female,,20\n"), notes=notes.append)
    assert any("row 2: The total is 40, but its detail adds up to 33" in note for note in notes)


def test_a_total_replaces_detail_that_lacks_a_sex(file):
    assert lines(file(HEAD + "A,2020,,,40\nA,2020,male,,13\n")) == ["A,2020,,,40"]


def test_age_groups_that_sum_others_are_dropped(file):
    text = "A,2020,,0,1\nA,2020,,1-4,4\nA,2020,,0-4,5\nA,2020,,5+,9\nA,2020,,0+,14\n"
    assert lines(file(HEAD + text)) == ["A,2020,,0,1", "A,2020,,1-4,4", "A,2020,,5+,9"]


def test_an_open_group_stands_in_the_years_that_lack_its_detail(file):
    text = (
        "Municipio;Edad;2000;2020\n01001 A;0-84;5;6\n01001 A;85-89;..;2\n01001 A;90+;..;1\n01001 A;85+;4;\n"
    )
    assert lines(file(text)) == [
        *("01001,2000,,0-84,5", "01001,2000,,85+,4"),
        *("01001,2020,,0-84,6", "01001,2020,,85-89,2", "01001,2020,,90+,1"),
    ]


@pytest.mark.parametrize("mark", ["", "..", ":", "-", "n/a"])
def test_a_missing_value_is_not_zero(mark, file):
    text = f"A,2019,,,{mark}\nA,2020,,0-4,{mark}\nA,2020,,5+,3\n"
    assert lines(file(HEAD + text)) == ["A,2020,,0-4,", "A,2020,,5+,3"]


def test_one_blank_cell_is_what_its_total_leaves(file):
    text = "A,2020,,,10\nA,2020,,0-4,..\nA,2020,,5+,3\n"
    assert lines(file(HEAD + text)) == ["A,2020,,0-4,7", "A,2020,,5+,3"]


def test_unknown_ages_are_spread_and_reported(file):
    notes = []
    text = "A,2020,,0-4,10\nA,2020,,5+,30\nA,2020,,No consta,4\nA,2020,,Total,44\n"
    assert lines(file(HEAD + text), notes=notes.append) == ["A,2020,,0-4,11", "A,2020,,5+,33"]
    assert any("4 of unknown age" in note for note in notes)


def test_december_is_the_next_january_and_july_is_not(file):
    text = "Municipio;Periodo;Total\n01001 A;31 de diciembre de 2019;5\n01001 A;1 de julio de 2020;6\n"
    assert lines(file(text)) == ["01001,2020,,,,5", "01001,2020,2020-07-01,,,6"]


def test_half_years_stay_and_months_are_added_up(file):
    halves = "geo,time,births\nAA,2020S1,4\nAA,2020S2,5\nAA,2020,9\n"
    assert lines(file(halves), "births") == ["AA,2020,1,,,4", "AA,2020,2,,,5"]
    months = "geo,time,births\n" + "".join(f"AA,{2020 + m // 12}M{m % 12 + 1:02},2\n" for m in range(15))
    assert lines(file(months), "births") == ["AA,2020,,,24"]


def test_years_of_birth_become_cohort_ages(file):
    text = "Provincia;Año de nacimiento;2020\n29 Málaga;2020;3\n29 Málaga;2019;1\n29 Málaga;2018 y antes;9\n"
    assert lines(file(text), "deaths") == ["29,2020,,0,3", "29,2020,,1,1", "29,2020,,2+,9"]


def test_nationality_becomes_a_subgroup(file):
    text = (
        "Municipio;Nacionalidad;2020\n01001 A;Total;9\n01001 A;Española;7\n"
        "01001 A;Extranjera;2\n01001 A;Francia;1\n"
    )
    assert lines(file(text)) == ["01001,2020,,,foreign,2", "01001,2020,,,national,7"]


def test_a_breakdown_with_no_total_must_be_chosen_or_summed(file):
    path = file("Municipio;Colour;2020\n01001 A;red;7\n01001 A;blue;2\n")
    assert "--select" in refusal(path)
    assert lines(path, select={"Colour": "blue"}) == ["01001,2020,,,2"]
    assert lines(path, sum=["Colour"]) == ["01001,2020,,,9"]


def test_moves_by_origin_and_destination(file):
    text = (
        "Provincia de destino;Provincia de origen;Periodo;Total\n"
        "29 Málaga;41 Sevilla;2020;7\n29 Málaga;Total;2020;7\n"
    )
    assert lines(file(text), "moves") == ["41,29,2020,,,7"]
    assert lines(file(text), "immigration") == ["29,2020,,,7"]


def test_rates_per_thousand_become_per_person(file):
    text = (
        "Tasas de fecundidad\nUnidades: nacidos por 1.000 mujeres\n;2020\n"
        "De 20 a 24 años;21,5\nDe 25 a 29 años;50\n"
    )
    assert lines(file(text), "fertility", territory="A") == ["A,2020,,20-24,0.0215", "A,2020,,25-29,0.05"]


def test_components_are_taken_from_a_column_of_measures(file):
    text = "geo,indicator,2030\nAA,Births,5\nAA,Deaths,7\nAA,Net migration,-1\nAA,Crude birth rate,9\n"
    assert lines(file(text), "published_components", projection="p") == ["p,medium,AA,2030,,,5,7,-1"]


def test_an_ambiguous_number_names_the_option_that_settles_it(file):
    path = file(HEAD + "A,2020,,,1.234\n")
    assert "row 2: '1.234' could be a decimal or thousands" in refusal(path)
    assert "--decimal" in refusal(path)
    assert lines(path, decimal=",") == ["A,2020,,,1234"]
    assert lines(path, decimal=".") == ["A,2020,,,1.234"]


def test_options_stand_for_columns(file):
    path = file("Edad;Gente\n0-4;3\nLos demás;4\n")
    assert "--territory" in refusal(path, year=2020, labels={"Los demás": "5+"})
    options = {"territory": "A", "year": 2019, "sex": "male", "day": "12-31", "labels": {"Los demás": "5+"}}
    assert lines(path, **options) == ["A,2020,male,0-4,3", "A,2020,male,5+,4"]


def test_an_overlap_between_two_figures_hides_no_gap(file):
    path = file("territory_id,year,age,rate,probability\nA,2020,0-9,0.1,\nA,2020,5-9,,0.1\nA,2020,15+,0.1,\n")
    assert "10-14 is missing" in refusal(path, "assumed_emigration")


def test_sparse_rows_are_zero_only_when_said(file):
    path = file("territory_id,year,age,deaths\nA,2020,0,1\nA,2020,2+,1\nB,2020,1,4\n")
    assert "gap" in refusal(path, "deaths")
    assert lines(path, "deaths", sparse=True)[:3] == ["A,2020,,0,1", "A,2020,,1,0", "A,2020,,2+,1"]


class TestInAStudy:
    @pytest.fixture(autouse=True)
    def _study(self, file):
        file("name = 'x'", "study.toml")
        file(
            'territory_id,name,level,parent_id\n01,Ea,p,\n02,Ib,p,\n01001,"Coruña, A",m,1\n'
            "01002,Twin,m,01\n02001,Twin,m,02\n",
            "data/territories.csv",
        )

    def test_names_are_matched(self, file):
        assert lines(file("Municipio;2020\nA CORUNA;5\n", "data/population.csv")) == ["01001,2020,,,5"]

    def test_names_are_never_guessed(self, file):
        message = refusal(file("Municipio;2020\nTwin;5\nCoruna Vella;1\n", "data/population.csv"))
        assert "'Twin' could be 01002, 02001" in message
        assert "no territory is called 'Coruna Vella'" in message

    def test_a_parents_name_settles_twins(self, file):
        assert lines(file("Provincia;Municipio;2020\nIb;Twin;5\n", "data/population.csv")) == [
            "02001,2020,,,5"
        ]

    def test_zeros_lost_in_a_spreadsheet_come_back(self, file):
        assert lines(file(HEAD + "1001,2020,,,5\n", "data/population.csv")) == ["01001,2020,,,5"]

    def test_a_study_extends_the_vocabulary(self, file):
        path = file("territory_id,year,Geschlecht,population\n01,2020,Frauen,5\n", "data/population.csv")
        file("meaning,labels\nfemale,Frauen|weiblich\n", "seeds/sexes.csv")
        file("meaning,labels\nsex,Geschlecht\n", "seeds/columns.csv")
        assert lines(path) == ["01,2020,female,,5"]
