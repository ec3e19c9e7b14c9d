"""Whatever the file holds: no traceback, a draft that loads, and an account of every row."""

import json

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.importers.drafts import line_numbers

CELLS = {
    "Address": "0|1|2|7|0x10|0x11|0x10.b8|0x10.3|40001|40002-40005|65535|70000|9-3|000A|TBD|4x0001",
    "Name": "Level|Level|Flow 1|Flow 2|Reserved|class|温度|bit3: Trip"
    "|Energy high word|Energy low word|#: [",
    "Type": "U16|S16|float|u64|string|string[300]|byte|bool|7|uint16[3]|48bit|ip",
    "Size": "1|2|3|0|200|4 bytes|x",
    "Access": "R|RW|W|?",
    "Scale": "1|10|0.1|0|-10|1e99|1/3|1,000|Level|x",
    "Offset": "0|0|-40|0,5",
    "Unit": "V|0.1A|0=a;1=b|%",
    "Range": "0~1|0~0xffff|-5..5|9 to 3|0.5-99999|7",
    "Bit": "0|3|15-8|40",
    "Notes": "0: a, 1: a|-1: x, 70000: y|bit0: a, bit17: b|1=5 V, 2=5 V|b0 x b1 y",
}
# Errors that a source can really have. Any other would be the importer's own.
SOURCE_ERRORS = {"overlap", "address"}


@st.composite
def tables(draw):
    headings = ["Address", "Name", *draw(st.lists(st.sampled_from(list(CELLS)[2:]), unique=True))]
    headings = draw(st.permutations(headings))
    cells = [st.sampled_from([*CELLS[heading].split("|"), ""]) for heading in headings]
    rows = draw(st.lists(st.tuples(*cells), min_size=1, max_size=8))
    separator = draw(st.sampled_from(["\t", " | ", "    "]))
    return [separator.join(row) for row in (headings, *rows)]


OPTIONS = st.sampled_from([[], ["--fold"], ["--scale-is", "divisor"]])
SETTLED = ["--base", "0", "--radix", "10", "--table", "holding"]


@settings(max_examples=80)
@given(tables(), OPTIONS)
def test_every_row_is_imported_or_listed_as_skipped(run_import, lines, options):
    draft = run_import("\n".join(lines).encode(), *SETTLED, *options)
    if draft.status:
        assert draft.said.splitlines()[-1].startswith("error: ")
        return
    assert set(draft.errors) <= SOURCE_ERRORS
    points = [*draft.device.points.values(), *draft.device.reserved]
    imported = line_numbers(" ".join(point.source for point in points))
    said = [line for line in draft.said.splitlines() if line.startswith(("skipped", "columns at"))]
    listed = line_numbers(" ".join(line.split(":")[0] for line in said))
    filled = {number for number, line in enumerate(lines, 1) if line.strip(" |\t")}
    assert filled <= imported | listed


@settings(max_examples=40)
@given(
    st.one_of(st.binary(), st.text().map(lambda t: f"Address,Name\n0,{t}".encode(errors="replace")))
)
def test_any_bytes_give_a_sound_draft_or_a_clear_error(run_import, data):
    draft = run_import(data, *SETTLED)
    if draft.status:
        assert draft.said.splitlines()[-1].startswith("error: ")
    else:
        assert set(draft.errors) <= SOURCE_ERRORS


ANYTHING = st.sampled_from(
    [None, -1, 0, 2, 1.5, 10**9, "", "A", "a b", "string", "enum16", [], {}, [{}]]
)
POINTS = st.fixed_dictionaries(
    {
        "name": st.sampled_from(["ID", "L", "A", "9 x", ""]),
        "type": st.sampled_from(["uint16", "string", "sunssf", "eui48", "pad", "float32", "?"]),
    },
    optional=dict.fromkeys(["size", "sf", "units", "symbols", "label"], ANYTHING),
)
GROUP = {"name": st.just("g"), "points": st.lists(POINTS, max_size=3)}


@settings(max_examples=40)
@given(
    st.fixed_dictionaries(
        GROUP,
        optional={
            "groups": st.lists(st.fixed_dictionaries({**GROUP, "count": ANYTHING}), max_size=2)
        },
    )
)
def test_a_damaged_sunspec_model_gives_a_sound_draft_or_a_clear_error(run_import, group):
    draft = run_import(json.dumps({"id": 7, "group": group}).encode())
    assert draft.errors == [] if draft.status == 0 else "not a SunSpec model" in draft.said
