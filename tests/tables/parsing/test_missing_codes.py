import numpy as np
import pytest

from sdlab.tables import plan_columns, read_table
from tests.public_data import public_file
from tests.tables.helpers import column_of, read, said

RNG = np.random.default_rng(0)
EVEN, AGES, SCALE = RNG.uniform(0, 9, 90).round(2), RNG.integers(18, 70, 90), RNG.integers(1, 6, 90)
INCOMES = RNG.lognormal(10, 0.8, 90).round()


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        *((EVEN, [code]) for code in (-9900, -7999, 6999, 1234, -50, 99.9, 9.96921e36, -3.4e38)),
        (EVEN / 10, [-9.99]),
        (EVEN / 10, [9.999]),
        (EVEN - 5, [-777]),
        (EVEN + 1000, [-1]),
        (EVEN + 1000, [500]),
        (EVEN, [-9999, 9999]),
        (EVEN, [-9999, -8888]),
        (AGES, [998, 999]),
        (AGES, [-7, -8, -9]),
        (AGES, [888]),
        (SCALE, [9]),
        (SCALE, [8, 9]),
        (SCALE, [97, 98, 99]),
        (SCALE % 2, [77]),
        (INCOMES, [9999998]),
        (INCOMES, [-77]),
        (INCOMES, [-50000]),
        (EVEN * 0, [-9999]),
    ],
)
def test_a_far_value_that_recurs_is_warned_of_and_can_be_made_missing(values, codes):
    cells = [*values, *codes * 6]
    table = column_of(cells)
    marks = table.column("x").missing_codes
    assert sorted(map(float, marks)) == sorted(codes)
    assert all(mark in said(plan_columns(table, "y").notes, warning=True) for mark in marks)
    numbers = column_of(cells, missing=marks).numbers("x")
    np.testing.assert_array_equal(numbers[~np.isnan(numbers)], values)


ORDINARY = {
    "zeros beside prices": lambda r, n: r.uniform(100, 110, n).round(1) * (r.random(n) < 0.4),
    "log-normal": lambda r, n: r.lognormal(3, 2, n).round(),
    "Pareto": lambda r, n: r.pareto(1, n).round(),
    "Cauchy": lambda r, n: r.standard_cauchy(n).round(1),
    "counts": lambda r, n: r.negative_binomial(0.5, 0.2, n),
    "Poisson": lambda r, n: r.poisson(2, n),
    "top-coded incomes": lambda r, n: np.minimum(r.lognormal(10, 1, n), 99999).round(),
    "top-coded ages": lambda r, n: np.minimum(r.normal(70, 15, n), 99).round(),
    "doses": lambda r, n: r.choice([0, 1, 10, 100, 1000], n),
    "signs": lambda r, n: r.choice([-1, 0, 1], n),
    "one outlier": lambda r, n: np.append(r.normal(size=n), 1234.5).round(2),
}


@pytest.mark.parametrize("kind", ORDINARY)
def test_ordinary_columns_stay_quiet(kind):
    rng = np.random.default_rng(1)
    columns = np.array([ORDINARY[kind](rng, 150) for _ in range(30)]).T
    table = read([",".join(map(str, row)) for row in columns], header="none")
    assert not [column.missing_codes for column in table.columns if column.missing_codes]


@pytest.mark.parametrize(
    "name", ["paper/BlogFeedback.zip", "everyday/ames_train.csv", "everyday/SeoulBikeData.csv"]
)
def test_public_files_without_codes_stay_quiet(name):
    assert not any(c.missing_codes for c in read_table(public_file(name), name).columns)


def test_a_code_that_is_an_ordinary_value_elsewhere_is_marked_in_its_own_column():
    lines = ["answer,y", *(f"{a},{90 + at % 20}" for at, a in enumerate([*SCALE, 99, 99, 99]))]
    assert read(lines).column("answer").missing_codes[0] == "answer=99"
    assert "add answer=99 to" in said(plan_columns(read(lines)).notes, warning=True)
    assert [column.missing for column in read(lines, missing=["answer=99"]).columns] == [3, 0]


def test_a_heavy_tail_needs_a_wider_gap():
    heavy, even = [*range(1, 60), 100, 200, 400, 1000], np.linspace(1, 1000, 63).round()
    assert not column_of([*heavy, *[5000] * 4]).column("x").missing_codes
    assert column_of([*even, *[5000] * 4]).column("x").missing_codes == ("5000",)
