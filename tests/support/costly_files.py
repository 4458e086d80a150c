"""Files under the size limit that would take much memory, were they not refused first."""

import io
import zipfile

from tests.support.notations import xlsx


def zipped(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def workbook_with(name, old, new):
    with zipfile.ZipFile(io.BytesIO(xlsx([[0, 7], [2, 6]]))) as archive:
        members = {member: archive.read(member) for member in archive.namelist()}
    assert old in members[name]
    return zipped(members | {name: members[name].replace(old, new + old, 1)})


RUN_HEADER = '{"format": 1, "scenario": {"network": {}}, "first_extinction": null, "events": []}'
SHEET = "xl/worksheets/sheet1.xml"
#: By the file's name: what makes its contents, and the cause that its refusal names.
COSTLY_FILES = {
    "dotted.toml": (lambda: b"a." * 12_000 + b"a = 1", "more than 10 parts"),
    "quoted.toml": (lambda: b"[" + b'"a" . ' * 12_000 + b"a]", "more than 10 parts"),
    "digits.toml": (lambda: b"seed = " + b"1" * 990_000, "2,000 characters"),
    "tables.toml": (
        lambda: b"".join(b"[a%d.b.c.d.e]\n" % n for n in range(50_000)),
        "more keys and values",
    ),
    "bzip2.csrun": (lambda: zipped({"run.json": bytes(10**6)}, zipfile.ZIP_BZIP2), "deflate"),
    "lzma.csrun": (lambda: zipped({"run.json": bytes(10**5)}, zipfile.ZIP_LZMA), "deflate"),
    "lists.csrun": (lambda: zipped({"run.json": b"[" + b"{}," * 600_000 + b"0]"}), "more entries"),
    "links.csrun": (
        lambda: zipped({"run.json": RUN_HEADER, "network/links.txt": b"A" * 4_000_000}),
        "repeat themselves",
    ),
    "spaces.xlsx": (lambda: workbook_with(SHEET, b"<sheetData", b" " * 5_000_000), "too large"),
    "styles.xlsx": (
        lambda: workbook_with("xl/styles.xml", b"</cellXfs>", b"<xf/>" * 300_000),
        "too large",
    ),
    "entities.xlsx": (lambda: workbook_with(SHEET, b"<worksheet", b"<!DOCTYPE a []>"), "entities"),
    "brackets.txt": (lambda: b"[" * 990_000, "too large"),
    "cells.csv": (lambda: (b"1," * 4000 + b"\n") * 120, "too large"),
    "players.nfg": (lambda: b'NFG 1 R "" { "" "" } { 99999999 99999999 } 0 0', "allowed: 2 to"),
}
