"""Workbooks that hide something, or that are far larger than their file."""

import io
import threading
import warnings
import zipfile

import openpyxl
import pytest

import premarshal as pm
from premarshal.model.quiet import ignoring_warnings
from tests.helpers import ROOT

OTHERS = ROOT / "tests" / "data" / "inputs" / "others"


def workbook(rows="", after=""):
    """A small stock list, with more XML within and after its rows."""
    book, plain, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in (["Row", "Tier", "Prio", "Xy"], [1, 1, 1]):
        book.active.append(row)
    book.save(plain)
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            more = f"{rows}</sheetData>{after}".encode()
            new.writestr(name, old.read(name).replace(b"</sheetData>", more))
    return io.BytesIO(changed.getvalue())


@pytest.mark.parametrize("name", ["without-a-value", "not-calculated"])
def test_a_formula_without_a_value_is_never_a_blank(name):
    with pytest.raises(pm.DataError, match="column 'Hold': a formula has no stored value"):
        pm.read(OTHERS / f"hold-formula-{name}.xlsx", height=4)


def test_nor_is_it_under_an_unknown_name():
    cells = "".join(f'<c r="{column}3"><v>2</v></c>' for column in "ABC")
    with pytest.raises(pm.DataError, match="row 3, column 'Xy': a formula"):
        pm.read(workbook(f'<row r="3">{cells}<c r="D3"><f>A1</f></c></row>'), height=2)


def test_strict_open_xml_is_named():
    with pytest.raises(pm.FileError, match="Strict Open XML"):
        pm.read(OTHERS / "strict-open-xml.xlsx", height=4)


@pytest.mark.parametrize(
    ("cell", "count"), [('r="ALL{}"><v>1</v></c', 60_000), ('r="XFD{}"/', 1000)]
)
def test_cells_far_to_the_right_are_refused(cell, count):
    rows = "".join(f'<row r="{n}"><c {cell.format(n)}></row>' for n in range(3, count))
    with pytest.raises(pm.DataError, match=r"over the limit .* far to its right"):
        pm.read(workbook(rows), height=2)


def test_merges_of_whole_columns_are_refused():
    merges = '<mergeCell ref="A1:A1048576"/>' * 500
    with pytest.raises(pm.DataError, match=r"over the limit .* unmerge"):
        pm.read(workbook(after=f"<mergeCells>{merges}</mergeCells>"), height=2)


def test_threads_leave_the_warnings_as_they_were():
    """Two overlap, and the first to begin is the first to end."""
    before, inside, go_on = list(warnings.filters), threading.Event(), threading.Event()

    def second():
        with ignoring_warnings(module="openpyxl"):
            inside.set()
            go_on.wait()

    with ignoring_warnings("Solution may"):
        (thread := threading.Thread(target=second)).start()
        inside.wait()
    go_on.set()
    thread.join()
    assert pm.read(workbook(), height=2) == pm.Bay([[1]], 2)
    assert warnings.filters == before
