"""The SQL functions of the manual, called with lists that are faulty or differ from row to row."""

import duckdb
import pytest

from popduck.database import udfs
from studies import rows


@pytest.fixture(scope="module")
def connection():
    with duckdb.connect() as opened:
        udfs.register(opened)
        yield opened


@pytest.mark.parametrize(
    ("call", "said"),
    [
        ("graduate([0, 15], [14, null], [10, null])", "graduate: `counts` has a null"),
        ("fertility_schedule([20, null], [29, 39], [0.1, 0.1])", "`first` has a null"),
        ("mortality_schedule([0, 65], [64], [0.01, 0.1])", "`last` has 1 items, and `first` has 2"),
        ("life_table([0, 65], [0.01, null])", "`rates` has a null"),
        ("life_expectancy([0.01, null, 0.1], 0)", "`rates` has a null"),
        ("life_expectancy([], 0)", "`rates` is an empty list"),
        ("intrinsic_rate([22.5, 27.5], [0.5, null])", "`net_maternity` has a null"),
        ("project($, $, $, $, $, [0, null, 0], $, 1)", "project: `male_net` has a null"),
        ("project($, $, $, [0.1, 0.1], $, $, $, 1)", "`female_rates` has 2 items, and `men` has 3"),
        ("project($, $, $, $, $, $, $, 0)", "`years` must be from 1"),
    ],
)
def test_a_faulty_list_is_refused_by_name(connection, call, said):
    with pytest.raises(duckdb.Error, match=said):
        rows(connection, "select " + call.replace("$", "[0.1, 0.1, 0.1]"))


@pytest.mark.parametrize("call", ["life_expectancy($, 0)", "project($, $, $, $, $, $, $, 2)[-1].men[-1]"])
def test_a_row_gives_the_same_beside_rows_of_other_lengths(connection, call):
    lists = [
        "[0.1, 0.2, 0.3]",
        "[0.01, 0.02, 0.03, 0.04, 0.5]",
        "[0.2, 0.2, 0.2]",
        "[0.1, 0.1, 0.1, 0.1, 0.9]",
    ]
    alone = [rows(connection, "select " + call.replace("$", each))[0][0] for each in lists]
    together = f"select {call.replace('$', 'x')} from unnest([{', '.join(lists)}]) as given(x)"
    assert [value for (value,) in rows(connection, together)] == pytest.approx(alone)
