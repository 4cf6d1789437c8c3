"""`popduck fetch`, against servers that follow each service's contract."""

import gzip
import json
import socket
import ssl
import threading
import urllib.parse
from datetime import date
from functools import partial
from pathlib import Path

import polars as pl
import pytest
import requests

import popduck
from commands import popduck as command
from downloads import services
from downloads.services import Answer, in_turn, serving
from popduck.inputs.downloads import client
from popduck.inputs.downloads.fetching import fetch
from popduck.inputs.fetched import fetched
from popduck.inputs.readers import limits

TABLE = json.dumps(services.json_stat({"geo": ["QQ"], "time": ["2020"]}, lambda **_: 5)).encode()
PX = (
    b'STUB="Municipios";\nHEADING="Periodo";\n'
    b'VALUES("Municipios")="29001 A";\nVALUES("Periodo")="2020";\nDATA=\n5;'
)


@pytest.fixture
def get(tmp_path):
    """The downloaded file, and the requests that it took."""

    def fetched_from(answer, source="eurostat:demo_r_pjangrp3", **options):
        with serving(answer) as server:
            source = source.format(server.url)
            return fetch(source, "population", tmp_path, server=server.url, **options), server.requests

    return fetched_from


def test_a_table_is_saved_unchanged_with_its_address_and_date(tmp_path):
    with serving(in_turn(TABLE)) as server:
        done = command(
            "fetch", "eurostat:x", "--as", "population", "--into", tmp_path, "--server", server.url
        )
    (record,) = fetched(tmp_path).values()
    assert (tmp_path / record.file).read_bytes() == TABLE
    assert record.address == f"{server.url}/eurostat/api/dissemination/statistics/1.0/data/x?format=JSON"
    assert abs((date.today() - date.fromisoformat(record.date)).days) <= 1
    assert "warning" not in done.stderr


@pytest.mark.parametrize(
    ("source", "answer", "message"),
    [
        ("ine:1", "No existe la tabla", "No existe la tabla"),
        ("ine:1", b"", "sent no table"),
        ("ine:1", [], "holds no table"),
        ("ine:1", {"status": "Error interno"}, "Error interno"),
        ("ine:1", {"status": "Petición en proceso"}, "still queued"),
        ("ine:1", b"<html><body>Maintenance</body></html>", "web page"),
        ("ine:1", TABLE[:-30], "truncated"),
        ("ine:1", Answer(TABLE, lost=9), "broke during the transfer"),
        ("ine:1", Answer(b"", 503), "Tried 5 times"),
        ("ine:1", Answer(b"", 429, (("Retry-After", "7200"),)), "wait 120 minutes"),
        (
            "eurostat:x",
            Answer({"error": [{"status": 404, "id": 100, "label": "No such set"}]}, 404),
            "No such set",
        ),
        (
            "eurostat:x",
            {"error": [{"status": 400, "id": 150, "label": "No such dimension"}]},
            "No such dimension",
        ),
        ("eurostat:x", b"<S:Fault><faultstring>Bad query</faultstring></S:Fault>", "Bad query"),
        ("eurostat:x", services.json_stat({"geo": [], "time": ["2020"]}, None), "no figures"),
    ],
)
def test_a_failure_leaves_the_study_as_it_was(get, tmp_path, source, answer, message):
    get(in_turn(TABLE), source)
    before = {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}
    with pytest.raises(popduck.PopduckError, match=message):
        get(in_turn(answer), source)
    assert {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")} == before


def test_passing_faults_are_waited_out(get, waits):
    limited = Answer(b"", 429, (("Retry-After", "7"),))
    past = Answer(b"", 503, (("Retry-After", "Wed, 21 Oct 2015 07:28:00 GMT"),))
    path, _ = get(in_turn(limited, past, Answer(TABLE, lost=9), TABLE))
    assert (path.read_bytes(), waits) == (TABLE, [7, 0, 2])


def test_a_server_that_never_answers(tmp_path, monkeypatch):
    given_up = threading.Event()
    monkeypatch.setattr(client, "TIMEOUTS", 0.05)
    monkeypatch.setattr(client, "ATTEMPTS", 1)
    with serving(lambda _: given_up.wait()) as server:
        with pytest.raises(popduck.PopduckError, match="did not answer in time"):
            fetch("ine:1", "population", tmp_path, server=server.url)
        given_up.set()


def test_a_reply_past_the_limit_is_cut_off(get, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 50)
    with pytest.raises(popduck.PopduckError, match="over the limit"):
        get(in_turn(TABLE))


def test_progress_is_told_the_bytes(get):
    told = []
    get(in_turn(TABLE), progress=lambda *state: told.append(state[1:]))
    assert told[-1] == (len(TABLE), len(TABLE))


def test_a_users_own_file_is_never_replaced(get, tmp_path):
    (own := tmp_path / "data/population/ine_1.json").parent.mkdir(parents=True)
    own.write_text("mine")
    with pytest.raises(popduck.PopduckError, match="exists already"):
        get(in_turn(TABLE), "ine:1")
    assert own.read_text() == "mine"


def test_a_download_that_was_edited_is_never_replaced(get, tmp_path):
    get(in_turn(TABLE), "ine:1")
    (own := tmp_path / "data/population/ine_1.json").write_text("corrected")
    with pytest.raises(popduck.PopduckError, match="is not as popduck downloaded it"):
        get(in_turn(TABLE), "ine:1")
    assert own.read_text() == "corrected"


@pytest.mark.parametrize("source", ["istat:1", "ine:../1", "eurostat:a/b", "file:///table"])
def test_a_bad_source_makes_no_request(source, tmp_path):
    with serving(in_turn(TABLE)) as server, pytest.raises(popduck.PopduckError):
        fetch(source, "population", tmp_path, server=server.url)
    assert server.requests == []


def test_a_handshake_cut_short_is_tried_again(tmp_path, waits):
    def hang_up():
        for _ in range(client.ATTEMPTS):
            with listener.accept()[0] as connection:
                connection.recv(4096)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        (thread := threading.Thread(target=hang_up, daemon=True)).start()
        with pytest.raises(popduck.PopduckError, match=r"connection failed.*Tried 5 times"):
            fetch("ine:1", "population", tmp_path, server=f"https://127.0.0.1:{listener.getsockname()[1]}")
        thread.join()
    assert waits == [0.5, 1, 2, 4]


def test_a_bad_certificate_is_not(get, monkeypatch, waits):
    def refuse(*_, **__):
        raise requests.exceptions.SSLError(
            ssl.SSLCertVerificationError(1, "[SSL: CERTIFICATE_VERIFY_FAILED]")
        )

    monkeypatch.setattr(requests.Session, "request", refuse)
    with pytest.raises(popduck.PopduckError, match="certificate could not be verified"):
        get(in_turn(TABLE))
    assert waits == []


def test_a_download_is_kept_if_the_earlier_one_is_open(get, tmp_path, monkeypatch):
    earlier, _ = get(in_turn(TABLE), "ine:1")
    rename, newer = Path.replace, TABLE.replace(b"5}", b"6}")

    def as_on_windows(draft, target):
        if target == earlier:
            raise PermissionError(13, "Access is denied")
        return rename(draft, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(popduck.PopduckError, match=r"open in another program.*ine_1.new.json"):
        get(in_turn(newer), "ine:1")
    assert (earlier.read_bytes(), (tmp_path / "ine_1.new.json").read_bytes()) == (TABLE, newer)


class TestIne:
    def test_no_address_is_too_long(self, get, monkeypatch):
        towns = {f"29{number:03}": f"Town {number}" for number in range(1, 400)}
        monkeypatch.setitem(services.INE, "1", ("Municipios", towns, ["Todas las edades"], 5))
        path, asked = get(services.ine, "ine:1", within="29")
        assert max(len(one.path + urllib.parse.urlencode(one.query, doseq=True)) for one in asked) < 1970
        assert set(popduck.read(path, "population")["territory_id"]) == set(towns)

    @pytest.mark.parametrize("failure", ["Error interno", [{"Nombre": "Municipios"}], []])
    def test_a_province_is_never_widened_to_all_spain(self, get, tmp_path, failure):
        with pytest.raises(popduck.PopduckError):
            get(
                lambda asked: failure if "GRUPOS" in asked.path else services.ine(asked),
                "ine:33570",
                within="29",
            )
        assert list(tmp_path.iterdir()) == []

    def test_a_queued_request_is_asked_again(self, get, waits):
        path, _ = get(in_turn(*[{"status": "Petición en proceso"}] * 2, TABLE), "ine:1")
        assert (path.read_bytes(), waits) == (TABLE, [1, 2])

    def test_a_large_table_comes_as_its_file_and_replaces_the_json(self, get):
        earlier, _ = get(in_turn(TABLE), "ine:1")
        path, requests = get(in_turn({"status": "restricciones de volumen"}, PX), "ine:1")
        assert (path.read_bytes(), requests[-1].path) == (PX, "/jaxiT3/files/t/es/px/1.px")
        assert not earlier.exists()

    def test_a_province_is_split_until_it_fits(self, get):
        path, _ = get(partial(services.ine, most=1), "ine:33570", within="29")
        totals = (
            popduck.read(path, "population", year=2020).group_by("territory_id").agg(pl.sum("population"))
        )
        assert dict(totals["territory_id", "population"].rows()) == {"29001": 3600, "29002": 3600}


class TestEurostat:
    QUEUED = b"<env:Envelope><ns0:queued><id>a-1</id><status>SUBMITTED</status></ns0:queued></env:Envelope>"

    def test_the_queue(self, get):
        states = (b"<status>PROCESSING</status>", b"<status>AVAILABLE</status>")
        path, requests = get(
            in_turn({"warning": {"status": 413}}, self.QUEUED, *states, gzip.compress(TABLE))
        )
        assert requests[-1].path.endswith("/1.0/async/data/a-1")
        assert popduck.read(path, "population")["population"].to_list() == [5]

    LATER = Answer({"error": [{"status": 413, "label": "ASYNCHRONOUS_RESPONSE. Try again later."}]}, 413)

    def test_a_413_that_means_queued_is_waited_for(self, get, waits):
        path, asked = get(in_turn(self.LATER, self.LATER, TABLE))
        assert (path.read_bytes(), waits) == (TABLE, [1, 2]) and asked[0] == asked[-1]

    def test_a_request_that_stays_queued_is_split(self, get):
        def answer(asked):
            found = services.eurostat(asked, most=1000)
            return self.LATER if isinstance(found, Answer) else found

        whole = popduck.read(get(services.eurostat, within="QQ61")[0], "population")
        assert popduck.read(get(answer, within="QQ61")[0], "population").equals(whole)

    def test_a_country_that_reports_late(self, get):
        rows = popduck.read(get(partial(services.eurostat, last="2019"), within="QQ61")[0], "population")
        assert set(rows["territory_id"]) == {"QQ", "QQ6", "QQ61", "QQ611", "QQ612"}
        assert set(rows["year"]) == {2018, 2019}

    @pytest.mark.parametrize(
        "select", [{"time": "2022,2023"}, {"sinceTimePeriod": "2022"}, {"lastTimePeriod": "2"}]
    )
    def test_a_region_in_some_years(self, get, select):
        path, _ = get(partial(services.eurostat, most=600), within="QQ61", select=select)
        assert set(popduck.read(path, "population")["year"]) == {2022, 2023}

    @pytest.mark.parametrize("select", [{"geo": "QQ611,QQ619"}, {"sex": "F,W"}, {"time": "2020,2002"}])
    def test_an_unknown_code_beside_a_known_one(self, get, select):
        ((name, codes),) = select.items()
        with pytest.raises(popduck.PopduckError, match=f"has no '{codes.split(',')[1]}' in '{name}'"):
            get(services.eurostat, select=select)

    def test_an_expired_request(self, get):
        with pytest.raises(popduck.PopduckError, match="EXPIRED"):
            get(in_turn(self.QUEUED, b"<status>EXPIRED</status>"))

    @pytest.mark.parametrize("options", [{}, {"within": "QQ61"}])
    def test_pieces_make_the_same_table(self, get, options):
        whole = popduck.read(get(services.eurostat, **options)[0], "population")
        path, _ = get(partial(services.eurostat, most=600), **options)
        assert path.suffix == ".zip"
        assert popduck.read(path, "population").equals(whole)

    def test_an_unknown_region(self, get):
        with pytest.raises(popduck.PopduckError, match="has no region 'QQ7'"):
            get(services.eurostat, within="QQ7")


@pytest.mark.parametrize("source", ["{}/api/v1/en/db/T1.px", "{}/api/v2/tables/T1/data?lang=en"])
class TestPxWeb:
    @pytest.mark.parametrize(("most", "stated"), [(99, 99), (12, 12), (1, 1), (5, 99)])
    def test_any_limit_gives_the_same_table(self, get, source, most, stated):
        path, _ = get(partial(services.pxweb, most=most, stated=stated), source)
        rows = popduck.read(path, "population")["territory_id", "year", "population"].rows()
        assert rows == [
            (code, int(y), 2 * int(code)) for code in services.PXWEB["region"] for y in services.YEARS
        ]

    def test_the_stated_rate_is_kept(self, get, source, waits):
        _, requests = get(services.pxweb, source)
        assert sum(waits) >= 10 * ((sum(one.body is not None for one in requests) - 1) // 2) > 0

    def test_selections_of_different_variables_do_not_replace_each_other(self, get, source):
        paths = {get(services.pxweb, source, select={key: "*"})[0] for key in ("region", "time")}
        assert len(paths) == 2 and all(path.exists() for path in paths)

    def test_a_selection(self, get, source):
        path, _ = get(services.pxweb, source, select={"region": "0114,0117", "time": "202*"})
        assert popduck.read(path, "population").height == 8
        with pytest.raises(popduck.PopduckError, match="Did you mean 'region'"):
            get(services.pxweb, source, select={"regio": "0114"})


def test_a_variable_too_long_to_be_listed(get):
    path, _ = get(partial(services.pxweb, longest=2), "{}/api/v1/en/db/T1.px", select={"time": "202*"})
    assert popduck.read(path, "population").height == 3 * 4


@pytest.mark.parametrize(
    ("query", "places", "years"),
    [
        ("valuecodes[region]=0114,0117&valueCodes[time]=2020", {"0114", "0117"}, {2020}),
        ("valuecodes%5Btime%5D=top(2)&valuecodes[region]=011?", {"0114", "0115", "0117"}, {2022, 2023}),
        ("codelist[region]=agg_County&valuecodes[region]=*&valuecodes[time]=2020", {"01"}, {2020}),
    ],
)
def test_the_selection_in_an_address_is_kept(get, tmp_path, query, places, years):
    whole, _ = get(services.pxweb, "{}/api/v2/tables/T1/data")
    path, _ = get(services.pxweb, "{}/api/v2/tables/T1/data?lang=en&" + query)
    rows = popduck.read(path, "population")
    assert (set(rows["territory_id"]), set(rows["year"])) == (places, years) and path != whole
    assert "odes[region]=" in fetched(tmp_path)[f"data/population/{path.name}"].address
    with pytest.raises(popduck.PopduckError, match="has no '0999'"):
        get(services.pxweb, "{}/api/v2/tables/T1/data?valuecodes[region]=0114,0999")
