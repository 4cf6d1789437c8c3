"""A stated scale is applied rightly, or refused with the option. Figures are fictional."""

import pytest

from readers.reading import assert_pinned, lines, refusal

TABLE = "Code,Region,2021,2022\n01,A,522,518\n"


def scaled(scale):
    return [f"01,2021,,,{522 * scale}", f"01,2022,,,{518 * scale}"]


@pytest.mark.parametrize(
    ("title", "scale"),
    [
        ("Population (in ten thousands)", 10_000),
        ("Population (Ten thousand persons)", 10_000),
        ("Population in tens of thousands", 10_000),
        ("Population (10,000 persons)", 10_000),
        ("Population (10 thousand persons)", 10_000),
        ("Unit: 10,000", 10_000),
        ("Population (x 10 000)", 10_000),
        ("Population (万人)", 10_000),
        ("Población (decenas de miles)", 10_000),
        ("Population en dizaines de milliers", 10_000),
        ("Bevölkerung in Zehntausend", 10_000),
        ("Population (in hundreds)", 100),
        ("Population ('00)", 100),
        ("Population (000)", 1000),
        ("Population ('000)", 1000),
        ("Population (1,000)", 1000),
        ("Population (in lakhs)", 100_000),
        ("Population, hundreds of thousands", 100_000),
        ("Population (crore)", 10_000_000),
        ("Population (100 million persons)", 100_000_000),
        ("Population of towns over 10,000", 1),
        ("Population of towns, 10,000 inhabitants and over", 1),
        ("Population in ten regions", 1),
        ("Population in 100 towns", 1),
        ("Population, Table 10", 1),
        ("Population, rounded to the nearest hundred", 1),
    ],
)
def test_a_title_gives_the_scale(file, title, scale):
    assert lines(file(f'"{title}"\n{TABLE}')) == scaled(scale)


@pytest.mark.parametrize(
    "title",
    [
        "Population (10 000 osob)",
        "Population (thousands) and output (millions)",
        "Population over ten thousand",
    ],
)
def test_an_unclear_scale_is_refused(file, title):
    path = file(f"{title}\n{TABLE}")
    assert "--scale" in refusal(path)
    assert lines(path, scale=10) == scaled(10)


@pytest.mark.parametrize(
    ("unit", "scale"),
    [("(000)", 1000), ("'000", 1000), ("(Ten thousand persons)", 10_000), ("lakhs", 100_000)],
)
@pytest.mark.parametrize(
    "layout",
    [
        "Code,Region,2021,2022\n,,{0},\n01,A,522,518\n",
        "Code,Region,2021,2022\n,,,{0}\n01,A,522,518\n",
        "Code,Region,2021,2022\n,,{0},{0}\n01,A,522,518\n",
        ",,,{0}\nCode,Region,2021,2022\n01,A,522,518\n",
        "code,year,population\n,,{0}\n01,2021,522\n01,2022,518\n",
        "code,year,unit,value\n01,2021,{0},522\n01,2022,{0},518\n",
    ],
)
def test_a_unit_among_the_headings_or_in_a_column_is_for_every_figure(file, layout, unit, scale):
    path = file("Population\n" + layout.format(unit))
    assert lines(path) == scaled(scale)
    assert_pinned(path)


def test_a_unit_for_only_some_figures_is_refused(file):
    assert "--scale" in refusal(file("code,year,unit,value\n01,2021,thousands,522\n01,2022,,518\n"))
