"""A cell is what its owner sees, in each format."""

import zipfile

import pytest
import xlsxwriter
import xlwt

from fatlib import InputError
from fatlib.suite._reading import Options, read

# One sheet in three formats, behind a read-me: a raised 3 in the header, a stress merged down, a
# hidden row, a raised 7 in a life, and a > that is only the cell's format.
EXPECTED = {
    "stress": [260, 260, 200, 160, 160],
    "cycles": [48e3, 71e3, 12e5, 1e7, 2e7],
    "runout": [False, False, False, True, True],
}
ABOUT = [["Read me"], ["Frequency", 30], ["R", -1], ["Temperature", 20]]


def xlsx(path):
    with xlsxwriter.Workbook(path) as book:
        about, sheet = book.add_worksheet("Read me"), book.add_worksheet("Tests")
        for i, row in enumerate(ABOUT):
            about.write_row(i, 0, row)
        raised = book.add_format({"font_script": 1})
        sheet.write(0, 0, "Stress\r\namplitude")
        sheet.write_rich_string(0, 1, "N [10", raised, "3", "]")
        sheet.merge_range(1, 0, 2, 0, 260, book.add_format())
        sheet.write_column(3, 0, [200, 160, 160])
        sheet.write_column(1, 1, [48, 71, 1200])
        sheet.write_rich_string(4, 1, ">10", raised, "4")
        sheet.write(5, 1, 2e4, book.add_format({"num_format": '">"#,##0'}))
        sheet.set_row(3, None, None, {"hidden": True})


def strict(path):
    xlsx(plain := path.with_name("plain"))
    old, new = b"http://schemas.openxmlformats.org/", b"http://purl.oclc.org/ooxml/"
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            text = source.read(name).replace(old + b"spreadsheetml/2006", new + b"spreadsheetml")
            target.writestr(
                name, text.replace(old + b"officeDocument/2006", new + b"officeDocument")
            )


def xls(path):
    book, raised = xlwt.Workbook(), xlwt.easyfont("escapement superscript")
    about, sheet = book.add_sheet("Read me"), book.add_sheet("Tests")
    for i, row in enumerate(ABOUT):
        for j, cell in enumerate(row):
            about.write(i, j, cell)
    sheet.write(0, 0, "Stress\r\namplitude")
    sheet.write_rich_text(0, 1, ["N [10", ("3", raised), "]"])
    sheet.write_merge(1, 2, 0, 0, 260)
    for i, j, cell in [(3, 0, 200), (4, 0, 160), (5, 0, 160), (1, 1, 48), (2, 1, 71), (3, 1, 1200)]:
        sheet.write(i, j, cell)
    sheet.write_rich_text(4, 1, [">10", ("4", raised)])
    sheet.write(5, 1, 2e4, xlwt.easyxf(num_format_str='">"#,##0'))
    sheet.row(3).hidden = True
    book.save(path)


def ods_of(path, tables):
    styles = """
        <s:style s:name="up"><s:text-properties s:text-position="super 58%"/></s:style>
        <n:number-style s:name="N1"><n:text>&gt;</n:text><n:number/></n:number-style>
        <s:style s:name="over" s:data-style-name="N1"/>"""
    spaces = " ".join(f'xmlns:{letter}="{letter}"' for letter in "ostxn")
    with zipfile.ZipFile(path, "w") as file:
        file.writestr("content.xml", f"<o:document {spaces}>{styles}{tables}</o:document>")


def cell(value, more=""):
    typed = "" if isinstance(value, str) else f'o:value-type="float" o:value="{value}"'
    return f"<t:table-cell {typed} {more}><x:p>{value}</x:p></t:table-cell>"


def row(*cells, more=""):
    return f"<t:table-row {more}>{''.join(cells)}</t:table-row>"


def ods(path):
    up = '<x:span x:style-name="up">{}</x:span>'.format
    tests = [
        row(cell("Stress</x:p><x:p>amplitude"), cell(f"N [10{up(3)}]")),
        row(cell(260, 't:number-rows-spanned="2"'), cell(48)),
        row("<t:covered-table-cell/>", cell(71)),
        row(cell(200), cell(1200), more='t:visibility="collapse"'),
        row(cell(160), cell(f"&gt;10{up(4)}")),
        row(cell(160), cell(2e4, 't:style-name="over"')),
        row(
            '<t:table-cell t:number-columns-repeated="16384"/>',
            more='t:number-rows-repeated="1048570"',
        ),
    ]
    about = "".join(row(*map(cell, cells)) for cells in ABOUT)
    ods_of(
        path,
        f'<t:table t:name="Read me">{about}</t:table>'
        f'<t:table t:name="Tests">{"".join(tests)}</t:table>',
    )


@pytest.mark.parametrize("write", [xlsx, strict, xls, ods])
def test_a_cell_is_what_its_owner_sees(tmp_path, write):
    write(tmp_path / "book")
    found = read("sn", tmp_path / "book", Options())
    assert {name: values.tolist() for name, values in found.columns.items()} == EXPECTED
    assert found.measure == "amplitude"
    assert "not from 'Read me'" in found.notes[0]
    assert [w for w in found.warnings if "Hidden rows were read like the others: 4." in w]


def formulas(path, header, results):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["S", "N", header])
        for i, result in enumerate(results, 1):
            sheet.write_row(i, 0, [300 - 50 * i, 10 ** (4 + i)])
            sheet.write_formula(i, 2, f"=B{i + 1}>=1e7", value=result)
    return read("sn", path, Options())


def test_a_stored_result_is_believed_and_a_placeholder_is_not(tmp_path):
    assert formulas(tmp_path / "a", "runout", [0, 0, 1]).columns["runout"].tolist() == [0, 0, 1]
    with pytest.raises(InputError, match="never calculated"):
        formulas(tmp_path / "a", "runout", [0, 0, 0])
    assert "never calculated" in " ".join(formulas(tmp_path / "a", "helper", [0, 0, 0]).warnings)


def test_a_row_repeated_beyond_the_limit_is_refused(tmp_path):
    many = row(cell(200), cell(5000), more='t:number-rows-repeated="999999999"')
    ods_of(tmp_path / "a.ods", f'<t:table t:name="A">{row(cell("S"), cell("N"))}{many}</t:table>')
    with pytest.raises(InputError, match="limit of 100,000"):
        read("sn", tmp_path / "a.ods", Options())
