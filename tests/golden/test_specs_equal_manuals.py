import shutil

import pytest

from tests.golden import manuals
from zhgen import catalog

each_model = pytest.mark.parametrize("model", manuals.MODELS)


@each_model
def test_the_committed_facts_are_what_the_manual_prints(shared, model):
    committed = (manuals.FACTS / f"{model}.json").read_text(encoding="utf-8")
    assert manuals.extract(shared / "manuals" / f"{model}.txt") == committed


@pytest.mark.parametrize(
    ("model", "functions", "rows", "addresses"),
    [
        ("ZHDI16RM", 5, 40, 49),
        ("ZHIO84RM", 8, 37, 46),
        ("ZHIO88EM", 8, 56, 69),
        ("ZHIO1616EM", 8, 25, 101),
        ("ZHIOA448EM", 8, 66, 77),
    ],
)
def test_the_facts_hold_every_row_of_both_tables(model, functions, rows, addresses):
    facts = manuals.facts(model)
    assert (len(facts["functions"]), len(facts["registers"])) == (functions, rows)
    assert len(manuals.registers(model)) == addresses


@each_model
def test_each_spec_equals_its_manual_with_no_warning(cli, shared, model):
    result = cli("check", manuals.spec_path(model), "--manual", shared / "manuals" / f"{model}.txt")
    assert result.exit_code == 0
    assert result.stderr.startswith("1 spec ok, and equal to")


def test_another_models_manual_is_no_match(cli, shared):
    manual = shared / "manuals" / "ZHIO84RM.txt"
    result = cli("check", manuals.spec_path("ZHIO88EM"), "--manual", manual)
    assert result.exit_code == 1
    assert "`model_id` holds 0x40a4, but the manual says 0xa3" in result.stderr
    assert "`unused` has access r, but the manual says rw" in result.stderr
    assert "`ip_address` takes 0x10-0x11, which the manual does not list" in result.stderr
    assert "the manual lists 0x10c" in result.stderr
    assert "function 1 accepts 0x300-0x30f, but the manual says 0x300-0x307" in result.stderr


def test_a_slip_in_a_row_that_an_erratum_replaces_gets_a_warning(cli, shared, tmp_path):
    shutil.copy(manuals.spec_path("ZHIO88EM"), spec := tmp_path / "slip.yaml")
    text = spec.read_text(encoding="utf-8")
    slipped = text.replace("6: [0x100-0x10b, 0x300-0x30f,", "6: [0x100-0x10b, 0x300-0x30e,")
    spec.write_text(slipped, encoding="utf-8")
    result = cli("check", spec, "--manual", shared / "manuals" / "ZHIO88EM.txt")
    assert "function 6 departs from the manual at 0x30f" in result.stderr


def test_a_file_with_no_register_list_is_refused(cli, tmp_path):
    (manual := tmp_path / "notes.txt").write_text("Nothing here.\n")
    result = cli("check", manuals.spec_path("ZHIO88EM"), "--manual", manual)
    assert result.exit_code == 1
    assert "notes.txt: found no register list" in result.stderr


@pytest.mark.parametrize(
    ("model", "contradictions"),
    [
        ("ZHDI16RM", ["`inputs` is writable, but no function writes 0x300-0x307"]),
        (
            "ZHIO84RM",
            [
                "function 2 does not accept 0x30c-0x30f",
                "function 3 does not accept 0x105-0x107",
                "function 3 does not accept 0x312",
                "no function writes 0x10c",
            ],
        ),
        (
            "ZHIO88EM",
            [
                "the range 0x310-0x307 of function 2 runs backwards",
                "function 5 accepts 0x310-0x31f, where no point is a coil",
                "function 15 accepts 0x310-0x31f, where no point is a coil",
                "function 6 accepts 0x318, but `outputs_word` is read-only",
                "function 16 accepts 0xc, but `unused` is read-only",
                "function 16 accepts 0x16-0x18, but `mac_address` is read-only",
            ],
        ),
        (
            "ZHIO1616EM",
            [
                "function 3 does not accept 0x109-0x10f",
                "no function writes 0x113",
                "function 6 accepts 0x331, but `power_on_outputs_word` is read-only",
                "function 16 accepts 0x332, but `inputs_word` is read-only",
                "the length byte 0x10, but its content adds up to 42 (0x2a)",
            ],
        ),
        (
            "ZHIOA448EM",
            [
                "function 3 accepts 0x32c-0x32f, where no point is a holding register",
                "function 6 accepts 0x333-0x337, where no point is a holding register",
                "function 6 accepts 0x30c, but `outputs_word` is read-only",
                "function 16 accepts 0x30d, but `power_on_outputs_word` is read-only",
            ],
        ),
    ],
)
def test_the_checks_rediscover_the_manuals_contradictions(model, contradictions):
    path = manuals.spec_path(model)
    assert catalog.check_specs([path]).diagnostics == []
    found = [d.message for d in catalog.check_specs([path], as_printed=True).diagnostics]
    assert [text for text in contradictions if not any(text in message for message in found)] == []
