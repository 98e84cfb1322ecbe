"""Encodings, separators, headers, and what surrounds a table."""

import numpy as np
import pytest

from sdlab.errors import InputError
from sdlab.tables import ReadOptions
from tests.tables.helpers import (
    NAMES,
    assert_is_clean_table,
    encode,
    fit,
    lines,
    raw_design,
    read,
    reloaded,
    said,
)

HEADER, *BODY = lines()
NUMBERED = ["column_1", "column_2", "column_3"]

SAME_TABLE = {
    "plain": lines(),
    "semicolons": lines(";"),
    "decimal commas": lines(";", ","),
    "tabs": lines("\t"),
    "pipes": lines("|"),
    "spaces": lines(" "),
    "spaces and decimal commas": lines(" ", ","),
    "aligned": [f"  {line} " for line in lines("  \t ")],
    "space after comma": lines(", "),
    "quoted": ['"' + line + '"' for line in lines('","')],
    "quoted after spaces": ['"' + line + '"' for line in lines('", "')],
    "quoted decimal commas": ['"' + line + '"' for line in lines('","', ",")],
    "declared separator": ["sep=:", *lines(":")],
    "windows": "\r\n".join(lines()),
    "old mac": "\r".join(lines()),
    "doubled return": "\r\r\n".join(lines()) + "\r\r\n",
    "end of file mark": "\n".join(lines()) + "\n\x1a",
    "title": ["Sales report", "", *lines()],
    "title with commas": ["Sales, costs, margins, and more, 2020", *lines()],
    "title with commas over semicolons": [
        "Sales, costs, 2020",
        "By us, for you, now",
        *lines(";", ","),
    ],
    "title with an open quote": ['"Sales report', *lines()],
    "padded title": ["Sales report,,", ",,", *lines()],
    "export details": ["Exported:,2024-01-31", "Rows:,6", "", *lines()],
    "comments": ["# one, two, three", "# four", HEADER, *BODY[:3], "# five", *BODY[3:]],
    "commented header": ["# " + HEADER, *BODY],
    "commented header with spaces": ["# size colour y", *lines(" ")[1:]],
    "group names": ["Input,,Output", *lines()],
    "repeated group names": ["in,in,out", *lines()],
    "units": [HEADER, "cm,,kg", *BODY],
    "units in brackets": [HEADER, "[cm],[name],[kg]", *BODY],
    "notes": [*lines(), "", "Source: our survey", "Made in 2020, by us, for you, with care"],
    "padded notes": [*lines(), ",,", "Source: our survey,,"],
    "notes under spaces": [*lines(" "), "", "Source: our own survey of 2020"],
    "statistics": [*lines(), "", "mean,,12.2", "sd,,9.6"],
    "row count": [*lines(), "(6 rows)"],
    "total": [*lines(), "Total,,73"],
    "total under the category": [*lines(), ",Total,73"],
    "code fence": ["```csv", *lines(), "```"],
    "empty rows": ["", HEADER, "", *BODY[:2], ",,", "   ", *BODY[2:], ",,", ",,", ""],
    "empty columns": [f",{line},," for line in lines(",,")],
    "trailing separator in rows": [HEADER, *(line + "," for line in BODY)],
    "trailing separator in header": [HEADER + ",", *BODY],
    "repeated header": [HEADER, *BODY[:3], HEADER, *BODY[3:]],
    "padded names": [" size ,colour\xa0, y", *BODY],
}


@pytest.mark.parametrize("form", SAME_TABLE)
def test_each_way_of_writing_gives_the_clean_table(form):
    assert_is_clean_table(read(SAME_TABLE[form]))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_encodings(encoding):
    assert_is_clean_table(read("\r\n".join(lines()).encode(encoding)))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Größe", "Température (°C)", "Prix €"]),
        ("cp1250", ["Wielkość mieszkań", "Położenie łąki", "Wartość sprzedaży"]),
        ("cp1251", ["Площадь квартиры", "Цвет стен", "Цена продажи"]),
        ("gbk", ["房屋面积", "颜色", "销售价格"]),
        ("cp932", ["部屋の広さ", "カラー", "販売価格"]),
        ("cp949", ["주택 면적", "색상", "판매 가격"]),
    ],
)
def test_legacy_code_pages_are_detected(encoding, names):
    data = "\n".join([",".join(names), *BODY]).encode(encoding)
    table = read(data)
    assert_is_clean_table(table, names)
    assert "--encoding" in said(table.notes)
    assert_is_clean_table(read(data, encoding=encoding), names)


def test_a_stray_byte_does_not_spoil_utf8():
    table = read("größe,y\ncafé,1\n".encode() + "café,2\n".encode("cp1252"))
    assert table.names == ("größe", "y")
    assert list(table.labels("größe")) == ["café", "café"]
    assert "cp1252" in said(table.notes, warning=True)


@pytest.mark.parametrize(
    "content",
    [
        BODY,
        ["# made by us today", *lines(" ")[1:]],
        ["A title", *BODY],
        lines(" ")[1:],
        lines(";", ",")[1:],
        [f",{r}," for r in BODY],
    ],
)
def test_no_header(content):
    table = read(content)
    assert_is_clean_table(table, NUMBERED)
    assert "--header" in said(table.notes)


@pytest.mark.parametrize("first", ["1,2,3", "oops,2,3", "?,?,3", ",,3", "2001,1999,3"])
def test_an_odd_first_row_of_numbers_is_still_data(first):
    table = read([first, "4,1,7", "2,2,9", "8,3,1", "3,9,2", "5,5,4", "1,7,7"])
    np.testing.assert_array_equal(table.numbers("column_3"), [3, 7, 9, 1, 2, 4, 7])


@pytest.mark.parametrize(
    "header",
    ["2018,2019,2020", "y,2019,2020", "octane,900,902", "0,1,2", "y,1,2", "1st,2nd,3rd", "a,b,5"],
)
def test_numeric_names(header):
    values = np.random.default_rng(0).normal(size=(8, 3)).round(4)
    table = read([header, *(",".join(map(str, row)) for row in values)])
    assert table.names == tuple(header.split(","))
    np.testing.assert_array_equal(table.preview().to_numpy(), values)


def test_the_header_can_be_set():
    assert read(["1,2,3", *BODY], header=1).names == ("1", "2", "3")
    assert_is_clean_table(read(["a;b", "p,q,r", *lines()], header="3"))
    assert read(["a,b", "c,d", "e,d"], header="none").n_rows == 3


def test_unusual_names():
    assert read(["# of rooms,colour,y", *BODY]).names == ("# of rooms", "colour", "y")
    assert read([",,y", *BODY]).names == ("column_1", "column_2", "y")
    table = read(["g,1,2,3", "A,5,2,7", "B,3,5,1", "A,1,1,1"])
    assert table.names == ("g", "1", "2", "3")
    assert "--header" in said(table.notes)


def test_duplicate_and_multi_line_names():
    assert read(["a,a,a_2", *BODY]).names == ("a", "a_3", "a_2")
    table = read(['"size\n(cm)",colour,"y\nvalue"', *BODY])
    assert_is_clean_table(table, ["size (cm)", "colour", "y value"])
    assert table.lines()[0] == 4


@pytest.mark.parametrize("header", [HEADER, "," + HEADER])
def test_row_names(header):
    table = read([header, *(f"r{row},{line}" for row, line in enumerate(BODY))])
    assert table.names == ("column_1", *NAMES)
    assert table.column("column_1").kind == "id"
    assert table.numbers("y")[0] == 10


def test_quoted_cells_hold_separators_quotes_and_line_breaks():
    table = read(["a,y", '"x, ""z""",1', '"two\nlines",2', '5" pipe,3', "w,4"])
    assert list(table.labels("a")) == ['x, "z"', "two lines", '5" pipe', "w"]
    assert list(table.lines()) == [2, 3, 5, 6]


@pytest.mark.parametrize("other", ["green", '"green', '"green"', 'green"'])
def test_an_unclosed_quote_swallows_no_rows(other):
    table = read([HEADER, '1,"red,1', "2,blue,2", f"3,{other},3", "4,red,4"])
    np.testing.assert_array_equal(table.numbers("y"), [1, 2, 3, 4])


def test_separators_inside_text_are_not_taken_for_the_separator():
    table = read(["tags,size,y", "a;b,1,2", "c;d,2,5", "e;f,4,1"])
    assert table.names == ("tags", "size", "y")
    assert read(["room\ty", "Room 12\t1", "Room 14\t5", "Hall 2\t3"]).names == ("room", "y")


def test_a_short_line_is_padded_and_reported():
    table = read([*lines()[:3], "5,red", *lines()[3:]])
    np.testing.assert_array_equal(table.numbers("y"), [10, 7, np.nan, 31, 4, 12, 9])
    assert "line 4" in said(table.notes, warning=True)


@pytest.mark.parametrize("last", ["Average,5,1", "Max,5,1", "blue,,1", "pink,?,?", "pink,oops,1"])
def test_a_last_row_of_data_is_not_taken_for_a_remark(last):
    assert read(["grade,x,y", "Average,1,2", "blue,2,3", "red,4,1", "red,6,1", last]).n_rows == 5


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"", {}, "empty"),
        (b" \n\n,,\n", {}, "empty"),
        ([HEADER], {}, "no rows"),
        (["y", "1", "2", "3"], {}, "only one column.*separator="),
        (["y", "New York", "Paris", "Rome", "Oslo"], {}, "only one column"),
        (np.random.default_rng(0).bytes(3000), {}, "binary"),
        (b"%PDF-1.4\n1 0 obj\n", {}, "PDF"),
        (b"<!DOCTYPE html>\n<p>1,2</p>", {}, "HTML"),
        (b"[[1, 2], [3, 4]]", {}, "JSON that is not a list of records"),
        (b"SQLite format 3\0\x10\0", {}, "SQLite"),
        ([*lines()[:3], "1,5,red,2", *lines()[3:]], {}, "Line 4 has 4 cells"),
        ([*lines(), "1,5,red,2"], {}, "Line 8 has 4 cells"),
        ([*lines(" ")[:3], "1 2", *lines(" ")[3:]], {}, "Line 4 has 2 cells"),
        (["a,b,y", "1,5,2,5,3,5", "2,5,1,5,4,5", "7,5,1,5,2,5"], {}, "Line 1 has 3 names"),
        (["floor area y", "1 2", "3 5", "4 1"], {}, "Line 1 has 3 names"),
        (["y", "1,5", "2,5", "3,7"], {}, "Line 1 has 1 name"),
        ([*lines(), "", "p,q,r", "1,red,2", "3,red,4"], {}, "second table.*line 9"),
        (lines(), {"header": 40}, "Line 40.*header="),
        (lines(), {"sheet": "a"}, "sheet="),
        (lines(), {"member": "a"}, "member="),
        (encode(lines()) + b"1,\xe9,2", {"encoding": "utf-8"}, "encoding="),
    ],
)
def test_refusals_name_the_cause(content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


@pytest.mark.parametrize(
    "choice",
    [
        *(
            {"encoding": e}
            for e in ("zlib", "unicode_escape", "Raw_Unicode_Escape", "idna", "punycode")
        ),
        {"separator": "ab"},
        {"decimal": ";"},
        {"header": 0},
        {"header": "x"},
    ],
)
def test_bad_options_name_their_setting(choice):
    with pytest.raises(InputError, match=f"{next(iter(choice))}="):
        ReadOptions(**choice)


def test_options_are_normalised_and_hashable():
    assert {ReadOptions(separator="tab", header="auto", missing=[" -1"])} == {
        ReadOptions(separator="\t", missing=("-1",))
    }


SURVEYS = {
    "questions and codes": ["Q1,Q2,Q2,Q3", "Age?,Cups?,Cups?,Rested?", "{a},{b},{c},{d}"],
    "distinct questions": ["Q1,Q2,Q2,Q3", "Age?,Tea?,Coffee?,Rested?", "{a},{b},{c},{d}"],
    "plain codes": ["Q1,Q2,Q2,Q3", "Age,Cups,Cups,Rest", "QID1,QID2,QID3,QID4"],
    "a logger": ["Q1,Q2,Q2_2,Q3", "s,V,V,degC", "Smp,Avg,Max,Avg", "int,float,float,float"],
}


@pytest.mark.parametrize("form", SURVEYS)
def test_several_header_rows_in_training_and_in_a_file_of_one_row(form):
    values = np.random.default_rng(0).integers(1, 8, (30, 4))
    body = [",".join(map(str, row)) for row in values]
    table = read([*SURVEYS[form], *body])
    assert table.names == ("Q1", "Q2", "Q2_2", "Q3")
    np.testing.assert_array_equal(table.preview(99).to_numpy(), values)
    encoder = reloaded(fit(table, "Q3"))
    for header in SURVEYS[form], SURVEYS[form][:1]:
        np.testing.assert_allclose(raw_design(encoder, [*header, body[0]]), values[:1, :3])


@pytest.mark.parametrize(
    "extra", [["Likes tea?,Sleeps well?"], ["Tea,Sleep", "{'id': 1},{'id': 2}"]]
)
def test_further_header_rows_above_answers_that_are_all_words(extra):
    table = read(["Q1,Q2", *extra, *["yes,no", "no,no", "yes,yes"] * 4])
    assert (table.names, table.n_rows) == (("Q1", "Q2"), 12)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (["id,age,likes,,y", ",Response,Tea,Coffee,Open"], "{n},{n}.5,Tea,,{n}"),
        (["id,k,y", "Name of it,Kind of it,Outcome"], "p,q,{n}.5"),
        (["id,b,y", "kg,1000 t,m"], "{n},{n},{n}.5"),
    ],
)
def test_a_second_header_row_with_gaps_labels_or_numbers(header, row):
    table = read([*header, *(row.format(n=n * n % 17) for n in range(20))])
    assert (table.names[0], table.n_rows) == ("id", 20)


def test_a_column_of_questions_or_of_json_is_data():
    assert read(["q,k", "Why?,a", "How?,b", "Who?,a"]).n_rows == 3
    assert read(["p\tq", *(f"{{a: {n}}}\t{{b: {n}}}" for n in range(5))]).n_rows == 5


@pytest.mark.parametrize("header", ["gene,1,call,2,call", "gene,27,call,9,call"])
def test_numbered_samples_beside_named_columns_of_labels(header):
    body = [f"g{n},{n * n % 53},{'AP'[n % 2]},{n % 31},{'APP'[n % 3]}" for n in range(40)]
    assert read([header, *body]).n_rows == 40
    assert read(body).n_rows == 40


def test_one_rare_label_in_the_first_row_is_data_with_a_warning():
    table = read(["control,7,3", *(f"treated,{n % 9},{n % 4}" for n in range(30))])
    assert table.n_rows == 31
    assert "--header" in said(table.notes, warning=True)
