from pathlib import Path

import pytest

from zhgen import catalog
from zhgen.diagnostics import SpecError

_, *MISTAKES = (Path(__file__).parent / "mistakes.txt").read_text(encoding="utf-8").split("--- # ")


@pytest.mark.parametrize("case", MISTAKES, ids=lambda case: case.partition("\n")[0])
def test_a_mistake_gets_its_own_diagnostic_and_no_other(device_from, case):
    expected, _, spec = case.partition("\n")
    code, _, words = expected.partition(": ")
    with pytest.raises(SpecError) as raised:
        device_from(spec)
    assert [diagnostic.code for diagnostic in raised.value.diagnostics] == [code]
    assert words in str(raised.value)


def test_overlap_is_per_table(device_from):
    device = device_from("points: {a: {address: 5}, b: {address: 5, table: input}}")
    assert {code: list(addresses) for code, addresses in device.accepts.items()} == {3: [5], 4: [5]}


def test_a_write_function_that_covers_no_point_is_only_a_warning(tmp_path):
    (spec := tmp_path / "demo.yaml").write_text(
        "zhgen: 1\ndevice: D\nfunctions: {3: [0-9], 6: [0-1]}\n"
        "points: {a: {address: 0, access: rw}}"
    )
    (found,) = catalog.check_specs([spec]).diagnostics
    assert (found.severity, found.code) == ("warning", "undefined-address")
