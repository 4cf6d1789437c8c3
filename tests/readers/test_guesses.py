"""No guess that would change a figure is taken, and no column is lost in silence. Figures are fictional."""

import pytest

import popduck
from popduck.inputs.starting import init
from popduck.inputs.tables import TABLES
from readers.reading import lines, refusal
from studies import write_study

LEVELS = "territory_id,scenario,year,measure,value\n"
CITIES = "region,year,population\nLeón,2020,17\nGuadalajara,2020,13\n"


@pytest.mark.parametrize(
    ("text", "flag", "options", "first"),
    [
        ("code,date,value\nA,01/07/2020,5\n", "--day", {"day": "07-01"}, "A,2020,2020-07-01,,,5"),
        ("code,time,value\nA,2020Q4,5\n", "--day", {"day": "12-31"}, "A,2021,,,5"),
        ("code,2020\nA,5\nNote: counted on 30 June.\n", "--day", {"day": "01-01"}, "A,2020,,,5"),
        ("Families by town\ncode,2020\nA,5\n", "--measure", {"measure": "population"}, "A,2020,,,5"),
        ("Population density\ncode,2020\nA,5\n", "--measure", {"measure": "population"}, "A,2020,,,5"),
        ("code,2020\nA,12.5\n", "--scale", {"scale": 1000}, "A,2020,,,12500"),
        ("Xxx yyy\ncode,year,population\nA,2020,12.5\n", "--scale", {"scale": 1}, "A,2020,,,12.5"),
        ("code,year,unit,value\nA,2020,desmit tk,5\n", "--scale", {"scale": 10_000}, "A,2020,,,50000"),
        ("code,2020\nA,5\nNote: in thousands.\n", "--scale", {"scale": 1000}, "A,2020,,,5000"),
        ("code,2019,2020\nA,12.500,15000\n", "--decimal", {"decimal": ","}, "A,2019,,,12500"),
        ("Number of women\ncode,2020\nA,5\n", "--sex", {"sex": "female"}, "A,2020,female,,5"),
        ("Number of women\ncode,2020\nA,5\n", "--sex", {"sex": "both"}, "A,2020,,,5"),
        (CITIES, "--country", {"country": "Spain"}, "19,2020,,,13"),
        (
            "code,year,Sugu,value\nA,2020,Total,100\nA,2020,Mehed,49\nA,2020,Naised,51\n",
            '--columns "Sugu=sex"',
            {"columns": {"Sugu": "sex"}, "labels": {"Mehed": "male", "Naised": "female"}},
            "A,2020,female,,51",
        ),
        (
            "code,year,Total,0-14 éves,15-64 éves,65+ éves\nA,2020,10,2,6,2\n",
            '--select "#7=Total"',
            {"select": {"#7": "Total"}},
            "A,2020,,,10",
        ),
    ],
)
def test_a_doubt_is_refused_with_the_option_that_settles_it(file, text, flag, options, first):
    assert flag in refusal(file(text))
    assert lines(file(text), **options)[0] == first


@pytest.mark.parametrize(
    "dates", [("30/06/2019", "01/07/2020"), ("06/30/2019", "07/01/2020"), ("1.6.2019", "1.7.2020")]
)
def test_other_dates_or_dots_prove_the_order(file, dates):
    text = "code,date,value\n" + "".join(f"A,{day},5\n" for day in dates)
    assert lines(file(text))[1] == "A,2020,2020-07-01,,,5"


def test_spains_rules_need_the_country_or_the_file_to_say_so(file, tmp_path):
    towns = "Municipality,2020\n1101 Alfa,5\n"
    assert lines(file(towns)) == ["1101,2020,,,5"]
    assert lines(file(towns), country="ES") == lines(file(f"Padrón continuo\n{towns}")) == ["01101,2020,,,5"]
    assert lines(file(f"Padrón continuo\n{towns}"), country="CL") == ["1101,2020,,,5"]
    write_study(tmp_path, "", {"territories:territory_id,name,level": [("19", "Alfa", "town")]})
    assert "no territory is called 'Guadalajara'" in refusal(file(CITIES), study=tmp_path)


@pytest.mark.parametrize(("country", "ids"), [(None, ["29001"]), ("ES", ["29", "29001", "CA01", "ES"])])
def test_init_makes_spains_tree_only_for_spain(file, tmp_path, country, ids):
    init(tmp_path / "new", population=[file("code,name,2020\n29001,Alfa,5\n")], country=country)
    assert popduck.read(tmp_path / "new/data/territories.csv", "territories")["territory_id"].to_list() == ids


def test_a_code_split_under_unknown_headings(file, tmp_path):
    text = "KR;GM;name;2020\n01;001;Alfa;5\n01;002;Beta;3\n02;001;Gamma;7\n"
    assert lines(file(text)) == ["01001,2020,,,5", "01002,2020,,,3", "02001,2020,,,7"]
    write_study(tmp_path, "", {"territories:territory_id,name,level": [("01001", "A", "town")]})
    assert lines(file("KR;GM;year;population\n01;001;2020;5\n"), study=tmp_path) == ["01001,2020,,,5"]


def test_a_code_of_another_level_is_not_taken_for_a_towns(file, tmp_path):
    places = [("1", "Alfa", "town"), ("R1", "North", "region")]
    write_study(tmp_path, "", {"territories:territory_id,name,level": places})
    assert "'North' is R1 in the study" in refusal(file("code,name,2020\n1,North,50\n"), study=tmp_path)


def test_a_name_among_codes_is_left_out_only_if_it_is_their_sum(file):
    text = "code,name,2020\n91,Alfa,5\n92,Beta,7\n,Coast,{}\n"
    assert lines(file(text.format(12))) == ["91,2020,,,5", "92,2020,,,7"]
    assert "'Coast' is a name with no code" in refusal(file(text.format(9)))


def test_a_breakdown_with_codes_is_no_second_level_of_places(file):
    rows = [
        f"{place},{kind},2020,{n}\n"
        for place in ("11 Alfa", "12 Beta")
        for kind, n in (("Total", 9), ("21 Red", 8), ("22 Blue", 1))
    ]
    assert lines(file("Xx,Yy,year,value\n" + "".join(rows))) == ["11,2020,,,9", "12,2020,,,9"]


def test_an_unknown_measure_is_pointed_out(file):
    said = []
    lines(file("code,indicator,year,value\nA1,Lebensformen,2020,5\n"), notes=said.append)
    assert "suspicious" in said[0] and "'Lebensformen'" in said[0]


def test_a_placeholder_is_no_period(file):
    head = 'TITLE="Population, 2021";\nSTUB="region";\nHEADING="period";\nVALUES("region")="01 Alfa";\n'
    text = head + 'VALUES("period")="0000";\nTIMEVAL("period")=TLIST(A1),"0000";\nDATA=\n5;'
    assert lines(file(text)) == ["01,2021,,,5"]


@pytest.mark.parametrize("labelled", [False, True])
def test_sdmx_with_its_keys(file, labelled):
    head = "STRUCTURE,STRUCTURE_ID,ACTION,SERIES_KEY,SEX,REF_AREA,TIME_PERIOD,OBS_VALUE"
    row = "dataflow,X:P(1.0),I,{0}.QQ,{0},QQ,2020,5"
    if labelled:
        head = head.replace("ID,", "ID,STRUCTURE_NAME,").replace("SEX,REF_AREA,", "SEX,Sex,REF_AREA,Area,")
        head = head.replace("PERIOD,", "PERIOD,Time,") + ",Value"
        row = "dataflow,X:P(1.0),People,I,{0}.QQ,{0},{1},QQ,Anatia,2020,,5,"
    text = "\n".join([head, row.format("M", "Male"), row.format("F", "Female"), ""])
    assert lines(file(text)) == ["QQ,2020,female,,5", "QQ,2020,male,,5"]


def test_thousands_of_people_among_other_levels(file):
    fertility, arrivals = "A,medium,2030,total_fertility,{}\n", "A,medium,2030,immigrants,{}\n"
    for rows in (arrivals.format("56.000"), fertility.format("1.6") + arrivals.format("56.000")):
        assert "'56.000' could be a decimal or thousands" in refusal(file(LEVELS + rows), "assumed_levels")
    path = file(LEVELS + fertility.format("1.600") + arrivals.format("56000"))
    assert popduck.read(path, "assumed_levels")["value"].to_list() == [56000, 1.6]


def test_an_accountants_negatives(file):
    path = file('code,2019,2020\nA,(1500),1500-\nB,"(1,200.5)",200\n')
    assert popduck.read(path, "net_migration")["migrants"].to_list() == [-1500, -1500, -1200.5, 200]
    assert "births -15 is negative" in refusal(file("territory_id,year,births\nA,2020,(15)\n"), "births")


@pytest.mark.parametrize("heading", ["colour", "notes", "status", "quarter", "year of birth", "number"])
@pytest.mark.parametrize(
    "table", [table for table in TABLES.values() if not table.has("geometry")], ids=lambda t: t.name
)
def test_no_column_is_dropped_in_silence(file, table, heading):
    cells = {"year": "2020", "sex": "male", "age": "0+", "territory": "A", "text": "a"}
    columns = [column for column in table.columns if column.required or column in table.figures[:1]]
    row = {column.name: (column.choices or [cells.get(column.kind, "1")])[0] for column in columns}
    plain = lines(file(f"{','.join(row)}\n{','.join(row.values())}\n"), table.name)
    path, said = file(f"{','.join(row)},{heading}\n{','.join(row.values())},0.5\n"), []
    try:
        is_used = lines(path, table.name, notes=said.append) != plain
    except popduck.PopduckError:
        is_used = True
    assert is_used or any(repr(heading) in note for note in said)


def test_an_unknown_column_is_suspicious_until_it_is_dropped(file):
    path, said = file("territory_id,year,dwellings,probabilty\nA,2030,100,0.5\n"), []
    popduck.read(path, "developments", notes=said.append, drop=["probabilty"])
    assert said == []
    popduck.read(path, "developments", notes=said.append)
    assert said[0].startswith("suspicious") and "'probabilty' is not used" in said[0]
