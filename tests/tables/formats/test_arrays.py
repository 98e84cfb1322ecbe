import io

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sdlab.errors import InputError
from sdlab.tables import plan_columns, read_table
from tests.public_data import public_file
from tests.tables.helpers import fit, read, said

X, Y = np.random.default_rng(0).normal(size=(9, 3)), np.array([4.5, 1, 7, 2, 9, 3, 8, 6, 5])


def npz(*unnamed, **arrays):
    np.savez(buffer := io.BytesIO(), *unnamed, **arrays)
    return buffer.getvalue()


def npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


def test_npz_with_numbers_or_labels():
    X = np.random.default_rng(0).normal(size=(6, 2)).astype(np.float32)
    table = read(npz(X=X, y=np.arange(6)))
    assert table.names == ("x_1", "x_2", "y")
    assert_array_equal(table.preview().to_numpy(), np.c_[X, np.arange(6)])
    encoder = fit(read(npz(X=X, y=np.array(["Cat", "Dog"] * 3))), None)
    assert encoder.classes == ("Cat", "Dog")
    assert encoder.matrix(read(npz(X=X[:1]), like=encoder.hints)).shape == (1, 2)


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"X": np.ones((3, 2))}, "X and y"),
        ({"p": np.ones((3, 2)), "q": np.ones(3), "r": np.ones(3)}, '"p", "q", "r"'),
        ({"X": np.ones((3, 2)), "y": np.ones((3, 2))}, "one-hot"),
        ({"X": np.ones((3, 2)), "y": np.eye(3) / 2}, "one-hot"),
        ({"X": X, "y": Y, "X_test": X[:, :2], "y_test": Y}, "same columns"),
        ({"X": np.ones(3), "y": np.ones(3)}, "matrix"),
        ({"X": np.ones((3, 2)), "y": np.ones(4)}, "each of the 3 rows"),
        ({"X": np.ones((3, 2)), "y": np.array([1, "a", None])}, "pickled"),
    ],
)
def test_bad_npz(arrays, message):
    with pytest.raises(InputError, match=message):
        read(npz(**arrays))


@pytest.mark.parametrize(
    "keys",
    [
        "X_train y_train X_test y_test",
        "train_images train_labels test_images test_labels",
        "Xtr Ytr Xte Yte",
        "trainX trainY valX valY",
        "x y x_test y_test",
    ],
)
def test_a_training_and_a_test_pair_is_a_split(keys):
    arrays = zip(keys.split(), (X[:6], Y[:6], X[6:], Y[6:]), strict=True)
    table = read(npz(**dict(reversed(list(arrays)))))
    assert_array_equal(table.preview().to_numpy(), np.c_[X, Y])
    assert_array_equal(table.test_rows, np.arange(9) >= 6)


def test_validation_rows_train_if_there_are_test_rows():
    parts = {"test": slice(7, 9), "val": slice(5, 7), "train": slice(5)}
    table = read(
        npz(**{f"{k}_{p}": a[at] for p, at in parts.items() for k, a in (("X", X), ("y", Y))})
    )
    assert_array_equal(table.numbers("y"), Y)
    assert_array_equal(table.test_rows, np.arange(9) >= 7)


@pytest.mark.parametrize(
    "data",
    [
        npz(X, Y),
        npz(b=Y, A=X),
        npz(data=X, target=Y, about=np.array("text")),
        npz(X=X[:, :, None, None], y=Y[:, None]),
        npz(X=X[None], y=Y[None]),
        npz(X=X[:, None], y=Y, X_test=X),
        npy(np.c_[X, Y]),
        npy(np.asfortranarray(np.c_[X, Y]).astype(">f8")[None]),
    ],
    ids=range(8),
)
def test_other_names_and_spare_axes(data):
    table = read(data)
    assert_array_equal(table.preview().to_numpy(), np.c_[X, Y])
    assert table.test_rows is None


def test_images_are_flattened_and_unused_arrays_are_named():
    images = np.random.default_rng(0).normal(size=(9, 2, 3))
    table = read(npz(images=images, labels=Y, paths=Y))
    assert_array_equal(table.numbers("x_4"), images[:, 1, 0])
    assert "flattened" in said(table.notes) and '"paths"' in said(table.notes)


@pytest.mark.parametrize("code", [np.eye(3), np.eye(3, dtype=bool), 2 * np.eye(3) - 1])
def test_a_one_hot_target_is_classes(code):
    labels = np.array([2, 0, 1] * 3)
    table = read(npz(X=X, y=code[labels]))
    assert plan_columns(table).task == "classification"
    assert_array_equal(fit(table).target(table), labels)


def test_an_npy_to_predict_on_is_matched_by_position():
    encoder = fit(read(npz(X=X, y=Y)))
    for rows in X[:2], X[0]:
        design = encoder.matrix(read(npy(rows), like=encoder.hints))
        np.testing.assert_allclose(design, (np.atleast_2d(rows) - X.mean(0)) / X.std(0))


def test_a_structured_array_has_names():
    table = read(npy(np.array([(1.5, b"p"), (2, b"q")], [("size", "f4"), ("kind", "S1")])))
    assert table.preview().to_dict("list") == {"size": [1.5, 2], "kind": ["p", "q"]}


def test_cifar_features():
    path = public_file("paper/cifar10_resnet18.npz")
    table = read_table(path, path.name)
    assert_array_equal(table.numbers("x_512")[table.test_rows], np.load(path)["X_test"][:, -1])


def test_a_signalling_nan_is_a_gap():
    odd = X.copy()
    odd.view(np.uint64)[0, 0] = 0x7FF0000000000001
    assert_array_equal(read(npy(odd)).numbers("column_1"), [np.nan, *X[1:, 0]])


@pytest.mark.parametrize("unit", ["ns", "us", "s", "h", "D", "M"])
def test_a_field_of_dates_is_dates_in_any_unit(unit):
    days = np.array(["1970-02-01", "NaT", "1971-01-01"], f"datetime64[{unit}]")
    np.save(buffer := io.BytesIO(), np.rec.fromarrays([days, [1.5, 2, 4]], names="when,y"))
    table = read(buffer.getvalue())
    assert table.column("when").kind == "date"
    np.testing.assert_array_equal(table.numbers("when"), [31, np.nan, 365])
