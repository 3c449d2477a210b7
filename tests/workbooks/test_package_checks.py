"""Each check fails on a planted fault."""

import zipfile

import pytest
import xlsxwriter

from tests.workbooks.package_checks import problems

SHEET, BOOK = "xl/worksheets/sheet1.xml", "xl/workbook.xml"
SUM = "<f>SUM(A2:A3)</f>"


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    path = tmp_path_factory.mktemp("sound") / "sound.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet, bold = book.add_worksheet("Data"), book.add_format({"bold": True})
        book.add_worksheet("Other")
        sheet.add_table(
            "A1:B3", {"columns": [{"header": "Power"}, {"header": "Rate"}], "data": [[1, 2], [3, 4]]}
        )
        sheet.write_formula("D1", "=SUM(A2:A3)", bold)
        sheet.write_formula("D2", '=IF(Total>1,-SUM(INDEX(A:A,2):INDEX(Data!$1:$9,3,1))%,"a")')
        sheet.merge_range("F1:G1", "one", bold)
        sheet.merge_range("F2:G2", "two", bold)
        sheet.write_array_formula("H1:H2", "{=A2:A3*2}")
        sheet.conditional_format("D1", {"type": "formula", "criteria": "=D1>7", "format": bold})
        sheet.data_validation(
            "D5", {"validate": "decimal", "criteria": ">", "value": 0, "error_title": "Oops"}
        )
        sheet.data_validation("D6", {"validate": "list", "source": ["a", "b"]})
        book.define_name("Total", "=Data!$D$1")
    return path


def planted(sound, folder, part, old, new):
    with zipfile.ZipFile(sound) as source, zipfile.ZipFile(folder / "faulty.xlsx", "w") as target:
        assert old in source.read(part).decode()
        for name in source.namelist():
            content = source.read(name).decode()
            target.writestr(name, content.replace(old, new) if name == part else content)
    return folder / "faulty.xlsx"


def test_a_sound_workbook_has_no_problems(sound):
    assert problems(sound) == []


def test_the_schema_check_finds_an_unknown_element(sound, tmp_path):
    faulty = planted(sound, tmp_path, SHEET, "<sheetData>", "<sheetData><nonsense/>")
    assert any(problem.startswith("schema:") for problem in problems(faulty))


BAD_FORMULAS = [
    *("SUM(A2:A3", "SUM(A2:A3))", "SUM(A2;A3)", "A2+", "A2*/A3", 'A2"x"', '"open', "=A2", "XFE1", "Gone!A1"),
    *("Unnamed+1", "FOR(1,2)", "LOLP(A1,A2)", "_xlfn.XLOOKUP(1,A:A,B:B)", "IFNA(A1,1)", "Table1[@Power]"),
    *(f'"{"x" * 256}"', "1" + "+1" * 4100, "ABS(" * 65 + "1" + ")" * 65),
]


@pytest.mark.parametrize(
    ("kind", "part", "old", "new"),
    [
        *(("formula", SHEET, SUM, f"<f>{formula}</f>") for formula in BAD_FORMULAS),
        ("formula", SHEET, "D1&gt;7", "Other!D1&gt;7"),
        ("formula", BOOK, "Data!$D$1", "Gone!$D$1"),
        ("table heading", "xl/sharedStrings.xml", "Power", "Daya"),
        *(
            ("sheet name", BOOK, '"Other"', f'"{name}"')
            for name in ("a/b", "x" * 32, "DATA", "'a", "History")
        ),
        *(
            ("defined name", BOOK, '"Total"', f'"{name}"')
            for name in ("LDC2", "R1C1", "my name", "1st", "FOR")
        ),
        ("style", SHEET, '<c r="D1" s="1"', '<c r="D1" s="99"'),
        ("style", SHEET, 'dxfId="0"', 'dxfId="9"'),
        ("style", "xl/styles.xml", 'fontId="1"', 'fontId="9"'),
        ("style", "xl/styles.xml", 'numFmtId="0" fontId="1"', 'numFmtId="170" fontId="1"'),
        *(("overlap", SHEET, '"F2:G2"', f'"{area}"') for area in ("F1:G2", "F2:H2", "B2:G2")),
        ("overlap", SHEET, 'sqref="D6"', 'sqref="D5:D6"'),
        ("text", SHEET, "Oops", "x" * 33),
        ("text", "xl/sharedStrings.xml", "two", "x" * 32_768),
        ("path", "xl/sharedStrings.xml", "two", r"C:\Users\someone\lolp_xl.xlam"),
        ("XML", SHEET, SUM, "<f>A1<2</f>"),
    ],
    ids=lambda value: value[:24],
)
def test_a_planted_fault_is_found(sound, tmp_path, kind, part, old, new):
    found = problems(planted(sound, tmp_path, part, old, new), schema=False)
    assert any(problem.startswith(f"{kind}:") for problem in found), found
