"""Stand-ins for INE, Eurostat and PxWeb on this machine. Every figure is fictional."""

import itertools
import json
import math
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import NamedTuple
from urllib.parse import parse_qs, urlsplit


class Request(NamedTuple):
    path: str
    query: dict[str, list[str]]
    body: dict | None


class Answer(NamedTuple):
    content: object
    status: int = 200
    headers: tuple[tuple[str, str], ...] = ()
    lost: int = 0  # bytes that are promised and never sent


@contextmanager
def serving(answer):
    """A server with its `url` and the `requests` it has had. `answer` gives an Answer, or its content."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            address, sent = urlsplit(self.path), self.rfile.read(int(self.headers.get("Content-Length", 0)))
            server.requests.append(Request(address.path, parse_qs(address.query), json.loads(sent or "null")))
            found = answer(server.requests[-1])
            content, status, headers, lost = found if isinstance(found, Answer) else Answer(found)
            content = content if isinstance(content, bytes) else json.dumps(content).encode()
            self.send_response(status)
            for header in (("Content-Length", str(len(content))), *headers):
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(content[: len(content) - lost])

        do_POST = do_GET

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url, server.requests = f"http://127.0.0.1:{server.server_port}", []
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()


def in_turn(*answers):
    """Answers in order, and the last from then on."""
    remaining = itertools.chain(answers, itertools.repeat(answers[-1]))
    return lambda _: next(remaining)


def json_stat(dimensions, figure, label=""):
    """`dimensions` has each one's codes. `figure` gives a cell's value from its codes, or None."""
    cells = (
        figure(**dict(zip(dimensions, key, strict=True))) for key in itertools.product(*dimensions.values())
    )
    return {
        "version": "2.0",
        "class": "dataset",
        "label": label,
        "id": list(dimensions),
        "size": [len(codes) for codes in dimensions.values()],
        "role": {"time": ["time"]},
        "dimension": {
            name: {"category": {"index": list(codes), "label": {c: NAMES.get(c, c) for c in codes}}}
            for name, codes in dimensions.items()
        },
        "value": {str(at): value for at, value in enumerate(cells) if value is not None},
    }


NAMES = {"QQ": "Anatia", "QQ6": "South", "QQ61": "Coast", "QQ611": "Alfa", "QQ612": "Beta", "QQ62": "Hills"}
SIZES = {"QQ": 9, "QQ6": 5, "QQ61": 3, "QQ611": 1, "QQ612": 2, "QQ613": None, "QQ62": 2, "QQXXX": 0}
YEARS = [str(year) for year in range(2018, 2024)]
FIVES = ["Y_LT5", *(f"Y{age}-{age + 4}" for age in range(5, 85, 5))]
OLD = {"Y_GE85": 3, "Y85-89": 2, "Y_GE90": 1, "UNK": 0, "TOTAL": 20}


def _counts(each):
    def figure(geo, age, sex="F", **_):
        return SIZES[geo] and SIZES[geo] * each * OLD.get(age, 1) * (2 if sex == "T" else 1)

    return figure


def _death_rate(age, indic_de, **_):
    years = 0 if age == "Y_LT1" else int(age.strip("Y_GE"))
    return round(3e-5 * math.exp(0.095 * years), 6) if indic_de == "DEATHRATE" else 80


_PEOPLE = {"freq": ["A"], "unit": ["NR"], "sex": ["T", "M", "F"], "age": [*FIVES, *OLD], "geo": list(SIZES)}
EUROSTAT = {
    "demo_r_pjangrp3": ("Population on 1 January", _PEOPLE, _counts(1000)),
    "demo_r_magec3": ("Deaths", _PEOPLE, _counts(10)),
    "demo_r_fagec3": ("Live births", {"unit": ["NR"], "age": FIVES[3:10], "geo": list(SIZES)}, _counts(50)),
    "demo_r_frate2": (
        "Fertility rates by age",
        {
            "unit": ["NR"],
            "age": ["TOTAL", "Y10-14", *(f"Y{n}" for n in range(15, 50)), "Y_GE50"],
            "geo": ["QQ", "QQ61"],
        },
        lambda age, **_: {"TOTAL": 1.75, "Y10-14": 0, "Y_GE50": None}.get(age, 0.05),
    ),
    "demo_r_mlife": (
        "Life table",
        {
            "indic_de": ["DEATHRATE", "LIFEXP"],
            "sex": ["T", "M", "F"],
            "age": ["Y_LT1", *(f"Y{n}" for n in range(1, 95)), "Y_GE85", "Y_GE95"],
            "geo": ["QQ", "QQ61"],
        },
        _death_rate,
    ),
}


def eurostat(request, most=math.inf, last="9"):
    """No region has figures after the year `last`."""
    if (code := request.path.rpartition("/")[2]) not in EUROSTAT:
        return Answer({"error": [{"status": 404, "id": 100, "label": f"{code} is not available"}]}, 404)
    (label, dimensions, figure), query = EUROSTAT[code], request.query
    kinds = {"time", "lastTimePeriod"} & query.keys() | {
        "span" for name in query if name[:5] in ("since", "until")
    }
    if len(kinds) > 1:
        return Answer({"error": [{"status": 400, "id": 140, "label": "Only one time parameter"}]}, 400)
    since, until = query.get("sinceTimePeriod", ["0"])[0], query.get("untilTimePeriod", ["9"])[0]
    years = [year for year in YEARS if since <= year <= until and year in query.get("time", YEARS)]
    years = years[-int(query.get("lastTimePeriod", [0])[0]) :]
    chosen = {name: [c for c in codes if c in query.get(name, codes)] for name, codes in dimensions.items()}
    if math.prod(map(len, chosen.values())) * len(years) > most:
        return Answer({"error": [{"status": 413, "id": 413, "label": "EXTRACTION_TOO_BIG"}]}, 413)
    return json_stat(
        chosen | {"time": years}, lambda **key: figure(**key) if key["time"] <= last else None, label
    )


TOWNS = {"29001": "Alfa", "29002": "Beta", "41001": "Gamma"}
PROVINCES = {"29": "Málaga", "41": "Sevilla"}
AGES = [*(f"De {age} a {age + 4} años" for age in range(0, 85, 5)), "85 y más años"]
INE = {
    "33570": ("Municipios", TOWNS, AGES, 100),
    "68542": ("Municipios", TOWNS, [*(f"{age} años" for age in range(100)), "100 y más años"], 19),
    "6506": ("Provincias", PROVINCES, ["Todas las edades"], 30),
    "6545": ("Provincias", PROVINCES, ["Todas las edades"], 25),
}
INE_YEARS = {"33570": range(2015, 2023), "68542": range(2021, 2026)}


def ine(request, most=math.inf):
    """A territory's internal id is its code plus 7000."""
    function, table = request.path.split("/")[4:6]
    if table not in INE:
        return "No existe la tabla"
    variable, places, ages, each = INE[table]
    if function == "GRUPOS_TABLA":
        return [{"Id": 1, "Nombre": variable}]
    if function == "VALORES_GRUPOSTABLA":
        return [{"Id": 7000 + int(c), "FK_Variable": 19, "Nombre": n, "Codigo": c} for c, n in places.items()]
    codes = [code for code in places if f"19:{7000 + int(code)}" in request.query.get("tv", [])] or places
    if len(codes) > most:
        return {"status": "No puede mostrarse por restricciones de volumen"}
    return [
        {
            "COD": f"{code}-{sex}-{age}",
            "MetaData": [
                {"T3_Variable": variable, "Nombre": places[code], "Codigo": code},
                {"T3_Variable": "Sexo", "Nombre": sex, "Codigo": ""},
                {"T3_Variable": "Edad", "Nombre": age, "Codigo": ""},
            ],
            "Data": [
                {"T3_Periodo": "A", "Anyo": int(year), "Valor": each} for year in INE_YEARS.get(table, YEARS)
            ],
        }
        for code, sex, age in itertools.product(codes, ("Hombres", "Mujeres"), ages)
    ]


PXWEB = {"region": ["0114", "0115", "0117"], "marital status": ["single", "married"], "time": YEARS}


def pxweb(request, most=12, stated=12, longest=99):
    """Both versions, with no PC-Axis. `stated` is the limit that it gives out, and `most` the true one.

    Version 1 does not list the values of a variable that has more than `longest`.
    """
    is_second = "/tables/" in request.path or request.path.endswith("/config")
    if request.path.endswith("/config"):
        return {"maxDataCells": stated, "maxCallsPerTimeWindow": 2, "timeWindow": 10}
    if request.body is None:
        if is_second:
            return json_stat(PXWEB, lambda **_: None)
        if request.path.endswith("/en"):
            return {"maxValues": stated, "maxCalls": 2, "timeWindow": 10}
        return {
            "variables": [
                {"code": name, "text": name} | ({"values": codes} if len(codes) <= longest else {})
                for name, codes in PXWEB.items()
            ]
        }
    if is_second:
        chosen = {one["variableCode"]: one["valueCodes"] for one in request.body["selection"]}
    elif request.body["response"]["format"] == "json-stat":
        chosen = {one["code"]: one["selection"]["values"] for one in request.body["query"]}
        tops = (one["code"] for one in request.body["query"] if one["selection"]["filter"] == "top")
        chosen |= {name: PXWEB[name][: int(chosen[name][0])] for name in tops}
    else:
        return Answer(b"Unknown format", 400)
    lists = {
        one["variableCode"]
        for one in request.body.get("selection", ())
        if one.get("codelist") == "agg_County"
    }
    for name, codes in chosen.items():
        every = ["01"] if name in lists else PXWEB[name]
        chosen[name] = every if codes == ["*"] else every[-2:] if codes == ["top(2)"] else codes
    if math.prod(map(len, chosen.values())) > most:
        return Answer({"title": "Too many cells selected"}, 400) if is_second else Answer(b"", 403)
    return json_stat(chosen, lambda region, **_: int(region))
