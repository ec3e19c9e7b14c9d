"""An invented model, with each feature of the SunSpec model format."""

import json
from fractions import Fraction

import pytest

from zhgen.simulator import Simulator


def point(name, kind="uint16", size=1, **more):
    return {"name": name, "type": kind, "size": size, **more}


def model(*points, groups=()):
    points = [point("ID"), point("L"), *points]
    return json.dumps({"id": 64001, "group": {"name": "demo", "points": points, "groups": groups}})


STRINGS = {
    "name": "string",
    "count": "N",
    "points": [point("A", sf="A_SF", units="A"), point("Wh", "acc32", 2, sf=-1)],
}
MODEL = model(
    point("A_SF", "sunssf"),
    point("N", "count"),
    point("St", "enum16", symbols=[{"name": "OFF", "value": 1}, {"name": "RUN", "value": 2}]),
    point("Evt", "bitfield32", 2, symbols=[{"name": "TRIP", "value": 17}], access="RW"),
    point("Pad", "pad"),
    groups=[STRINGS],
)


@pytest.fixture(scope="module")
def draft(run_import):
    return run_import(MODEL, "--start", "1000", "--repeat", "3")


def test_a_repeating_group_becomes_interleaved_channels(draft):
    current, energy = draft.device.points["string_A"], draft.device.points["string_Wh"]
    assert [current.address_of(n) for n in current.channels] == [1008, 1011, 1014]
    assert (energy.address_of(3), energy.scale) == (1015, Fraction(1, 10))
    assert draft.device.points["L"].default == 15
    assert "REVIEW:" not in draft.text


def test_symbols_become_enums_and_fields(draft):
    assert draft.device.points["St"].enum == {1: "off", 2: "run"}
    assert draft.device.points["Evt"].fields["trip"].bits == (17, 17)


def test_scale_factors_and_unimplemented_values_are_read_as_the_standard_says(cli, draft):
    with Simulator(draft.device) as simulator:
        simulator.poke(1002, [0xFFFE])
        simulator.poke(1008, [1234, 0, 0, 0xFFFF])
        read = cli(
            "read", simulator.url, "string_A", "--device", draft.path, "--json", "--timeout", "30"
        )
    assert json.loads(read.stdout) == {"string_A": {"1": 12.34, "2": None, "3": 0}}


def test_the_start_and_the_number_of_repeats_are_doubted_until_given(run_import):
    header = run_import(MODEL).text.split("zhgen: 1")[0]
    assert "--start" in header
    assert "--repeat" in header


def test_a_group_of_groups_is_unrolled(run_import):
    inner = {"name": "pt", "count": 2, "points": [point("V"), point("W")]}
    curves = {"name": "crv", "count": 2, "points": [point("Act")], "groups": [inner]}
    points = run_import(model(groups=[curves]), "--start", "0").device.points
    assert (points["crv_2_Act"].address, points["crv_2_pt_W"].address_of(2)) == (7, 11)


def test_a_string_too_long_for_one_request_is_left_as_registers(run_import):
    draft = run_import(model(point("Log", "string", 150), point("N")), "--start", "0")
    assert draft.errors == []
    assert (draft["Log"].count, draft["N"].address) == (150, 152)
