import pytest
from openpyxl import Workbook

from praat_prosody.errors import FormatError
from praat_prosody.formats.sheets import read_sheet

ROWS = [{"file": "a 1.wav", "tune": "rise, late", "item": "1"}, {"file": "Zoë.wav", "tune": "", "item": "2"}]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ('file,tune,item\na 1.wav,"rise, late",1\nZoë.wav,,2\n', "utf-8"),
        ("file;tune;item\r\na 1.wav;rise, late;1\r\nZoë.wav;;2\r\n;;\r\n", "cp1252"),
        ("file\ttune\titem\ra 1.wav\trise, late\t1\rZoë.wav\t\t2", "utf-16"),
        ("sep=|\nfile|tune|item\n\na 1.wav |rise, late|1\nZoe\u0308.wav||2\n", "utf-8-sig"),
        ("My design;;\nfile;tune;item\na 1.wav;rise, late;1\nZoë.wav;;2\n", "utf-8"),
    ],
)
def test_text_is_read_however_it_was_saved(tmp_path, text, encoding):
    (tmp_path / "design.csv").write_bytes(text.encode(encoding))
    assert [row.cells for row in read_sheet(tmp_path / "design.csv")] == ROWS


def test_headings_over_groups_of_columns_are_passed_over(tmp_path):
    (tmp_path / "design.csv").write_text("Trial,,Labels,\nfile,item,tune,focus\na,1,rise,verb\n")
    assert [row.cells for row in read_sheet(tmp_path / "design.csv")] == [
        {"file": "a", "item": "1", "tune": "rise", "focus": "verb"}
    ]


def test_a_workbook_gives_whole_numbers_as_they_were_typed(tmp_path):
    workbook = Workbook()
    sheet = workbook.create_sheet("after an empty one")
    for line in (["file", "tune", "item"], ["a 1.wav", "rise, late", 1.0], ["Zoë.wav", None, 2]):
        sheet.append(line)
    workbook.save(tmp_path / "design.xlsx")
    assert [row.cells for row in read_sheet(tmp_path / "design.xlsx")] == ROWS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"file,tune\n", "has no rows"),
        (b"file,tune,tune\na,b,c\n", 'two columns named "tune"'),
        (b"file,tune\na,b\nc,d\ne,f,g\n", "line 4, has more cells"),
        (b"\xd0\xcf\x11\xe0 old Excel", "Save it as .xlsx or as CSV"),
        (b"PK\x03\x04 cut off", "no whole Excel workbook"),
    ],
)
def test_a_bad_sheet_is_named_with_its_fault(tmp_path, content, message):
    (tmp_path / "design.csv").write_bytes(content)
    with pytest.raises(FormatError, match=f"design.csv.*{message}"):
        read_sheet(tmp_path / "design.csv")
