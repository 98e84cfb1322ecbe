import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.tables.helpers import fit, raw_design, read, reloaded, said

ROWS = [[n * n % 17, n % 5, n * 3 % 7, n % 4, n + 0.5] for n in range(20)]
BODY = [",".join(map(str, row)) for row in ROWS]
HEADERS = {
    "a survey": (
        ["Age,How often?,,,Score", "Response,Bike,Car,Van,Response"],
        ("Age", "How often? - Bike", "How often? - Car", "How often? - Van", "Score"),
    ),
    "one question with items": (
        ["Age,Pets,Likes,,Score", "Response,Response,Tea,Coffee,Response"],
        ("Age", "Pets", "Likes - Tea", "Likes - Coffee", "Score"),
    ),
    "years above their parts": (
        [",2019,,2020,", "Age,min,max,min,max"],
        ("Age", "2019 - min", "2019 - max", "2020 - min", "2020 - max"),
    ),
}


@pytest.mark.parametrize("form", HEADERS)
@pytest.mark.parametrize("title", [[], ["Our survey", ""]])
def test_names_come_from_both_rows_in_training_and_in_a_file_of_one_row(form, title):
    header, names = HEADERS[form]
    table = read([*title, *header, *BODY[:15], *header, *BODY[15:]])
    assert table.names == names
    assert_array_equal(table.preview(99).to_numpy(), ROWS)
    assert "Joined lines" in said(table.notes)
    encoder = reloaded(fit(table, names[-1]))
    for again in header, [",".join(names)]:
        assert_allclose(raw_design(encoder, [*again, BODY[3]]), [ROWS[3][:4]])


def test_a_chosen_header_line_stands_alone():
    table = read([*HEADERS["a survey"][0], *BODY], header=2)
    assert table.names == ("Response", "Bike", "Car", "Van", "Response_2")


@pytest.mark.parametrize("above", ["Sales,,,,", "Exported:,today,,,"])
def test_a_title_is_no_part_of_names_that_repeat(above):
    assert read([above, "a,b,c,c,y", *BODY]).names == ("a", "b", "c", "c_2", "y")
