"""Writes small workbooks in every format, from the formats' specifications and without the product's code."""

import io
import zipfile
from datetime import date, datetime, time, timedelta
from struct import pack
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import xlsxwriter

ERROR_CODES = {"#DIV/0!": 7, "#VALUE!": 15, "#REF!": 23, "#N/A": 42}
FORMAT_CODES = (0, 22, 21, 46)  # built in: General, date and time, h:mm:ss, [h]:mm:ss
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


class Error(NamedTuple):
    """A formula that gave an error."""

    text: str


def _cells(rows):
    return [(r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell is not None]


def _serial(cell, date1904):
    """The number that Excel stores, and the index of its format."""
    if isinstance(cell, timedelta):
        return cell / timedelta(days=1), 3
    if isinstance(cell, time):
        return (cell.hour * 3600 + cell.minute * 60 + cell.second) / 86400, 2
    if isinstance(cell, date):
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        return (moment - (datetime(1904, 1, 1) if date1904 else datetime(1899, 12, 30))) / timedelta(
            days=1
        ), 1
    return cell, 0


def zipped(parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def edited(book, part, change):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    changed = change(parts[part])
    assert changed != parts[part]
    return zipped({**parts, part: changed})


def xlsx(sheets, date1904=False, hidden=()):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"date_1904": date1904, "in_memory": True}) as book:
        formats = [book.add_format({"num_format": code}) for code in FORMAT_CODES]
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.hide() if name in hidden else sheet.activate()
            for row, column, cell in _cells(rows):
                if isinstance(cell, Error):
                    sheet.write_formula(row, column, "=1/0", None, cell.text)
                elif isinstance(cell, str):
                    sheet.write_string(row, column, cell)
                else:
                    number, style = _serial(cell, date1904)
                    sheet.write_number(row, column, number, formats[style])
    return buffer.getvalue()


def _ods_cell(cell):
    if cell is None:
        return "<table:table-cell/>"
    shown = ""
    if isinstance(cell, Error):
        attributes, shown = 'table:formula="of:=1/0" office:value-type="float" office:value="0"', cell.text
    elif isinstance(cell, str):
        attributes, shown = 'office:value-type="string"', escape(cell)
    elif isinstance(cell, date):
        attributes = f'office:value-type="date" office:date-value="{cell.isoformat()}"'
    elif isinstance(cell, time | timedelta):
        minutes, seconds = divmod(round(_serial(cell, False)[0] * 86400), 60)
        length = f"PT{minutes // 60:02}H{minutes % 60:02}M{seconds:02}S"
        attributes = f'office:value-type="time" office:time-value="{length}"'
    else:
        attributes = f'office:value-type="float" office:value="{cell!r}"'
    return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"


def ods(sheets, date1904=False, hidden=()):
    """A sheet may be given as its XML."""
    tables = ""
    for name, rows in sheets.items():
        if not isinstance(rows, str):
            rows = "".join(
                f"<table:table-row>{''.join(map(_ods_cell, row))}</table:table-row>" for row in rows
            )
        style = "hidden" if name in hidden else "shown"
        tables += f'<table:table table:name={quoteattr(name)} table:style-name="{style}">{rows}</table:table>'
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    content = (
        f'<?xml version="1.0" encoding="UTF-8"?><office:document-content {spaces}><office:automatic-styles>'
        '<style:style style:name="hidden"><style:table-properties table:display="false"/></style:style>'
        "</office:automatic-styles><office:body><office:spreadsheet><table:calculation-settings>"
        f'<table:null-date table:date-value="{"1904-01-01" if date1904 else "1899-12-30"}"/>'
        f"</table:calculation-settings>{tables}</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def _seven_bits(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _seven_bits(number >> 7)


def xlsb_record(kind, content=b""):
    return _seven_bits(kind) + _seven_bits(len(content)) + content


def _wide(text):
    encoded = text.encode("utf-16-le")
    return pack("<I", len(encoded) // 2) + encoded


def _texts(sheets):
    texts = {cell: None for rows in sheets.values() for _, _, cell in _cells(rows) if isinstance(cell, str)}
    return {text: index for index, text in enumerate(texts)}


def xlsb(sheets, date1904=False, hidden=()):
    record, texts = xlsb_record, _texts(sheets)
    parts, links, bundles = {}, "", b""
    for n, (name, rows) in enumerate(sheets.items(), 1):
        links += (
            f'<Relationship Id="r{n}" Type="{RELATIONSHIPS}/worksheet" Target="worksheets/sheet{n}.bin"/>'
        )
        bundles += record(156, pack("<II", name in hidden, n) + _wide(f"r{n}") + _wide(name))
        data, last_row = [record(129), record(148, bytes(16)), record(145)], None
        for row, column, cell in _cells(rows):
            if row != last_row:
                data.append(record(0, pack("<I", row) + bytes(13)))
                last_row = row
            if isinstance(cell, Error):
                data.append(record(11, pack("<IIB", column, 0, ERROR_CODES[cell.text]) + bytes(10)))
            elif isinstance(cell, str):
                data.append(record(7, pack("<III", column, 0, texts[cell])))
            else:
                number, style = _serial(cell, date1904)
                data.append(record(5, pack("<IId", column, style, number)))
        parts[f"xl/worksheets/sheet{n}.bin"] = b"".join([*data, record(146), record(130)])
    properties = record(153, pack("<II", date1904, 0) + _wide(""))
    styles = b"".join(record(47, pack("<HH", 0, code) + bytes(12)) for code in FORMAT_CODES)
    items = b"".join(record(19, b"\0" + _wide(text)) for text in texts)
    book = f'<Relationship Id="r" Type="{RELATIONSHIPS}/officeDocument" Target="xl/workbook.bin"/>'
    parts["_rels/.rels"] = f"<Relationships>{book}</Relationships>"
    parts["xl/_rels/workbook.bin.rels"] = f"<Relationships>{links}</Relationships>"
    parts["xl/workbook.bin"] = record(131) + properties + record(143) + bundles + record(144) + record(132)
    parts["xl/styles.bin"] = record(617, pack("<I", len(FORMAT_CODES))) + styles + record(618)
    parts["xl/sharedStrings.bin"] = record(159, pack("<II", len(texts), len(texts))) + items + record(160)
    return zipped(parts)


def xls_record(kind, content=b""):
    return pack("<HH", kind, len(content)) + content


def _xls_texts(texts):
    """The shared texts, cut into blocks as Excel does: also in the middle of a text."""
    blocks = [pack("<II", len(texts), len(texts))]
    for text in texts:
        rest = text.encode("utf-16-le")
        if len(blocks[-1]) > 8000:
            blocks.append(b"")
        blocks[-1] += pack("<HB", len(rest) // 2, 1)
        while len(rest) > (room := (8224 - len(blocks[-1])) // 2 * 2):
            blocks[-1], rest = blocks[-1] + rest[:room], rest[room:]
            blocks.append(b"\1")
        blocks[-1] += rest
    return b"".join(xls_record(0x3C if n else 0xFC, block) for n, block in enumerate(blocks))


def xls(sheets, date1904=False, hidden=(), in_header=b"", in_sheet=b""):
    record, texts = xls_record, _texts(sheets)
    bodies = []
    for rows in sheets.values():
        data = [record(0x809, pack("<HH", 0x600, 0x10) + bytes(12)), in_sheet]
        for row, column, cell in _cells(rows):
            if isinstance(cell, Error):
                value = bytes([2, 0, ERROR_CODES[cell.text], 0, 0, 0, 255, 255])
                data.append(
                    record(6, pack("<3H", row, column, 0) + value + bytes(6) + pack("<HBH", 3, 30, 1))
                )
            elif isinstance(cell, str):
                data.append(record(0xFD, pack("<3HI", row, column, 0, texts[cell])))
            else:
                number, style = _serial(cell, date1904)
                data.append(record(0x203, pack("<3Hd", row, column, style, number)))
        bodies.append(b"".join([*data, record(10)]))
    header = record(0x809, pack("<HH", 0x600, 5) + bytes(12)) + in_header + record(0x22, pack("<H", date1904))
    header += b"".join(record(0xE0, pack("<HH", 0, code) + bytes(16)) for code in FORMAT_CODES)
    header += _xls_texts(texts)
    start = len(header) + sum(12 + 2 * len(name) for name in sheets) + 4
    for name, body in zip(sheets, bodies, strict=True):
        header += record(
            0x85, pack("<I4B", start, name in hidden, 0, len(name), 1) + name.encode("utf-16-le")
        )
        start += len(body)
    return compound_file("Workbook", header + record(10) + b"".join(bodies))


def compound_file(name, stream):
    """One stream, then its directory, then the table that chains their sectors."""
    stream += bytes(max(4096 - len(stream), -len(stream) % 512))
    count = len(stream) // 512
    tables = count // 127 + 1
    chain = [*range(1, count), -2, -2, *[-3] * tables]
    chain += [-1] * (128 * tables - len(chain))

    def entry(name, kind, child, start, size):
        label = (name + "\0").encode("utf-16-le") if name else b""
        return pack("<64sHBB3i36xiQ", label, len(label), kind, 1, -1, -1, child, start, size)

    directory = (
        entry("Root Entry", 5, 1, -2, 0) + entry(name, 2, -1, 0, len(stream)) + 2 * entry("", 0, -1, 0, 0)
    )
    header = bytes.fromhex("d0cf11e0a1b11ae1") + pack("<16x5H6x", 0x3E, 3, 0xFFFE, 9, 6)
    header += pack("<9i", 0, tables, count, 0, 4096, -2, 0, -2, 0)
    header += pack("<109i", *range(count + 1, count + 1 + tables), *[-1] * (109 - tables))
    return header + stream + directory + pack(f"<{len(chain)}i", *chain)


WRITERS = {".xlsx": xlsx, ".xlsm": xlsx, ".xlsb": xlsb, ".xls": xls, ".ods": ods}
