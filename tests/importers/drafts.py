"""Run `zhgen import`, and look at the draft as the spec loader reads it."""

import io
import json
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import openpyxl

from zhgen import catalog
from zhgen.simulator import Simulator
from zhgen.targets.registry import installed_targets


@dataclass
class Imported:
    status: int
    said: str
    path: Path

    @cached_property
    def checked(self):
        assert self.status == 0, self.said
        return catalog.check_specs([self.path])

    @property
    def device(self):
        return self.checked.devices[0]

    @property
    def errors(self):
        return [d.code for d in self.checked.diagnostics if d.severity == "error"]

    @property
    def text(self):
        assert self.status == 0, self.said
        return self.path.read_text(encoding="utf-8")

    def labelled(self, label):
        """Each field or point with this label, with the point that it is or belongs to."""
        points = [*self.device.points.values(), *self.device.reserved]
        fields = [(f, p) for p in points for f in p.fields.values() if f.label == label]
        return fields or [(p, p) for p in points if p.label == label]

    def __getitem__(self, label):
        ((quantity, _),) = self.labelled(label)
        return quantity

    def facts(self, label):
        """In the notation of expected.txt."""
        quantity, point = next(iter(self.labelled(label)), (None, None))
        if not point:
            return "missing"
        bit = f".{quantity.bits[1]}" if quantity is not point else ""
        scale = f"{float(quantity.scale):g}"
        place = f"{point.tables[0]} {point.address}{bit}"
        return f"{place} {quantity.type} {scale} {quantity.unit or '-'} {point.access}"

    def comment_on(self, label):
        """The comments right above the point."""
        ((_, point),) = self.labelled(label)
        return re.search(rf"((?:  #.*\n)*)  {point.name}:", self.text)[1]


def workbook(merges=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title.replace("_", " "))
        for row in rows:
            sheet.append(row)
    for merge in merges:
        book.worksheets[0].merge_cells(merge)
    book.save(data := io.BytesIO())
    return data.getvalue()


def line_numbers(text):
    """The numbers that phrases such as "lines 4-9, 12" stand for."""
    numbers = set()
    for listed in re.findall(r"\b(?:line|row)s? (\d[\d, -]*)", text):
        for first, last in re.findall(r"(\d+)(?:-(\d+))?", listed):
            numbers.update(range(int(first), int(last or first) + 1))
    return numbers


def assert_generates_and_answers(cli, spec):
    out = spec.parent / "generated"
    generated = cli("generate", spec, "--out", out)
    assert generated.exit_code == 0, generated.stderr
    assert {folder.name for folder in out.iterdir()} >= set(installed_targets())
    device = catalog.load_device(spec)
    with Simulator(device) as simulator:
        read = cli("read", simulator.url, "--device", spec, "--json", "--timeout", "30")
    assert read.exit_code == 0, read.stderr
    assert set(json.loads(read.stdout)) == {n for n, p in device.points.items() if p.readable}
