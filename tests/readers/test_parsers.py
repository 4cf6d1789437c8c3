"""Seeded properties of the parsers that are written here."""

import csv
import io
import itertools
from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

import popduck
from popduck.inputs.readers.formats import delimited, jsonstat, pcaxis
from readers.test_layouts import LAYOUTS

sizes = st.lists(st.integers(1, 4), min_size=2, max_size=4)


def cells_of(sheet):
    return list(zip(*(one.values.to_list() for one in sheet.fields), strict=True))


@given(
    st.lists(st.lists(st.text('ab ,;"\n\té', min_size=1, max_size=5), min_size=3, max_size=3), min_size=1),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_delimited_text_reads_back_what_the_csv_module_wrote(rows, separator, quoting):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator="\n").writerows(rows)
    cells = delimited.grid(f"sep={separator}\n{text.getvalue()}").cells.rows()[1:]
    assert [[(cell or "").strip() for cell in row] for row in cells] == [[c.strip() for c in r] for r in rows]


@given(sizes, st.integers(1, 3), st.sampled_from([" ", "\n", "\t", ","]))
def test_each_pc_axis_value_keeps_its_labels(sizes, stubs, gap):
    labels = [[f"v{axis}; n,{n}" for n in range(size)] for axis, size in enumerate(sizes)]
    names = [f'"d{axis}"' for axis in range(len(sizes))]
    cells = [(*key, str(n)) for n, key in enumerate(itertools.product(*labels))]
    stubs = min(stubs, len(sizes) - 1)
    text = f"STUB={','.join(names[:stubs])};\nHEADING={','.join(names[stubs:])};\n"
    for name, own in zip(names, labels, strict=True):
        text += f"VALUES({name})=" + ",\n".join(f'"{label}"' for label in own) + ";\n"
    assert cells_of(pcaxis.sheet(text + "DATA=" + gap.join(cell[-1] for cell in cells) + ";")) == cells


@given(sizes, st.data())
def test_each_sparse_json_stat_value_keeps_its_labels(sizes, data):
    labels = [[f"c{axis}{n}" for n in range(size)] for axis, size in enumerate(sizes)]
    cells = [(*key, str(n)) for n, key in enumerate(itertools.product(*labels))]
    given = sorted(data.draw(st.sets(st.integers(0, len(cells) - 1), min_size=1)))
    dataset = {
        "id": [f"d{axis}" for axis in range(len(sizes))],
        "size": sizes,
        "dimension": {f"d{axis}": {"category": {"index": own}} for axis, own in enumerate(labels)},
        "value": {str(n): n for n in reversed(given)},
    }
    assert cells_of(jsonstat.sheet(dataset)) == [cells[n] for n in given]


@settings(max_examples=400)
@given(
    st.sampled_from(sorted(LAYOUTS)), st.sampled_from(["population", "territories", "mortality"]), st.data()
)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path_factory, name, table, data):
    text = "\n".join(line.strip(" ") for line in LAYOUTS[name].strip().splitlines())
    start = data.draw(st.integers(0, len(text)))
    end = start + data.draw(st.sampled_from([0, 1, 5, 40, 10_000]))
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_text(text[:start] + data.draw(st.text('\n;,"-9a ', max_size=3)) + text[end:])
    with suppress(popduck.PopduckError):
        assert {"territory_id"} <= set(popduck.read(path, table).columns)
