import io
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdlab.analysis import shift
from sdlab.analysis.experiments import RECIPES, replicate
from sdlab.analysis.prepared import prepare_table
from sdlab.analysis.split import Split
from sdlab.analysis.study import study_of
from sdlab.errors import InputError
from sdlab.models.choice import ModelChoice
from sdlab.models.kernels import KERNEL_ROWS
from tests.public_data import public_file

FILES = {
    "air-quality": "AirQualityUCI.csv",
    "communities": "communities.data",
    "blog-feedback": "BlogFeedback.zip",
}


def read(name):
    return RECIPES[name].read(public_file(f"paper/{FILES[name]}"), FILES[name])


# Teacher risk and ξ* at λ = 0.01, 1 and 10; then the best ridge and the best distilled risk.
KNOWN = {
    "air-quality": [
        0.817954,
        1.331424,
        2.063562,
        18.983325,
        -4.305028,
        -4.757106,
        0.80859,
        0.48707,
    ],
    "communities": [0.405986, 0.357995, 0.451143, 1.945936, -0.149568, -1.390329, 0.35767, 0.35767],
    "blog-feedback": [
        0.848932,
        0.775141,
        0.869518,
        6.197387,
        -0.357664,
        -2.780826,
        0.77377,
        0.76529,
    ],
}


@pytest.mark.parametrize(
    ("name", "shape", "holds"),
    [
        ("air-quality", (5175, 8), True),
        ("communities", (398, 99), False),
        ("blog-feedback", (2619, 280), True),
    ],
)
def test_the_paper_s_experiments(name, shape, holds):
    risk, xi, best = np.split(KNOWN[name], [3, 6])
    result = replicate(RECIPES[name], read(name), RECIPES[name].split.train_share, kernel=False)
    prepared = result.prepared
    assert (len(prepared.train), len(prepared.encoder.names)) == shape
    assert shape[0] <= KERNEL_ROWS
    path = prepared.scored_on(prepared.test).path([0.01, 1, 10])
    assert_allclose(path.teacher_risk / prepared.target_variance, risk, atol=5e-7)
    assert_allclose(path.xi, xi, atol=5e-7)
    assert_allclose([result.optima.ridge.risk, result.test.distilled_risk.min()], best, atol=5e-6)
    assert result.optima.curvature.holds == holds


def test_communities_at_five_per_cent_holds_narrowly():
    result = replicate(RECIPES["communities"], read("communities"), 0.05, kernel=False)
    best = result.optima.ridge.risk, result.test.distilled_risk.min()
    assert_allclose(best, [0.39218, 0.39170], atol=5e-6)
    assert result.optima.curvature.holds


def test_a_recipe_finds_its_file_in_the_archive_and_refuses_another(houses):
    rows = np.random.default_rng(0).random((30, 128)).round(2)
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as packed:
        packed.writestr("communities.names", "A longer description.\n" * 5000)
        packed.writestr("communities.data", "\n".join(",".join(map(str, row)) for row in rows))
    recipe = RECIPES["communities"]
    assert len(recipe.plan(recipe.read(archive.getvalue(), "download.zip")).features) == 122
    with pytest.raises(InputError, match=r"communities\.data"):
        recipe.read(houses, houses.name)


def test_fifty_later_rows_repair_the_shift_in_air_quality(monkeypatch):
    monkeypatch.setattr(shift, "REDRAWS", 300)
    table = read("air-quality")
    split = Split("last", 0.7, tune_rows=50)
    prepared = prepare_table(table, RECIPES["air-quality"].plan(table), split, ModelChoice())
    study = study_of(prepared)
    assert study.recommended.xi < 0
    assert not set(prepared.tune.index) & {*prepared.test.index, *prepared.train.index}
    assert_allclose(
        np.array(study.shift.redrawn) / prepared.target_variance, [0.81, 0.50], atol=0.015
    )
