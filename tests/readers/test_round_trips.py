"""A random table, written in each layout, format and language, is read back as it was."""

# ruff: noqa: E501

import csv
import io
import itertools
import json
from typing import NamedTuple

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

import popduck


class Language(NamedTuple):
    headings: str  # territory, year, sex, age and figure
    sexes: str  # male, female and both
    closed: str  # `first` to `last`, or to below `end`
    open: str
    total: str
    december: str


LANGUAGES = [
    Language("Area|Year|Sex|Age|Value", "Males|Females|Persons", "{first} to under {end}", "{first} and over", "All ages", "Population, 31 December"),
    Language("Territorio|Periodo|Sexo|Edad|Valor", "Hombres|Mujeres|Ambos sexos", "De {first} a {last} años", "{first} y más años", "Total", "Población a 31 de diciembre"),
    Language("Gemeinde|Jahr|Geschlecht|Alter|Anzahl", "männlich|weiblich|Insgesamt", "{first} bis unter {end} Jahre", "{first} Jahre und älter", "Insgesamt", "Bevölkerung am 31.12."),
    Language("Commune|Année|Sexe|Âge|Nombre", "Hommes|Femmes|Ensemble", "{first} à {last} ans", "{first} ans ou plus", "Ensemble", "Population au 31 décembre"),
    Language("Comune|Anno|Sesso|Età|Valore", "Maschi|Femmine|Totale", "{first}-{last} anni", "{first} anni e più", "Totale", "Popolazione al 31 dicembre"),
    Language("Concelho|Ano|Sexo|Grupo etário|Valor", "Homens|Mulheres|HM", "{first} - {last} anos", "{first} e mais anos", "Total", "População em 31 de dezembro"),
    Language("Regio's|Perioden|Geslacht|Leeftijd|Aantal", "Mannen|Vrouwen|Totaal", "{first} tot {end} jaar", "{first} jaar of ouder", "Totaal", "Bevolking op 31 december"),
    Language("region|år|kön|ålder|antal", "män|kvinnor|totalt", "{first}-{last} år", "{first}+ år", "totalt ålder", "Folkmängd den 31 december"),
    Language("område|tid|køn|alder|indhold", "Mænd|Kvinder|I alt", "{first}-{last} år", "{first} år og derover", "Alder i alt", "Folketal ultimo året"),
    Language("region|år|kjønn|alder|antall", "Menn|Kvinner|Begge kjønn", "{first}-{last} år", "{first} år eller eldre", "I alt", "Folkemengde 31. desember"),
    Language("Alue|Vuosi|Sukupuoli|Ikä|Arvo", "Miehet|Naiset|Yhteensä", "{first} - {last}", "{first} -", "Yhteensä", "Väestö 31.12."),
    Language("Sveitarfélag|Ár|Kyn|Aldur|Fjöldi", "Karlar|Konur|Alls", "{first}-{last} ára", "{first} ára og eldri", "Alls", "Mannfjöldi 31. desember"),
]  # fmt: skip


class Cube(NamedTuple):
    title: str
    headings: list[str]
    figure: str
    labels: list[list[str]]
    cells: dict[tuple[str, ...], int]
    expected: set[tuple]

    def values(self):
        return [self.cells[key] for key in itertools.product(*self.labels)]


@st.composite
def cubes(draw):
    language, is_december, has_totals = (
        draw(st.sampled_from(LANGUAGES)),
        draw(st.booleans()),
        draw(st.booleans()),
    )
    codes = draw(st.lists(st.integers(60000, 69999).map(str), min_size=2, max_size=3, unique=True))
    years = range(2020, 2020 + draw(st.integers(2, 3)))
    starts = [0, *sorted(draw(st.sets(st.sampled_from([5, 15, 30]), max_size=2))), 65]
    ages = {
        language.closed.format(first=a, last=b - 1, end=b): f"{a}-{b - 1}"
        for a, b in itertools.pairwise(starts)
    }
    ages[language.open.format(first=65)] = "65+"
    *sexes, both = language.sexes.split("|")
    cells, expected, random = {}, set(), draw(st.randoms(use_true_random=False))
    for code, year, sex, age in itertools.product(codes, years, sexes, ages):
        count = random.randrange(30_000)
        expected.add((code, year + is_december, ("male", "female")[sexes.index(sex)], ages[age], count))
        for key in itertools.product([f"{code} Åby"], [str(year)], (sex, both), (age, language.total)):
            cells[key] = cells.get(key, 0) + count
    labels = [
        [f"{code} Åby" for code in codes],
        list(map(str, years)),
        [both] * has_totals + sexes,
        [*ages] + [language.total] * has_totals,
    ]
    *headings, figure = language.headings.split("|")
    order = draw(st.permutations(range(4)))
    return Cube(
        language.december if is_december else "Fictional figures",
        [headings[axis] for axis in order],
        figure,
        [labels[axis] for axis in order],
        {tuple(key[axis] for axis in order): count for key, count in cells.items()},
        expected,
    )


def grid(cube, across, is_repeated):
    """The last `across` dimensions run along the top. Outer labels are repeated, or given once."""
    down = 4 - across

    def thinned(keys):
        return [
            [
                label if is_repeated or not n or key[: at + 1] != keys[n - 1][: at + 1] else ""
                for at, label in enumerate(key)
            ]
            for n, key in enumerate(keys)
        ]

    rows, columns = (list(itertools.product(*labels)) for labels in (cube.labels[:down], cube.labels[down:]))
    tops = [list(top) for top in zip(*thinned(columns), strict=True)] or [[cube.figure]]
    header = [[""] * down + top for top in tops[:-1]] + [cube.headings[:down] + tops[-1]]
    body = [
        [*stub, *(cube.cells[row + column] for column in columns)]
        for row, stub in zip(rows, thinned(rows), strict=True)
    ]
    return [[cube.title], [], *header, *body]


def as_csv(cube, draw):
    text = io.StringIO()
    rows = grid(cube, draw(st.integers(0, 3)), draw(st.booleans()))
    csv.writer(text, delimiter=draw(st.sampled_from(",;\t"))).writerows(rows)
    return text.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "cp1252", "utf-16"])))


def as_workbook(cube, draw):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(grid(cube, draw(st.integers(0, 3)), draw(st.booleans()))):
            sheet.write_row(number, 0, row)
    return content.getvalue()


def as_pc_axis(cube, draw):
    def listed(items):
        return ",".join(f'"{item}"' for item in items)

    down = draw(st.integers(1, 3))
    text = f'TITLE="{cube.title}";\nSTUB={listed(cube.headings[:down])};\nHEADING={listed(cube.headings[down:])};\n'
    text += "".join(
        f'VALUES("{h}")={listed(own)};\n' for h, own in zip(cube.headings, cube.labels, strict=True)
    )
    return f"{text}DATA=\n{' '.join(map(str, cube.values()))};".encode(
        draw(st.sampled_from(["utf-8", "cp1252"]))
    )


def as_json_stat(cube, draw):
    dimensions = {
        f"d{axis}": {"label": heading, "category": {"label": {str(n): text for n, text in enumerate(own)}}}
        for axis, (heading, own) in enumerate(zip(cube.headings, cube.labels, strict=True))
    }
    values = dict(enumerate(cube.values())) if draw(st.booleans()) else cube.values()
    outline = {"label": cube.title, "id": list(dimensions), "size": list(map(len, cube.labels))}
    return json.dumps(outline | {"dimension": dimensions, "value": values}).encode()


@pytest.mark.parametrize("write", [as_csv, as_workbook, as_pc_axis, as_json_stat])
@settings(max_examples=60)
@given(cubes(), st.data())
def test_a_table_is_read_back(tmp_path_factory, write, cube, data):
    path = tmp_path_factory.getbasetemp() / "written"
    path.write_bytes(write(cube, data.draw))
    assert sorted(popduck.read(path, "population").rows()) == sorted(cube.expected)
