"""A sheet of a workbook as text, once its size is known to be reasonable."""

import logging
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from xml.etree import ElementTree

from hdc_reference.errors import InputError
from hdc_reference.storage.bounded import TEXT

from ..files import reading
from ..names import Names

log = logging.getLogger(__name__)

MOST_CELLS = 25_000_000
MOST_SPARSE_CELLS = 2_000_000
"""The reader holds the whole rectangle around a sheet's values. These are the most cells in it: in
any sheet, and in one where under a hundredth of them hold anything."""

_XLSX_VALUE = re.compile(rb'<(?:\w+:)?c\b[^>]*?\br="([A-Z]{1,3})([0-9]+)"[^>]*(?<!/)>')


def read_sheet(path: Path, wanted: str | None) -> list[tuple[int, list[str]]]:
    """The number and the cells of each row that holds anything, in the ``wanted`` sheet or else the
    first with a table. No other sheet is expanded.
    """
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with reading(path, "a workbook"):
        parts = _checked_parts(path)
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            names = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
            if wanted is not None:
                every = book.sheet_names
                names = [every[Names(path, every, "sheet").find("--sheet", wanted)]]
            filled = []
            for name in names:
                if name in parts:
                    _check_extent(path, _xlsx_values(path, parts[name]))
                if (sheet := book.get_sheet_by_name(name)).start is not None:
                    filled.append(sheet)
                if sheet.width > 1:  # a cover sheet holds a column of notes, and no table
                    break
            if not filled:
                return []
            sheet = filled[-1] if filled[-1].width > 1 else filled[0]
            later = names[names.index(sheet.name) + 1 :]
            if len(filled) > 1 or any(
                n not in parts or any(_xlsx_values(path, parts[n])) for n in later
            ):
                log.warning(f"{path}: the sheet {sheet.name!r} is read; --sheet picks another")
            rows = ([_text(value) for value in values] for values in sheet.to_python())
            top, _ = sheet.start or (0, 0)
            return [(line, cells) for line, cells in enumerate(rows, top + 1) if any(cells)]


def _checked_parts(path: Path) -> dict[str, str]:
    """Where in an .xlsx file each sheet lies. An .ods file is read whole, so it is checked here."""
    if not zipfile.is_zipfile(path):
        return {}
    with zipfile.ZipFile(path) as archive:
        TEXT.check(path, sum(member.file_size for member in archive.infolist()))
        if "content.xml" in archive.namelist():
            content = ElementTree.fromstring(archive.read("content.xml"))
            for sheet in content.iterfind(".//{*}table"):
                _check_extent(path, _ods_values(sheet))
            return {}
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    targets = {link.get("Id"): link.attrib["Target"] for link in links}
    return {
        sheet.attrib["name"]: "xl/" + targets[_attribute(sheet, "id")].removeprefix("/xl/")
        for sheet in sheets
    }


def _xlsx_values(path: Path, part: str) -> Iterator[tuple[int, int, int]]:
    with zipfile.ZipFile(path) as archive:
        xml = archive.read(part)
    if xml.count(b"</c>") > MOST_CELLS:
        raise InputError(f"{path} has over {MOST_CELLS:,} cells, the limit; save it as .csv")
    for found in _XLSX_VALUE.finditer(xml):
        column = 0
        for letter in found[1]:
            column = 26 * column + letter - ord("@")
        yield int(found[2]), column, 1


def _ods_values(sheet: ElementTree.Element) -> Iterator[tuple[int, int, int]]:
    row = 0
    for line in sheet.iterfind(".//{*}table-row"):
        height = int(_attribute(line, "number-rows-repeated") or 1)
        column = 0
        row += height
        for cell in line:
            width = int(_attribute(cell, "number-columns-repeated") or 1)
            column += width
            if len(cell) or _attribute(cell, "value-type"):
                yield row, column, height * width


def _check_extent(path: Path, values: Iterable[tuple[int, int, int]]) -> None:
    """Each of ``values`` is a block of filled cells: its last row and column, and their count."""
    rows = 0
    columns = 0
    filled = 0
    far = (0, 0)
    for row, column, count in values:
        rows = max(rows, row)
        columns = max(columns, column)
        filled += count
        far = (row, column) if row * column > far[0] * far[1] else far
    most = MOST_CELLS if 100 * filled > rows * columns else MOST_SPARSE_CELLS
    if rows * columns > most:
        raise InputError(
            f"{path}: with the cell {_letters(far[1])}{far[0]} the sheet spans {rows * columns:,} "
            f"cells, and the limit is {most:,}; delete stray cells, or save the table as .csv"
        )


def _letters(column: int) -> str:
    return _letters((column - 1) // 26) + chr(ord("A") + (column - 1) % 26) if column else ""


def _attribute(element: ElementTree.Element, name: str) -> str | None:
    """In whatever namespace."""
    return next((value for key, value in element.items() if key.endswith("}" + name)), None)


def _text(value: object) -> str:
    if isinstance(value, float):
        # A fourth decimal keeps 1.234 from being taken for a thousand and more.
        return re.sub(r"(\.[0-9]{3})$", r"\g<1>0", repr(value).removesuffix(".0"))
    return unicodedata.normalize("NFC", str(value)).strip()
