"""One fictional table in each kind of layout and format. All must give the same rows."""

import gzip
import io
import json
import lzma
import zipfile

import polars as pl
import pytest
import xlsxwriter

from readers.reading import assert_pinned, lines

EXPECTED = [
    "01001,2020,female,0-4,1200",
    "01001,2020,female,5+,40",
    "01001,2020,male,0-4,10",
    "01001,2020,male,5+,20",
    "01002,2020,female,0-4,7",
    "01002,2020,female,5+,8",
    "01002,2020,male,0-4,5",
    "01002,2020,male,5+,6",
]
TIDY = "territory_id,year,sex,age,population\n" + "\n".join(EXPECTED) + "\n"

LAYOUTS = {
    "tidy": TIDY,
    "ine long, with columns for each level": """
        Total Nacional;Provincias;Municipios;Sexo;Edad (grupos quinquenales);Periodo;Total
        Total Nacional;01 Araba/Álava;01001 Alfa;Total;Todas las edades;1 de enero de 2020;1.270
        Total Nacional;01 Araba/Álava;01001 Alfa;Hombres;De 0 a 4 años;1 de enero de 2020;10
        Total Nacional;01 Araba/Álava;01001 Alfa;Hombres;5 y más años;1 de enero de 2020;20
        Total Nacional;01 Araba/Álava;01001 Alfa;Mujeres;De 0 a 4 años;1 de enero de 2020;1.200
        Total Nacional;01 Araba/Álava;01001 Alfa;Mujeres;5 y más años;1 de enero de 2020;40
        Total Nacional;01 Araba/Álava;01002 Beta;Hombres;De 0 a 4 años;1 de enero de 2020;5
        Total Nacional;01 Araba/Álava;01002 Beta;Hombres;5 y más años;1 de enero de 2020;6
        Total Nacional;01 Araba/Álava;01002 Beta;Mujeres;De 0 a 4 años;1 de enero de 2020;7
        Total Nacional;01 Araba/Álava;01002 Beta;Mujeres;5 y más años;1 de enero de 2020;8
    """,
    "three header rows": """
        Población por sexo y edad
        Unidades: Personas

        ;2020;;;;;
        ;Hombres;;;Mujeres;;
        ;Total;0-4;5 y más;Total;0-4;5 y más
        01001 Alfa;30;10;20;1240;1200;40
        01002 Beta;11;5;6;15;7;8

        Notas:
        1) Cifras ficticias.
        Fuente: ninguna
    """,
    "nested row labels": """
        Padrón a 1 de enero de 2020
        ;Total;De 0 a 4 años;5 y más
        Varones;;;
        01001 Alfa;30;10;20
        01002 Beta;11;5;6
        Mujeres;;;
        01001 Alfa;1240;1200;40
        01002 Beta;15;7;8
    """,
    "two levels of nesting": """
        Població
        ;2020
        010014 Alfa;
        Homes;
        De 0 a 4 anys;10
        5 anys o més;20
        Dones;
        De 0 a 4 anys;1200
        5 anys o més;40
        010029 Beta;
        Homes;
        De 0 a 4 anys;5
        5 anys o més;6
        Dones;
        De 0 a 4 anys;7
        5 anys o més;8
    """,
    "a pivot table": """
        Concello,Sexo,Idade,2020
        01001 Alfa,Homes,0-4,10
        ,,5 e máis,20
        ,Mulleres,0-4,1200
        ,,5 e máis,40
        01002 Beta,Homes,0-4,5
        ,,5 e máis,6
        ,Mulleres,0-4,7
        ,,5 e máis,8
    """,
    "sex and age in one heading, and split codes": """
        CPRO,CMUN,DC,NOMBRE,Año,H 0-4,H 5+,M 0-4,M 5+,Total
        1,1,4,Alfa,2020,10,20,1200,40,1270
        1,2,9,Beta,2020,5,6,7,8,26
    """,
    "territories across, on 31 December": """
        Population at 31 December
        Year,Sex,Age,01001 Alfa,01002 Beta,Total
        2019,Men,Under 5,10,5,15
        2019,Men,5 and over,20,6,26
        2019,Women,Under 5,"1,200",7,"1,207"
        2019,Women,5 and over,40,8,48
    """,
    "eurostat": """
        freq,unit,age,sex,geo\\TIME_PERIOD\t2020\x20
        A,NR,Y_LT5,M,01001\t10 p
        A,NR,Y_OPEN,M,01001\t20\x20
        A,NR,Y_LT5,F,01001\t1200 b
        A,NR,Y_OPEN,F,01001\t40\x20
        A,NR,UNK,F,01001\t0\x20
        A,NR,Y_LT5,M,01002\t5\x20
        A,NR,Y_GE5,M,01002\t6\x20
        A,NR,Y_LT5,F,01002\t7\x20
        A,NR,Y_GE5,F,01002\t8\x20
        A,NR,TOTAL,T,01002\t26\x20
    """,
    "pc-axis": """
        CHARSET="ANSI";
        STUB="municipios","sexo";
        HEADING="periodo","edad";
        VALUES("municipios")="Alfa","Beta";
        CODES("municipios")="01001","01002";
        VALUES("sexo")="Hombres","Mujeres";
        VALUES("periodo")="2020";
        VALUES("edad")="0-4","5 y "
        "más";
        DATA=
        10 20 1200 40
        5 6 7 8;
    """,
    "json-stat": json.dumps(
        {
            "class": "dataset",
            "id": ["geo", "sex", "age", "time"],
            "size": [2, 2, 2, 1],
            "dimension": {
                "geo": {"category": {"index": ["01001", "01002"]}},
                "sex": {"category": {"index": {"F": 1, "M": 0}, "label": {"M": "Males", "F": "Females"}}},
                "age": {"category": {"index": ["Y_LT5", "Y_GE5"]}},
                "time": {"category": {"label": {"2020": "2020"}}},
            },
            "value": [10, 20, 1200, 40, 5, 6, 7, 8],
        }
    ),
}
GRIDS = [name for name, text in LAYOUTS.items() if ";" in text and name != "pc-axis"]


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(name, file):
    assert lines(file(LAYOUTS[name])) == EXPECTED
    assert_pinned(file(LAYOUTS[name]))


@pytest.mark.parametrize("name", GRIDS[1:])
def test_the_same_layout_in_a_workbook_with_a_sheet_of_notes(name, file, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        book.add_worksheet("Read me").write(0, 0, "Fictional figures")
        sheet = book.add_worksheet("Data")
        for number, line in enumerate(file(LAYOUTS[name]).read_text().splitlines()):
            sheet.write_row(number + 1, 1, [int(c) if c.isdecimal() else c for c in line.split(";")])
    assert lines(tmp_path / "book.xlsx") == EXPECTED


def _zipped(content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("README.txt", "Fictional")
        archive.writestr("folder/population.csv", content)
    return buffer.getvalue()


def _parquet(content):
    buffer = io.BytesIO()
    pl.read_csv(content, schema_overrides={"territory_id": pl.String}).write_parquet(buffer)
    return buffer.getvalue()


def _ods(content):
    rows = "".join(
        "<table:table-row>"
        + "".join(
            f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>'
            for cell in line.split(",")
        )
        + "</table:table-row>"
        for line in content.decode().splitlines()
    )
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="A">'
            f"{rows}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return buffer.getvalue()


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress, _zipped, _parquet, _ods])
def test_container(pack, file):
    assert lines(file(pack(TIDY.encode()), "data.bin")) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850", "mac-roman"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_encoding_and_line_ending(encoding, ending, file):
    text = file(LAYOUTS["ine long, with columns for each level"]).read_text()
    assert lines(file(text.replace("\n", ending).encode(encoding))) == EXPECTED


@pytest.mark.parametrize(
    "change",
    [
        lambda text: "Fictional people, by sex\n\n" + text,
        lambda text: "Exported,2026-01-05\n" + text + "Total,,,,1296\n",
        lambda text: "sep=;\n" + text.replace(",", ";") + ";;;;\n",
        lambda text: text.replace(",", " , ").upper(),
        lambda text: "".join(f'"{line}",\n' for line in text.replace(",", ";").splitlines()),
        lambda text: text.replace("2020", "2.02E+03").replace("1200", "\uff11200"),
        lambda text: text.replace("\n", ",x\n"),
        lambda text: text.replace("\n", "\n,,,,(persons)\n", 1),
        lambda text: text.replace("1200", "1 200").rstrip(),
        lambda text: text.replace("01002", text.splitlines()[0] + "\n01002", 1),
    ],
)
def test_a_tidy_file_as_people_save_it(change, file):
    assert lines(file(change(TIDY))) == EXPECTED


def test_eurostats_workbook(tmp_path):
    rows = [
        ["Data extracted on 01/02/2025"],
        ["Dataset:", "Population on 1 January"],
        [],
        ["Sex", None, "Females"],
        ["Age class", None, "Total"],
        [],
        ["TIME", "2020", None, "2021", None],
        ["GEO (Codes)"],
        ["AA", 10, "p", 11],
        ["BB", ":", None, 21, "e"],
        [],
        ["Special value"],
        [":", "not available"],
    ]
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    assert lines(tmp_path / "book.xlsx") == ["AA,2020,female,,10", "AA,2021,female,,11", "BB,2021,female,,21"]
