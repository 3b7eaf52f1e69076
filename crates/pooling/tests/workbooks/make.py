"""Writes habits.* with LibreOffice, the workbooks that have a program in their name, and plain.xlsb.

It needs LibreOffice, and `pip install openpyxl xlsxwriter xlwt odfpy`. The tests only read the results.
"""

import struct
import subprocess
import tempfile
import zipfile
from pathlib import Path

import openpyxl
import xlsxwriter
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

HERE = Path(__file__).parent
# Three parts of sweet to one of sour make both products, at a profit of 1.5 on each of 300 units.
BLEND = [
    ["kind", "name", "price", "capacity", "S", "S max"],
    ["input", "sour", 6, None, 3, None],
    ["input", "sweet", 16, None, 1, None],
    ["output", "X", 15, 100, None, 1.5],
    ["output", "Y", 15, 200, None, 1.5],
]


def habits(path):
    book = openpyxl.Workbook()
    book.remove(book.active)

    def sheet(name, rows=BLEND, merged=(), formats=None, **cells):
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
        for place, value in cells.items():
            page[place] = value
        for place, code in (formats or {}).items():
            page[place].number_format = code
        for area in merged:
            page.merge_cells(area)
        return page

    sheet("merged limit", merged=["F4:F5", "A2:A3"])
    sheet("merged capacity", merged=["D4:D5"])
    per_cent = {"E2": "0.0%", "E3": "0%"}
    sheet("per cent", formats=per_cent, E1="S (%)", F1="S max (%)", E2=0.03, E3=0.01)
    sheet("per cent sign", formats=per_cent | {"F4": '0.0"%"', "F5": "0.0\\%"}, E2=0.03, E3=0.01)
    every_s = dict.fromkeys(["E2", "E3", "F4", "F5"], "0.0%;@")
    sheet("negative per cent", formats=every_s, E2=0.01, E3=-0.01, F4=-0.005, F5=-0.005)
    sheet("round thousands", formats={"D5": '#,##0,",000"'}, D5=200_000)
    sheet("signs", [row[:5] for row in BLEND], formats={"E4": '"≤ "0.0'}, E4=1.5, E5="<=1.5")
    sheet("one per cent", formats={"E2": "0.0%"}, E2=0.03)
    sheet("currencies", formats={"C2": '"$"0.00', "C3": "0.00\\ [$€-407]"})
    sheet("real zero", E3="=E2-3", F4="=E2/4", F5="=F4", D2='=IF(C2>9,1,"")')
    sheet("error", D2="=1/0")
    sheet("error in to", G1="to", G2="=NA()")
    sheet("date", formats={"D4": "d-mmm"})
    sheet("date as name", formats={"B4": "mmm-yy"}, B4=46000)
    hidden = sheet("hidden")
    hidden.row_dimensions[3].hidden = True
    hidden.column_dimensions["F"].hidden = True
    two_rows = [[*BLEND[0][:5], None], [None] * 4 + ["value", "max"], *BLEND[1:]]
    sheet("two rows", two_rows, merged=["A1:A2", "B1:B2", "C1:C2", "D1:D2", "E1:F1"])
    sheet("footnote", merged=["A7:F7"], A7="Prices as of 3 March, ex works")
    sheet("transposed", list(zip(*BLEND, strict=True)), merged=["D6:E6"])
    sheet("far", [], A1="x", IV65536="x")
    book.save(path)


def split(path):
    book = openpyxl.Workbook()
    book.active.title = "Read me"
    book.active["A1"] = "One sheet for each kind"
    for name, rows in [
        ("Ingredients", [["ingredient", "cost", "S"], ["sour", 6, 3], ["sweet", 16, 1]]),
        ("Products", [["product", "price", "demand", "S max"], ["X", 15, 100, 1.5], ["Y", 15, 200, 1.5]]),
        ("Tank", [["kind", "name", "capacity"], ["pool", "T", 250]]),
    ]:
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(path)


def uncalculated():
    """The capacity in D5 is a formula."""
    cells = [(r, c, value) for r, row in enumerate(BLEND) for c, value in enumerate(row) if value is not None][:-2]
    cells.append((4, 5, 1.5))

    book = openpyxl.Workbook()
    for r, c, value in [*cells, (4, 3, "=2*D4")]:
        book.active.cell(r + 1, c + 1, value)
    book.save(HERE / "uncalculated-openpyxl.xlsx")

    with xlsxwriter.Workbook(HERE / "uncalculated-xlsxwriter.xlsx") as book:
        page = book.add_worksheet()
        for cell in [*cells, (4, 3, "=2*D4")]:
            page.write(*cell)

    book = xlwt.Workbook()
    page = book.add_sheet("Blend")
    for cell in [*cells, (4, 3, xlwt.Formula("2*D4"))]:
        page.write(*cell)
    book.save(HERE / "uncalculated-xlwt.xls")

    book = OpenDocumentSpreadsheet()
    page = Table(name="Blend")
    for values in BLEND:
        row = TableRow()
        for value in values:
            if value == 200:
                cell = TableCell(formula="of:=2*[.D4]", valuetype="float", value=0)
            elif isinstance(value, str):
                cell = TableCell(valuetype="string")
                cell.addElement(P(text=value))
            else:
                cell = TableCell() if value is None else TableCell(valuetype="float", value=value)
            row.addElement(cell)
        page.addElement(row)
    book.spreadsheet.addElement(page)
    book.save(HERE / "uncalculated-odfpy.ods")


def binary(path):
    """None of those programs writes .xlsb, so this puts down the few records of [MS-XLSB] that a sheet needs."""

    def record(kind, data=b""):
        head = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]
        return bytes([*head, len(data)]) + data

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16le")

    def relationship(kind, target):
        kind = f"http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}"
        return f'<Relationships><Relationship Id="r" Type="{kind}" Target="{target}"/></Relationships>'

    sheet = record(0x81) + record(0x94, struct.pack("<4I", 0, 4, 0, 5)) + record(0x91)
    for r, row in enumerate(BLEND):
        sheet += record(0, struct.pack("<I21x", r))
        for c, value in enumerate(row):
            if isinstance(value, str):
                sheet += record(6, struct.pack("<II", c, 0) + text(value))
            elif value is not None:
                sheet += record(5, struct.pack("<IId", c, 0, value))
    sheets = record(0x8F) + record(0x9C, struct.pack("<II", 0, 1) + text("r") + text("Blend")) + record(0x90)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("_rels/.rels", relationship("officeDocument", "xl/workbook.bin"))
        archive.writestr("xl/_rels/workbook.bin.rels", relationship("worksheet", "worksheets/sheet1.bin"))
        archive.writestr("xl/workbook.bin", record(0x83) + sheets + record(0x9D, bytes(26)) + record(0x84))
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(0x92) + record(0x82))


with tempfile.TemporaryDirectory() as scratch:
    habits(f"{scratch}/habits.xlsx")
    for extension in ["xlsx", "xls", "ods"]:
        convert = ["soffice", "--headless", "--convert-to", extension, "--outdir", HERE]
        subprocess.run([*convert, f"{scratch}/habits.xlsx"], check=True)
binary(HERE / "plain.xlsb")
split(HERE / "split-openpyxl.xlsx")
uncalculated()
