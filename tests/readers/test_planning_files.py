"""Files of households, schools and rolls. Figures are fictional."""

import pytest

import popduck
from readers.reading import lines, refusal


def households(file, *counts):
    """The kinds and their figures, and the notes, from a count for each of some territories."""
    rows = (f"T{at},2020,{kind},{n}\n" for at, count in enumerate(counts) for kind, n in count.items())
    said = []
    read = popduck.read(
        file("territory_id,year,kind,households\n" + "".join(rows)), "households", notes=said.append
    )
    return [dict(own["kind", "households"].rows()) for own in read.partition_by("territory_id")], " ".join(
        said
    )


@pytest.mark.parametrize("label", ["All households", "Kotitaloudet", "0"])
@pytest.mark.parametrize("total", [2900, 2905])
def test_a_kind_that_is_the_sum_of_the_others_is_their_total(file, label, total):
    found, said = households(file, {"alone": 1100, "shared": 1800, label: total}, {label: 70})
    assert found == [{"alone": 1100, "shared": 1800, None: total}, {None: 70}]
    assert "is taken for their total" in said


def test_two_totals_are_one(file):
    found, _ = households(file, {"alone": 11, "shared": 18, "Homes": 29, "Total": 29})
    assert found == [{"alone": 11, "shared": 18, None: 29}]


def test_a_total_for_all_ages_is_found_beside_kinds_by_age(file):
    rows = "A,2020,20-64,alone,3\nA,2020,65+,alone,4\n"
    rows += "A,2020,20-64,shared,9\nA,2020,65+,shared,2\nA,2020,,Any,18\n"
    read = popduck.read(file(f"territory_id,year,age,kind,households\n{rows}"), "households")
    assert read.drop_nulls("kind")["households"].sum() == 18


def test_a_kind_may_be_half_of_all_by_chance(file):
    half, other = {"1": 50, "2": 30, "3+": 20}, {"1": 41, "2": 37, "3+": 29}
    assert households(file, half | {"Total": 100})[0] == [half | {None: 100}]
    assert households(file, half, other)[0] == [half, other]


def test_a_kind_that_is_nearly_the_sum_is_warned_of(file):
    assert "nearly the sum" in households(file, {"alone": 1101, "shared": 1803, "Any": 2950})[1]


def test_a_subtotal_of_kinds_is_refused(file):
    with pytest.raises(popduck.PopduckError, match='--drop "kind:Family"'):
        households(file, {"Family": 6012, "Married": 4507, "Other": 1505, "Alone": 4100})


@pytest.mark.parametrize("group", ["North", "South"])
def test_the_group_of_a_school_is_no_nationality(file, group):
    path, said = file(f"school_id,name,territory_id,group\nP1,One,01,North\nP2,Two,02,{group}\n"), []
    assert popduck.read(path, "schools", notes=said.append)["group"].to_list() == ["North", group]
    assert said == []
    popduck.read(path, "schools", explain=said.append)
    assert "nationality" not in " ".join(said)


def test_grades_that_are_words_are_refused_once_with_their_cure(file):
    path = file("school_id,year,grade,pupils\nP1,2023,PK,10\nP1,2023,K,61\nP1,2023,1,3\nP1,2023,Total,74\n")
    said = refusal(path, "school_rolls")
    assert '--labels "grade:PK=NUMBER"' in said and '--drop "grade:Total"' in said
    assert "duplicate" not in said
    found = lines(path, "school_rolls", labels={"grade:PK": "-1", "grade:K": "0"}, drop=["grade:Total"])
    assert found == ["P1,2023,-1,10", "P1,2023,0,61", "P1,2023,1,3"]
