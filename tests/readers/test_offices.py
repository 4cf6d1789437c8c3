"""More layouts of offices, and the traps in them. All figures are fictional."""

# ruff: noqa: E501

import json

import pytest
import xlsxwriter

import popduck
from popduck.inputs.readers import limits
from readers.reading import lines, refusal

POPULATIONS = {
    "genesis flat, old": (
        """
        Statistik_Code;Statistik_Label;Zeit_Code;Zeit_Label;Zeit;1_Merkmal_Code;1_Merkmal_Label;\
1_Auspraegung_Code;1_Auspraegung_Label;2_Merkmal_Code;2_Merkmal_Label;2_Auspraegung_Code;\
2_Auspraegung_Label;BEVSTD__Bevoelkerungsstand__Anzahl;BEVSTD__Bevoelkerungsstand__q
        1;Bevölkerung;STAG;Stichtag;31.12.2022;KREISE;Kreise;01001;Astadt;GES;Geschlecht;GESM;männlich;5;e
        1;Bevölkerung;STAG;Stichtag;31.12.2022;KREISE;Kreise;01001;Astadt;GES;Geschlecht;GESW;weiblich;-;e
        1;Bevölkerung;STAG;Stichtag;31.12.2022;KREISE;Kreise;01001;Astadt;GES;Geschlecht;;Insgesamt;5;e
        """,
        ["01001,2023,female,,0", "01001,2023,male,,5"],
    ),
    "genesis flat, with shares": (
        """
        time;1_variable_code;1_variable_label;1_variable_attribute_code;1_variable_attribute_label;\
value;value_unit;value_variable_code;value_variable_label;value_q
        2022-12-31;DLAND;Bundesländer;01;Nordland;600;Anzahl;PRS;Personen;e
        2022-12-31;DLAND;Bundesländer;01;Nordland;60,0;%;PRS;Personen;e
        """,
        ["01,2023,,,600"],
    ),
    "genesis table": (
        """
        Tabelle: 99999-0018
        Bevölkerung: Kreise, Stichtag, Geschlecht, Altersgruppen;;;;;;
        Bevölkerungsstand (Anzahl);;;;;;
        ;;;männlich;männlich;weiblich;weiblich
        ;;;unter 3 Jahre;3 Jahre und mehr;unter 3 Jahre;3 Jahre und mehr
        31.12.2022;01001;Astadt, kreisfreie Stadt;1;2;3;4
        __________
        Ab 2011: Ergebnisse auf Grundlage des Zensus.
        © Musteramt, 2024
        Stand: 02.05.2024 / 10:00:00
        """,
        [
            "01001,2023,female,0-2,3",
            "01001,2023,female,3+,4",
            "01001,2023,male,0-2,1",
            "01001,2023,male,3+,2",
        ],
    ),
    "blocks of rows for each sex": (
        """
        Bevölkerung am 31.12.2021
        Gemeinde;unter 18;18 bis unter 65;65 und älter
        ;männlich;;
        1001 Adorf;1;2;3
        ;weiblich;;
        1001 Adorf;4;5;6
        """,
        [f"1001,2022,female,{a}" for a in ("0-17,4", "18-64,5", "65+,6")]
        + [f"1001,2022,male,{a}" for a in ("0-17,1", "18-64,2", "65+,3")],
    ),
    "istat by marital status": (
        """
        "Popolazione residente per età, sesso e stato civile al 1° gennaio 2024"
        "Codice comune";"Comune";"Età";"Celibi";"Coniugati";"Totale maschi";"Nubili";"Coniugate";"Totale femmine";"Totale"
        "001001";"Alfa";0;1;0;1;2;0;2;3
        "001001";"Alfa";1;3;0;3;4;0;4;7
        "001001";"Alfa";999;4;0;4;6;0;6;10
        """,
        ["001001,2024,female,0,2", "001001,2024,female,1,4", "001001,2024,male,0,1", "001001,2024,male,1,3"],
    ),
    "istat sdmx, where 9 is both sexes": (
        """
        DATAFLOW,FREQ,REF_AREA,DATA_TYPE,SEX,AGE,TIME_PERIOD,OBS_VALUE,OBS_STATUS,NOTE_REF_AREA,UNIT_MULT
        X:1(1.0),A,088009,JAN,1,TOTAL,2022,700,,,
        X:1(1.0),A,088009,JAN,2,TOTAL,2022,800,,a note,
        X:1(1.0),A,088009,JAN,9,TOTAL,2022,1500,,,
        """,
        ["088009,2022,female,,800", "088009,2022,male,,700"],
    ),
    "cbs open data": (
        """
        "ID";"Geslacht";"Leeftijd";"RegioS";"Perioden";"BevolkingOp1Januari_1";"GemiddeldeBevolking_2"
        "11";"Mannen";"0 tot 5 jaar";"GM9901";"2021JJ00";"      10";"10.5"
        "12";"Mannen";"5 jaar of ouder";"GM9901";"2021JJ00";"      20";"20.5"
        "13";"Totaal mannen en vrouwen";"Totaal";"GM9902";"2021JJ00";"      70";"70.5"
        """,
        ["GM9901,2021,male,0-4,10", "GM9901,2021,male,5+,20", "GM9902,2021,,,70"],
    ),
    "dutch initials": (
        "Gemeentecode;Jaar;Geslacht;Aantal\n0363;2021;M;1\n0363;2021;V;2\n",
        ["0363,2021,female,,2", "0363,2021,male,,1"],
    ),
    "spanish initials": (
        "Municipio;Año;Sexo;Total\n29001;2021;M;1\n29001;2021;V;2\n",
        ["29001,2021,female,,1", "29001,2021,male,,2"],
    ),
    "statistics finland": (
        """
        "Väestö 31.12. muuttujina Alue, Ikä, Sukupuoli ja Vuosi"

        "Alue";"Ikä";"Miehet 2022 Väestö 31.12.";"Naiset 2022 Väestö 31.12."
        "KU020 Akylä";"Yhteensä";6;15
        "KU020 Akylä";"- 14";1;4
        "KU020 Akylä";"15 - 64";2;5
        "KU020 Akylä";"65 -";3;6
        """,
        [f"KU020,2023,female,{a}" for a in ("0-14,4", "15-64,5", "65+,6")]
        + [f"KU020,2023,male,{a}" for a in ("0-14,1", "15-64,2", "65+,3")],
    ),
    "swedish municipalities keep four digits": (
        "kommun,ålder,Folkmängd 2020,Folkökning 2020\n1280 Astad,totalt ålder,50,2\n",
        ["1280,2020,,,50"],
    ),
    "portuguese": (
        "Local de residência;Ano;Sexo;Grupo etário;Valor\n1106: Alfa;2021;HM;0 - 4 anos;3\n"
        "1106: Alfa;2021;HM;5 e mais anos;4\n",
        ["1106,2021,,0-4,3", "1106,2021,,5+,4"],
    ),
    "mid-year in each heading": (
        "Code,Name,Mid-2019,Mid-2020\nE06000001,Alfa,5,6\n",
        ["E06000001,2019,2019-06-30,,,5", "E06000001,2020,2020-06-30,,,6"],
    ),
    "a share beside each count": (
        "Municipio;Hombres 2020;Hombres 2020 (%);Mujeres 2020;Mujeres 2020 (%)\n29001;40;40,0;60;60,0\n",
        ["29001,2020,female,,60", "29001,2020,male,,40"],
    ),
    "another measure for another year": (
        "Municipio;Superficie 2019;2020;2021\n29001;12;60;61\n",
        ["29001,2020,,,60", "29001,2021,,,61"],
    ),
    "statistics canada's whole table": (
        """
        "REF_DATE","GEO","DGUID","Gender","Age group","UOM","UOM_ID","SCALAR_FACTOR","SCALAR_ID","VECTOR","COORDINATE","VALUE","STATUS","DECIMALS"
        "2021","Anatia","2021A0001","Men+","All ages","Persons","249","units","0","v1","1.2.1","500","","0"
        "2021","Anatia","2021A0001","Men+","Median age","Years","308","units","0","v2","1.2.2","41.5","","1"
        """,
        ["2021A0001,2021,male,,500"],
    ),
    "ages by the first of each group": (
        "geo,year,age,population\n" + "".join(f"AA,2020,{age},9\n" for age in (0, 1, *range(5, 65, 5))),
        [f"AA,2020,,{a},9" for a in ("0", "1-4", *(f"{n}-{n + 4}" for n in range(5, 60, 5)), "60+")],
    ),
}


@pytest.mark.parametrize("name", POPULATIONS)
def test_population(name, file):
    text, expected = POPULATIONS[name]
    assert lines(file("\n".join(line.strip() for line in text.strip().splitlines()) + "\n")) == expected


@pytest.mark.parametrize(
    "day",
    [
        *("31 December", "December 31", "31st Dec", "31.12.", "31/12", "year-end", "end of the year"),
        *("31. Dezember", "Jahresende", "31 décembre", "31 dicembre", "31 de dezembro", "31. desember"),
    ],
)
def test_the_end_of_the_year(day, file):
    assert lines(file(f"Residents, {day}\n\ngeo,2020\nAA,5\n")) == ["AA,2021,,,5"]


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("Population (thousands)", "5000"),
        ("Population in millions", "5000000"),
        ("Bevölkerung in 1 000", "5000"),
        ("Población. Miles de personas", "5000"),
        ("Towns of 20 thousand people or more", "5"),
        ("Towns over 1 000 inhabitants", "5"),
        ("Table 12.3: population, and area in square miles", "5"),
    ],
)
def test_a_unit_in_a_title(title, expected, file):
    assert lines(file(f'"{title}"\n\ngeo,2020\nAA,5\n')) == [f"AA,2020,,,{expected}"]


def test_shares_are_not_people(file):
    assert "needs counts" in refusal(file("Población (%)\n\nMunicipio;2020\n29001;48,5\n"))
    assert "needs counts" in refusal(file("Municipio;2020\n29001;48%\n"))


def test_the_human_databases(file):
    table = """
        Anatia, Life tables (period 1x1), Males\tLast modified: 01 Jul 2021;  Methods Protocol: v6 (2017)

          Year          Age         mx       qx    ax      lx      dx      Lx       Tx     ex
          2018           0      0.00400  0.00399  0.14  100000     399   99657  7900000  79.00
          2018           1+     0.01200  1.00000  1.50   99601   99601  999999  7800343  78.32
    """
    assert lines(file(table), "mortality", territory="AN") == [
        "AN,2018,male,0,0.004",
        "AN,2018,male,1+,0.012",
    ]
    rates = """
        Period fertility rates by calendar year and age (Lexis squares, age in completed years (ACY))
        Last modified: 14/11/2023
        Code    Year    Age        ASFR
        ANA     2018    12-     0.00001
        ANA     2018    13      0.00010
    """
    assert lines(file(rates), "fertility") == ["ANA,2018,,12,0.00001", "ANA,2018,,13,0.0001"]
    people = """
        Anatia, Population size (abridged)\tLast modified: 03 Jun 2022;  Methods Protocol: v6 (2017)

          Year          Age             Female            Male           Total
          1959-          0+              10.00           11.00           21.00
          1959+          0+              12.00           13.00           25.00
    """
    assert lines(file(people), territory="AN") == ["AN,1959,female,0+,12", "AN,1959,male,0+,13"]


def test_a_sheet_for_each_year(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        for year in (2020, 2021):
            sheet = book.add_worksheet(str(year))
            sheet.write_row(0, 0, ["Code", "Hommes", "Femmes"])
            sheet.write_row(1, 0, ["AA", year - 2000, 7])
    assert lines(path, sex="male") == ["AA,2020,male,,20", "AA,2021,male,,21"]
    assert lines(path, year=2021) == lines(path, sheet="*1") == ["AA,2021,female,,7", "AA,2021,male,,21"]


class TestSums:
    @staticmethod
    def table(**parts):
        rows = (f"29001;{name};{n};{n + n // 10}\n" for name, n in parts.items())
        return "Municipio;Estado civil;2020;2021\n" + "".join(rows)

    def test_a_subtotal_is_never_added_to_its_parts(self, file):
        path = file(self.table(Solteros=500, Alguna=430, Casados=310, Viudos=120))
        assert "'Alguna' equals the sum of 'Casados', 'Viudos'" in refusal(path)
        assert lines(path, drop=["Estado civil:Alguna"]) == ["29001,2020,,,930", "29001,2021,,,1023"]

    def test_a_total_in_other_words(self, file):
        assert lines(file(self.table(**{"Todos los estados": 90, "Casados": 30})))[0] == "29001,2020,,,90"

    def test_one_part_alone_is_pointed_out(self, file):
        notes = []
        lines(file(self.table(Casados=30)), notes=notes.append)
        assert any(note.startswith("suspicious") and "'Casados'" in note for note in notes)

    def test_a_hierarchy_says_what_is_inside_what(self, file):
        text = """
            STUB="region","kind";
            HEADING="year";
            VALUES("region")="0114 Alfa";
            VALUES("kind")="A","B","B1";
            TIMEVAL("year")=TLIST(A1,"2021"-"2022");
            ELIMINATION("kind")=YES;
            HIERARCHIES("kind")="All","All":"A","All":"B",
            "B":"B1";
            DATA=
            1 2 10 20 7 7;
        """
        assert lines(file(text)) == ["0114,2021,,,11", "0114,2022,,,22"]

    def test_dated_months_are_not_years(self, file):
        path = file("geo,date,births\nAA,2024-01-01,5\nAA,2024-02-01,6\n")
        assert "some months are lacking" in refusal(path, "births")


class TestOptions:
    CODED = "geo,year,s,age,population\nAA,2020,1,1,7\nAA,2020,3,1,8\n"

    def test_a_label_changes_in_one_column(self, file):
        path = file(self.CODED.replace(",s,", ",sex,"))
        assert lines(path, labels={"1": "male", "3": "female"}) == ["AA,2020,female,1,8", "AA,2020,male,1,7"]
        assert "Say which" in refusal(path, labels={"1": "Total"})

    def test_columns_by_position(self, file):
        options = {"columns": {"#3": "sex"}, "labels": {"#3:1": "male", "#3:3": "female"}}
        assert lines(file(self.CODED), **options) == ["AA,2020,female,1,8", "AA,2020,male,1,7"]
        assert lines(file(self.CODED), select={"#3": "3"}) == ["AA,2020,,1,8"]
        wide = file("Municipio;Año;A;B\n29001;2020;5;6\n")
        assert lines(wide, columns={"#4": "population"}) == lines(wide, drop=["#3"]) == ["29001,2020,,,6"]

    def test_numbered_age_groups(self, file):
        path = file("geo,year,AGEGRP,population\n" + "".join(f"AA,2020,{n},9\n" for n in range(1, 19)))
        assert "--age-width" in refusal(path)
        assert lines(path, age_width=5)[::17] == ["AA,2020,,0-4,9", "AA,2020,,85+,9"]
        assert lines(path, age_width=1)[-1] == "AA,2020,,18,9"

    def test_the_mapping_is_explained_even_for_a_file_that_is_refused(self, file):
        said = []
        refusal(file("Municipio;Colour;2020;2021\n29001;red;7;7\n29001;blue;2;2\n"), explain=said.append)
        assert [line.split()[:3] for line in said[1:3]] == [
            ["#1", "Municipio", "territory"],
            ["#2", "Colour", "unknown"],
        ]
        assert any("year or date" in line and "'2021'" in line for line in said)

    def test_faults_outside_the_study_do_not_matter(self, file, tmp_path):
        file("name = 'x'", "study.toml")
        file("territory_id,name,level\nAA,Alfa,town\n", "data/territories.csv")
        path = file("geo,year,age,population\nAA,2020,0+,5\nBB,2020,odd,-1\n")
        assert (
            lines(path, study=tmp_path, skip_unknown=True) == lines(path, territory="AA") == ["AA,2020,,0+,5"]
        )


def test_pxwebs_json_stat_says_the_day_and_the_total(file):
    dimensions = {
        "Region": {"label": "område", "category": {"label": {"0114": "Alfa"}}},
        "Typ": {"category": {"index": ["X", "A", "B"]}, "extension": {"eliminationValueCode": "X"}},
        "ContentsCode": {
            "category": {"label": {"P": "Folkmängd"}, "unit": {"P": {"base": "antal", "multiplier": 3}}},
            "extension": {"refperiod": {"P": "31 december respektive år"}},
        },
        "Tid": {"category": {"index": ["2022"]}},
    }
    role = {"time": ["Tid"], "metric": ["ContentsCode"]}
    dataset = {"id": list(dimensions), "size": [1, 3, 1, 1], "dimension": dimensions, "role": role}
    assert lines(file(json.dumps(dataset | {"value": [9, 4, 4]}))) == ["0114,2023,,,9000"]


def test_a_large_cube_with_keys_is_never_held_whole(file):
    def listed(items):
        return ",".join(f'"{item}"' for item in items)

    path = file(
        'STUB="region","age","sex";\nHEADING="year";\n'
        f'VALUES("region")={listed(f"{n} Town" for n in range(10000, 18000))};\n'
        f'VALUES("age")={listed([*range(100), "100+"])};\nVALUES("sex")="men","women";\n'
        f'VALUES("year")={listed(range(2000, 2026))};\n'
        + "".join(f'KEYS("{name}")=VALUES;\n' for name in ("region", "age", "sex"))
        + f'DATA=\n"10000 Town","0","men",{"1 " * 26}\n"10001 Town","100+","men",{"2 " * 26};\n'
    )
    rows = popduck.read(path, "population", year=2025)
    assert rows.filter(territory_id="10001")["age", "population"].rows() == [
        ("0", 0),
        ("1-99", 0),
        ("100+", 2),
    ]


def test_runs_of_zeros_in_a_huge_table_keep_every_figure(file, monkeypatch):
    rows = ["A,male,2,5", "A,female,4,7", "A,total,2,5", "A,total,4,7", "A,total,total,12", "B,male,0,1"]
    rows += ["B,female,1,2", "B,female,3,3", "B,male,5+,4"]
    path = file("territory_id,sex,age,population\n" + "\n".join(rows) + "\n")
    whole = popduck.read(path, "population", year=2020, sparse=True)
    monkeypatch.setattr(limits, "MOST_SPARSE_ROWS", 1)
    short = popduck.read(path, "population", year=2020, sparse=True)
    assert short.height < whole.height
    assert sorted(row for row in short.rows() if row[-1]) == sorted(row for row in whole.rows() if row[-1])
