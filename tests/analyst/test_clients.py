"""Other programs read the file with popduck not installed. `tests/clients/setup` fetches them."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from shared_data import ROOT
from studies import one, rows

pytestmark = pytest.mark.slow

CLIENTS = Path(os.environ.get("POPDUCK_CLIENTS") or ROOT / ".venv" / "clients")
TOTAL = "select sum(population) from projected_population where projection = 'municipal' and year = 2030"
MACROS = [
    "age_band(3, last_age := 5)",
    "pyramid('01002', 2030)",
    "territory_profile('01002')",
    "find_territory('eider')",
    *(f"compare_{what}('backtest', 'observed')" for what in ("totals", "components", "indicators")),
    "compare_pyramids('backtest', 'observed', '01002', 2025)",
]

# Each prints the first value of every query on its standard input.
SCRIPTS = {
    "old_duckdb": """
import duckdb, json, sys
assert duckdb.__version__ == "1.1.3"
connection = duckdb.connect(sys.argv[1], read_only=True)
print(json.dumps([connection.execute(query).fetchone()[0] for query in json.load(sys.stdin)]))
""",
    "sqlalchemy": """
import json, sqlalchemy, sys
engine = sqlalchemy.create_engine("duckdb:///" + sys.argv[1], connect_args={"read_only": True})
assert "projected_totals" in sqlalchemy.inspect(engine).get_view_names(schema="main")
with engine.connect() as connection:
    print(json.dumps([connection.exec_driver_sql(query).scalar() for query in json.load(sys.stdin)]))
""",
    "node": """
const { DuckDBInstance } = require("@duckdb/node-api");
(async () => {
  const instance = await DuckDBInstance.create(process.argv[1], { access_mode: "READ_ONLY" });
  const connection = await instance.connect();
  const answers = [];
  for (const query of JSON.parse(require("fs").readFileSync(0, "utf8")))
    answers.push(Number((await connection.runAndReadAll(query)).getRows()[0][0]));
  console.log(JSON.stringify(answers));
})();
""",
}


@pytest.mark.parametrize("client", SCRIPTS)
def test_every_table_view_and_macro_is_read(client, demo_database, demo):
    home = CLIENTS / client
    if not (home / "installed").exists():
        pytest.skip(f"the {client} client is not installed; `make clients` installs it")
    listed = (
        "select table_name from information_schema.tables where table_schema "
        "= 'main' and table_catalog = 'popduck'"
    )
    sources = [name for (name,) in rows(demo, listed)] + MACROS
    # Hashing whole rows makes the client compute every column.
    queries = [
        TOTAL,
        *(f"select (count(*) filter (hash(t) > 0))::int from {source} as t" for source in sources),
    ]
    command = ["node", "-e"] if client == "node" else [sys.executable, "-S", "-c"]
    done = subprocess.run(
        [*command, SCRIPTS[client], demo_database],
        input=json.dumps(queries),
        env=os.environ | {"PYTHONPATH": str(home)},
        cwd=home,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    expected = [one(demo, TOTAL), *(one(demo, f"select count(*) from {source}") for source in sources)]
    assert json.loads(done.stdout.splitlines()[-1]) == pytest.approx(expected)
