import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdlab.errors import InputError
from sdlab.scenarios.typed_spectrum import file_as_text, typed_population


@pytest.mark.parametrize(
    "text",
    [
        "0.5, 4, 1",
        "0.5,4,1,",
        "0.5\r\n4\r\n1\r\n",
        ".5;4e0;+1.",
        "[0.5 4.  1. ]",
        "array([0.5, 4. ,\n 1. ])",
        "[np.float64(0.5), np.float64(4.0), np.float64(1.0)]",
        "c(0.5, 4, 1)",
    ],
)
def test_lists_are_read_and_sorted_with_their_signal(text):
    population = typed_population(text, "3 0 −4")
    assert_allclose(population.eigenvalues, [4, 1, 0.5])
    assert_allclose(population.energy, [0, 0.64, 0.36])
    assert typed_population(text, " ").energy is None


@pytest.mark.parametrize(
    ("eigenvalues", "signal", "message"),
    [
        ("1,5\n2,5\n3", "", "decimal mark"),
        ("1,5; 2,5", "", "decimal mark"),
        ("3\t0.1\n2\t0.2\n1\t0.3", "", "holds 2 columns"),
        ("3, 2, ..., 1", "", "not a number"),
        ("3, nan", "", "not a number"),
        ("3, 0", "", "eigenvalue 0 is not between"),
        ("3, -1", "", "eigenvalue -1 is not between"),
        ("3", "", "from 2 to"),
        ("1 " * 5001, "", "not 5,001"),
        ("3, 1", "1", "1 value for 2"),
        ("3, 1", "0 0", "zero everywhere"),
        ("3, 1", "1e999 0", "too large"),
    ],
    ids=lambda value: value[:20],
)
def test_what_could_be_misread_is_refused(eigenvalues, signal, message):
    with pytest.raises(InputError, match=message):
        typed_population(eigenvalues, signal)


def uploaded(text):
    return typed_population(*file_as_text(text.encode(), "spectrum.csv"))


@pytest.mark.parametrize(
    "text",
    [
        "4,0\n1,-4\n0.5,3\n",
        "first;second\n4;0\n1;4\n0,5;3\n",
        "beta,Eigenvalues\n3,0.5\n0,4\n4,1\n",
        "direction,eigenvalue,signal_share\n1,4,0\n2,1,0.64\n3,0.5,0.36\n",
    ],
)
def test_a_file_s_columns_are_found(text):
    assert_allclose(uploaded(text).eigenvalues, [4, 1, 0.5])
    assert_allclose(uploaded(text).energy, [0, 0.64, 0.36])


def test_a_file_may_lack_a_signal_but_not_a_number():
    for header in ("", "eigenvalue\n", "mine\n"):
        assert_allclose(uploaded(f"{header}4\n1\n0.5\n").eigenvalues, [4, 1, 0.5])
    with pytest.raises(InputError, match="every row"):
        uploaded("eigenvalue,signal\n4,1\n2,\n1,1\n")
    with pytest.raises(InputError, match="Name one"):
        uploaded("\n".join(",".join(map(str, row)) for row in np.eye(4)))
