"""Excel workbooks."""

import datetime
import io
import re
import zipfile

import openpyxl
import pytest
from network_texts import read

from popper_model import InputError
from popper_model.networks.listing import Undecided
from popper_model.networks.reading import parse_network

LINKS = [["from", "to"], [1, 2.0], [2, "3"]]
ROSTER = [
    ["id", "new", "t", "born"],
    *([n, n == 3, n / 10, datetime.date(2010, 1, n)] for n in range(1, 5)),
]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def zipped(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return file.getvalue()


def edited(data, old, new):
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    changed, count = re.subn(old, new, parts[sheet])
    assert count
    return zipped(parts | {sheet: changed})


def test_the_only_sheet_that_holds_anything_is_read():
    network = parse_network(workbook(Empty=[], Links=[["Class 4b"], [], *LINKS]), "book")
    assert (network.labels, network.pairs()) == (("1", "2", "3"), [(0, 1), (1, 2)])


def test_several_sheets_are_asked_about():
    data = workbook(People=ROSTER, Links=LINKS)
    for asked in (None, "Lynx"):
        with pytest.raises(Undecided, match="Choose sheet from 'People', 'Links'"):
            parse_network(data, "book", sheet=asked)
    assert [parse_network(data, "book", sheet=sheet).links for sheet in ("links", 2)] == [2, 2]


def test_the_roster_is_another_sheet_or_another_workbook():
    who = {"outsiders": "new", "tolerance": "t"}
    data = workbook(Links=LINKS, People=ROSTER)
    network = parse_network(data, "book", sheet="Links", people_sheet="People", **who)
    assert (network.outsiders, network.tolerances) == ((2,), (0.1, 0.2, 0.3, 0.4))
    assert read("1 2\n2 3\n", people=("roster", workbook(People=ROSTER)), **who) == network


def test_a_formula_gives_its_saved_result_and_is_never_evaluated():
    data = workbook(Links=[*LINKS, [3, "=2+2"]])
    with pytest.raises(InputError, match="cell B4 holds a formula whose result was not saved"):
        parse_network(data, "book")
    saved = edited(data, rb"<v ?/>|<v></v>", b"<v>9</v>")
    assert parse_network(saved, "book").labels == ("1", "2", "3", "9")


def test_a_wrong_stated_size_hides_no_rows():
    assert parse_network(edited(workbook(Links=LINKS), b"A1:B3", b"A1:B2"), "book").links == 2


@pytest.mark.parametrize(
    "data",
    [
        edited(workbook(Links=LINKS), b"<sheetData>", b"<sheetData>" + b" " * 10**6),
        edited(workbook(Links=[[1, 2]] * 100), rb'r="B(\d+)"', rb'r="XFD\1"'),
        edited(workbook(Links=LINKS), b'<row r="3"', b'<row r="999999999"'),
    ],
    ids=["unpacked", "far columns", "far rows"],
)
def test_a_small_file_cannot_grow_beyond_the_limit(data):
    assert len(data) < 10**4
    with pytest.raises(InputError, match="too large: the limit is 1 MB"):
        parse_network(data, "book", limit=10**6)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"old Excel workbook \(.xls\).*Save it as .xlsx"),
        (zipped({"Project_xml": "", "Workspace_1_xml": ""}), "Gephi project.*GEXF"),
        (zipped({"content.xml": ""}), "OpenDocument"),
        (zipped({"links.csv": "1,2"}), "Unzip it"),
        (zipped({"xl/workbook.xml": "<"}), "damaged"),
        (zipped({"xl/workbook.xml": '<!DOCTYPE a [<!ENTITY b "c">]>'}), "entities"),
        (workbook(Empty=[]), "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_read_is_named(data, message):
    with pytest.raises(InputError, match=message):
        parse_network(data, "book")


def test_a_text_file_has_no_sheets():
    with pytest.raises(InputError, match="Leave sheet out"):
        read("1 2\n2 3\n", sheet="Links")


def styled(rows, change):
    book = openpyxl.load_workbook(io.BytesIO(workbook(one=rows)))
    change(book.active)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_a_merged_cell_counts_for_each_of_its_rows():
    rows = [["from", "to"], ["A", "B"], [None, "C"], [None, "D"], ["C", "D"]]
    network = parse_network(styled(rows, lambda sheet: sheet.merge_cells("A2:A4")), "a")
    assert network.pairs() == [(0, 1), (0, 2), (0, 3), (2, 3)]


def test_a_hidden_row_counts_and_is_named():
    data = styled(LINKS, lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True))
    network = parse_network(data, "a")
    assert network.links == 2
    assert network.doubts == ("Hidden rows count like any other, and it has 1. See line 3.",)


@pytest.mark.parametrize("rounded", [1.23456789012345e17, 123456789012345000])
def test_an_id_that_excel_has_rounded_is_refused(rounded):
    with pytest.raises(InputError, match=r"line 2.*has rounded"):
        parse_network(workbook(one=[["from", "to"], [rounded, 2], [rounded, 3]]), "a")


def test_an_id_of_fifteen_digits_is_exact():
    rows = [["from", "to"], [999_999_999_999_990, 999_999_999_999_999]]
    assert parse_network(workbook(one=rows), "a").labels == tuple(map(str, rows[1]))


def test_an_id_may_start_with_a_hash():
    rows = [["# a note"], ["from", "to"], ["ada", "#cai"], ["#cai", "dee"]]
    assert parse_network(workbook(one=rows), "a").labels == ("ada", "#cai", "dee")


def test_the_margins_of_a_matrix_are_named():
    rows = [["", "", "Team", "a", "b", "a"], ["No", "Pupil", "Team", "x", "y", "z"]]
    rows += [[1, "Ada", "a", 0, 1, 0], [2, "Ben", "b", 1, 0, 1], [3, "Cai", "a", 0, 1, 0]]
    with pytest.raises(InputError, match="ties start at line 3 and column 4"):
        parse_network(workbook(one=rows), "a")


def test_a_sheet_has_a_limit_on_its_cells():
    rows = [["x"] * 2000, *(["y"] for _ in range(600))]
    with pytest.raises(InputError, match=r"501 rows or more.*1,000,000 cells"):
        parse_network(workbook(one=rows), "a", limit=1_000_000)


def test_a_hidden_sheet_is_read_only_if_it_is_chosen():
    book = openpyxl.load_workbook(io.BytesIO(workbook(old=[*LINKS, [3, 4]], new=LINKS)))
    book["old"].sheet_state, book.active = "hidden", 1
    book.save(file := io.BytesIO())
    assert parse_network(file.getvalue(), "a").links == 2
    assert parse_network(file.getvalue(), "a", sheet="old").links == 3


def test_only_other_sheets_are_offered_as_a_roster():
    offered = parse_network(workbook(links=LINKS, people=ROSTER), "a", sheet="links").offers
    assert (offered["sheet"], offered["people_sheet"]) == (["links", "people"], ["people"])
    alone = parse_network(workbook(links=LINKS), "a", people=("r", workbook(people=ROSTER)))
    assert alone.offers.keys().isdisjoint({"sheet", "people_sheet"})


def test_a_merged_cell_in_the_last_column_fills_short_rows():
    rows = [["from", "to", "class"], ["A", "B", "x"], ["B", "C"], ["A", "E", "y"], ["E", "F"]]

    def merge(sheet):
        sheet.merge_cells("C2:C3")
        sheet.merge_cells("C4:C5")
        sheet.merge_cells("A8:A9")  # it is empty

    assert parse_network(styled(rows, merge), "a", relation="x").labels == ("A", "B", "C")


def test_a_column_may_be_headed_by_a_hash():
    rows = [["#", "from", "to"], [1, "A", "B"], [2, "B", "C"]]
    assert parse_network(workbook(one=rows), "a").labels == ("A", "B", "C")


def test_a_zero_that_stands_for_a_formula_never_calculated_is_refused():
    data = workbook(links=[["from", "to", "weight"], ["A", "B", 1], ["B", "C", "=1+1"]])
    assert b"fullCalcOnLoad" in zipfile.ZipFile(io.BytesIO(data)).read("xl/workbook.xml")
    with pytest.raises(InputError, match="cell C3 holds a formula whose result was not saved"):
        parse_network(edited(data, rb"<v ?/>|<v></v>", b"<v>0</v>"), "file")
    assert parse_network(edited(data, rb"<v ?/>|<v></v>", b"<v>2</v>"), "file").links == 2


def test_an_escaped_carriage_return_is_no_part_of_a_name():
    data = workbook(links=[["from", "to"], ["A", "B_x000D_"], ["B", "C"]])
    assert parse_network(data, "file").labels == ("A", "B", "C")


def test_the_sheet_is_asked_for_before_anything_in_it():
    with pytest.raises(Undecided) as asked:
        parse_network(workbook(codebook=[["name", "means", "unit"]] * 3, links=LINKS), "file")
    assert (list(asked.value.offers), asked.value.later) == (["sheet"], {})
