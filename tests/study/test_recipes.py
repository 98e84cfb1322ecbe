import io
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdlab.datasets.recipes import RECIPES
from sdlab.datasets.replication import replicate
from sdlab.errors import InputError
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
    result = replicate(RECIPES[name], read(name), RECIPES[name].settings.train_share, kernel=False)
    fit, design = result.fit, result.fit.design
    assert (len(design.train), len(design.encoder.names)) == shape
    assert shape[0] <= KERNEL_ROWS
    path = fit.scored_on(design.test).path([0.01, 1, 10])
    assert_allclose(path.teacher_risk / fit.target_variance, risk, atol=5e-7)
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
    assert len(recipe.settings_for(recipe.read(archive.getvalue(), "download.zip")).features) == 122
    with pytest.raises(InputError, match=r"communities\.data"):
        recipe.read(houses, houses.name)


def test_cifar():
    name = "cifar10_resnet18.npz"
    table = RECIPES["cifar"].read(public_file(f"paper/{name}"), name)
    result = replicate(RECIPES["cifar"], table, 0.5, kernel=False)
    assert (len(result.fit.design.train), len(result.fit.design.encoder.names)) == (2000, 512)
    assert result.optima.curvature.holds
    assert result.optima.advantage == pytest.approx(6e-4, abs=5e-5)
    known = replace(result, lambdas=np.array([0.01, 1, 10]))
    assert_allclose(known.test.teacher_risk, [0.534382, 0.723263, 0.867018], atol=5e-7)
    assert_allclose(known.test.xi, [0.281586, -2.829104, -4.500167], atol=5e-7)
    assert_allclose(known.test.distilled_risk, [0.533547, 0.615844, 0.774606], atol=5e-7)
    assert_allclose(known.accuracies, [[0.693, 0.602, 0.520], [0.692, 0.620, 0.571]], atol=5.1e-4)


def test_image_features_need_test_rows_of_their_own(houses):
    with pytest.raises(InputError, match="X_test and y_test"):
        RECIPES["cifar"].read(houses, houses.name)
