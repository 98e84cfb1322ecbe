import socket
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.linear_model import Ridge
from sklearn.preprocessing import StandardScaler
from tqdm import tqdm

from sdcore import estimate_path
from sdlab import SelfDistilledRidgeCV, progress
from sdlab.cli import serve
from sdlab.datasets.examples import EXAMPLES
from sdlab.study.preparing import fit
from tests.core.reference import loo_residuals, summary
from tests.public_data import public_file


def design(frame, train):
    """The preprocessing, done again with pandas and scikit-learn."""
    X = pd.get_dummies(frame.drop(columns=["id", "price"]), dtype=float)
    X = X.fillna(X[train].mean())
    return StandardScaler().fit(X[train]).transform(X), frame.price.to_numpy()


def test_the_curve_equals_refits_on_an_independently_built_design(tune, houses):
    result = tune(houses, "--lambdas", "10,0.01")
    X, y = design(pd.read_csv(houses), slice(None))
    expected = np.array([summary(*loo_residuals(X, y, lam, True)) for lam in (10, 0.01)])
    found = [result[key] for key in ("teacher_risk", "pure_risk", "xi", "distilled_risk")]
    assert_allclose(np.transpose(found), expected, rtol=1e-8)
    assert (result["target"], result["rows"], result["lambdas"]) == ("price", 120, [10, 0.01])
    assert "id" not in result["features"]
    assert any("2 gaps" in note for note in result["notes"])


@pytest.mark.parametrize("method", ["gcv", "gcv-paper"])
def test_the_method_changes_the_curve_but_not_the_advice(tune, houses, method):
    result = tune(houses, "--method", method)
    path = estimate_path(
        *design(pd.read_csv(houses), slice(None)), result["lambdas"], method=method
    )
    assert_allclose(result["xi"], path.xi, rtol=1e-8)
    assert result["recommended"] == tune(houses)["recommended"]


def test_held_out_rows_play_no_part_in_the_fit(tune, houses, tmp_path):
    frame = pd.read_csv(houses)
    X, y = design(frame, slice(90))
    risk = np.mean((Ridge(90 * 0.5).fit(X[:90], y[:90]).predict(X[90:]) - y[90:]) ** 2)
    last = tune(houses, "--holdout", 0.25, "--split", "last", "--lambdas", 0.5)
    frame[:90].to_csv(tmp_path / "a.csv", index=False)
    frame[90:].iloc[:, ::-1].to_csv(tmp_path / "b.csv", index=False, sep=";", decimal=",")
    second = tune(tmp_path / "a.csv", "--test-file", tmp_path / "b.csv", "--lambdas", 0.5)
    assert last["test_teacher_risk"] == second["test_teacher_risk"] == [pytest.approx(risk)]


@pytest.mark.parametrize(("example", "distils"), [("strong-directions", True), ("diabetes", False)])
def test_the_advice_is_the_estimator_s(tune, tmp_path, example, distils):
    frame = EXAMPLES[example].frame()
    frame.to_csv(tmp_path / "table.csv", index=False)
    result = tune(tmp_path / "table.csv")
    X = StandardScaler().fit_transform(frame.iloc[:, :-1])
    model = SelfDistilledRidgeCV().fit(X, frame.iloc[:, -1])
    advice = result["recommended"]
    assert (advice["lambda"], advice["xi"]) == pytest.approx((model.lam_, model.xi_))
    assert (advice["xi"] != 0) == distils == result["verdict"][0].startswith("Use the distilled")


def test_a_streamed_design_gives_the_in_memory_answer(tune, houses, monkeypatch):
    flags = houses, "--holdout", 0.3
    held = tune(*flags)
    monkeypatch.setattr(fit, "HELD_CELLS", 10)
    streamed = tune(*flags)
    for key in ("teacher_risk", "xi", "xi_low", "test_distilled_risk"):
        assert_allclose(streamed[key], held[key], rtol=1e-8)
    assert streamed["verdict"] == held["verdict"]


def test_tells_a_short_range_from_a_flat_end(tune, houses, tmp_path):
    short = tune(houses, "--lambdas", "10,100", "--no-advice")
    assert any("too short" in note for note in short["notes"])
    x = np.random.default_rng(0).normal(size=(50, 2))
    pd.DataFrame({"a": x[:, 0], "b": x[:, 1], "y": x @ [1, 2]}).to_csv(
        tmp_path / "t.csv", index=False
    )
    exact = tune(tmp_path / "t.csv")
    assert "flat there" in exact["verdict"][-1]
    assert not any("too short" in note for note in exact["notes"])


@pytest.mark.parametrize("noise", [0, 1e-9, 1e-6, 1e-4, 1e-2])
def test_a_close_fit_is_not_taken_for_a_win(tune, tmp_path, noise):
    x = np.random.default_rng(0).normal(size=(300, 3))
    frame = pd.DataFrame({"a": x[:, 0], "b": x[:, 1], "y": x @ [1.2, 1, noise]})
    frame.to_csv(tmp_path / "t.csv", index=False)
    result = tune(tmp_path / "t.csv")
    assert result["recommended"]["xi"] == 0 == SelfDistilledRidgeCV().fit(x[:, :2], frame.y).xi_
    assert "too short" not in str([result["notes"], result["advice"]])


def test_a_win_over_a_ridge_that_the_range_cuts_short_is_qualified(tune, houses):
    result = tune(houses, "--lambdas", "1,10,100")
    assert "in this short range" in result["verdict"][1]
    assert "plain ridge is best at its low end" in result["advice"][0]["text"]


def test_a_second_file_s_sheet_and_a_warning_if_it_repeats_the_first(tune, houses, tmp_path):
    frame, book = pd.read_csv(houses)[["area", "price"]], tmp_path / "book.xlsx"
    with pd.ExcelWriter(book) as writer:
        frame.to_excel(writer, sheet_name="2023", index=False)
        (frame * [1, 2]).to_excel(writer, sheet_name="2024", index=False)
    assert "120 of its 120 rows equal" in tune(book, "--test-file", book)["notes"][-1]
    later = tune(book, "--test-file", book, "--test-sheet", 2024)
    assert "equal" not in " ".join(later["notes"])
    assert "tune_rows" in later["advice"][0]["settings"]


def test_classes_get_accuracy_that_equals_refits(tune, houses):
    result = tune(houses, "--target", "town", "--features", "area,price", "--lambdas", 2)
    frame = pd.read_csv(houses)
    y = pd.get_dummies(frame.town, dtype=float).to_numpy()
    teacher, pure = loo_residuals(
        StandardScaler().fit_transform(frame[["area", "price"]]), y, 2, True
    )
    assert result["xi"] == [pytest.approx(summary(teacher, pure)[2])]
    step = teacher - pure
    slopes, squares = (teacher * step).sum(axis=1), (step**2).sum(axis=1)
    others_xi = ((slopes.sum() - slopes) / (squares.sum() - squares))[:, None]
    for key, residual in (("teacher", teacher), ("distilled", teacher - others_xi * step)):
        assert result[f"{key}_accuracy"] == [np.mean((y - residual).argmax(1) == y.argmax(1))]


def test_network_features_in_an_npz(tune, tmp_path):
    frame = EXAMPLES["digits"].frame()
    np.savez(tmp_path / "f.npz", X=frame.iloc[:, :-1].to_numpy("f4"), y=frame.digit.to_numpy())
    result = tune(tmp_path / "f.npz", "--task", "classification", "--holdout", 0.3)
    assert max(result["test_distilled_accuracy"]) > 0.9
    assert "(--task)" in tune(tmp_path / "f.npz")["notes"][-1]


def test_an_ordinary_result_fits_in_thirty_lines_and_has_no_penalty_that_was_not_given(
    command, houses
):
    status, out, _ = command("tune", houses, "--missing", "-200,-999")
    assert status == 0
    assert len(out.splitlines()) <= 32
    assert "Your λ" not in out and "At λ" not in out
    assert all(words in command("tune", houses, "--lam", 2)[1] for words in ("Your λ", "At λ = 2"))


def test_the_table_and_the_curve_give_one_figure_for_a_penalty(command, houses):
    lines = command("tune", houses, "--lam", 1, "--lambdas", "0.001,1")[1].splitlines()
    in_the_table = next(line for line in lines if line.startswith("Your λ, distilled")).split()
    on_the_curve = next(line for line in lines if line.split()[:2] == ["1", "120"]).split()
    assert in_the_table[-1] == on_the_curve[-1]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--target prize", "price"),
        ("--lambdas 0,1", "positive"),
        ("--lambda-range 5,1", "higher end"),
        ("--trend", "--time"),
        ("--log-features town", "does not hold amounts"),
        ("--target price --log-features price", "--log-target"),
        ("--lambdas -1,1", "positive"),
        ("--lambdas one", "--lambdas"),
        ("--lam nan", "positive"),
        ("--method cv", "--method"),
        ("--holdout 30", "between 0 and 1"),
        ("--holdout 0.999", "At least 3"),
        ("--tune-rows 20", "--holdout"),
        ("--split last --tune-rows -3", "at least 5"),
        ("--seed -1", "seed"),
        ("--weights area", "NAME=NUMBER"),
        ("--weights area=0", "between"),
        ("--weights id=2", "not a feature"),
        ("--model smooth --degree 2", "polynomial"),
        ("--model omega", "--omega"),
        ("--model precomputed", "one complete column"),
        ("--bandwidth 0", "bandwidth"),
        ("--degree 5000", "Choose a lower degree"),
        ("--subsample 1", "at least 3"),
        ("--group price --target price", "is the target"),
        ("--group nowhere", "nowhere"),
        ("--group town --ordered", "not allowed"),
        ("--group town --method gcv", "GCV takes the rows as independent"),
        ("--time town", "not times"),
        ("--sample-weight town", "does not hold numbers"),
        ("--target town --log-target", "no logarithm"),
        ("--save no/such/folder.json", "folder"),
        ("--test-file nowhere.csv", "nowhere.csv"),
    ],
)
def test_bad_input_gives_status_2_and_one_message(command, houses, flags, words):
    status, out, errors = command("tune", houses, *flags.split())
    assert (status, out, errors.count("\n")) == (2, "", 1)
    assert words in errors


def test_an_output_never_replaces_the_input(command, houses):
    before = houses.read_bytes()
    assert command("tune", houses, "--curves", houses)[0] == 2
    assert houses.read_bytes() == before


def test_a_busy_port_is_explained(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, errors = command("--port", taken.getsockname()[1])
    assert status == 2
    assert "--port" in errors


@pytest.mark.parametrize(
    ("name", "target", "rows"),
    [
        ("winequality-red.csv", "quality", 1599),
        ("auto-mpg.data", "column_1", 398),
        ("prostate.data", "lpsa", 97),
        ("gasoline.csv", "octane", 60),
        ("SeoulBikeData.csv", "Rented Bike Count", 8760),
        ("ames_train.csv", "SalePrice", 1460),
        ("Real estate valuation data set.xlsx", "Y house price of unit area", 414),
        ("world-bank-life-expectancy.csv", "2018", 200),
    ],
)
def test_everyday_files_need_only_the_target(tune, name, target, rows):
    result = tune(public_file(f"everyday/{name}"), "--target", target)
    assert result["rows"] == rows
    assert "too short" not in str([result["notes"], result["advice"]])


def test_progress_is_drawn_on_a_terminal(tune, command, houses, monkeypatch):
    at_once = {"delay": 0, "mininterval": 0}
    monkeypatch.setattr(progress, "_Bar", lambda **given: tqdm(**given | at_once))
    assert tune(houses)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    errors = command("tune", houses)[2]
    assert all(
        f"{stage}: " in errors for stage in ("Reading", "Validating", "Trying other settings")
    )


def test_checking_a_port_accepts_no_connection(monkeypatch):
    """Whoever waits for the dashboard would take that for its start, and then be cut off."""
    listened = []
    monkeypatch.setattr(socket.socket, "listen", lambda *arguments: listened.append(arguments))
    serve._check_address("127.0.0.1", None)
    assert not listened
