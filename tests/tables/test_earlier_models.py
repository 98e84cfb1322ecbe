"""Models of format 2 were fitted on a less exact reading, and must still get that reading.

`saved/` holds, for each file below, the model that `sdlab tune` wrote in that format with these
flags, and its predictions for the same file.
"""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sdlab

SAVED = Path(__file__).parent / "saved"
ROW = np.arange(36)
X = (ROW * 7 % 11) / 4
Y = X + ROW % 3 + (ROW % 4) ** 2 + ROW / 9


def cycled(*labels):
    return [labels[row % len(labels)] for row in ROW]


def labels_csv():
    patients = cycled(202400000000000001, 202400000000000002, 202400000000000100, 2**53 + 1)
    frame = pd.DataFrame({"gene": cycled("AA", "Aa", "aa", "AB"), "patient": patients, "y": Y})
    return frame.assign(x=X).to_csv(index=False).encode()


def declared_arff():
    head = '@attribute day date "yy/MM/dd"\n@attribute grade {NA,Gd,gd}\n'
    head += "@attribute release {1.1,1.10,2,3}\n@attribute y real\n@data\n"
    days = [f"{13 + row % 9}/{1 + row % 12:02}/{10 + row % 7}" for row in ROW]
    rows = zip(days, cycled("NA", "Gd", "gd"), cycled("1.1", "1.10", "2", "3"), Y, strict=True)
    return (head + "".join(",".join(map(str, row)) + "\n" for row in rows)).encode()


def marked_parquet():
    return pd.DataFrame({"x": np.where(ROW % 6, X, -99.9), "y": Y}, dtype="float32").to_parquet()


def moments_npy():
    moments = np.datetime64("2024-01-01", "ns") + ROW * np.timedelta64(7, "h")
    np.save(buffer := io.BytesIO(), np.rec.fromarrays([moments, X, Y], names="when,x,y"))
    return buffer.getvalue()


def survey_csv():
    rows = zip(cycled("Yes", "No"), X, ROW % 4, cycled("N", "S", "W"), Y, strict=True)
    head = "Cycle?,How often?,,Region,Score\nResponse,Bike,Car,Response,y\n"
    return (head + "".join(",".join(map(str, row)) + "\n" for row in rows)).encode()


def gappy_svm():
    return "".join(f"{Y[row]} 1:{X[row]} 4:{row % 4}\n" for row in ROW).encode()


FLAGS = {
    labels_csv: "--categories patient",
    declared_arff: "--features day,grade,release --incomplete drop",
    marked_parquet: "--missing=-99.9",
    moments_npy: "",
    survey_csv: "",
    gappy_svm: "",
}


@pytest.mark.filterwarnings("ignore::UserWarning")  # of what the earlier reading gets wrong
@pytest.mark.parametrize("contents", FLAGS)
def test_an_earlier_model_predicts_as_it_did(contents, tmp_path):
    (tmp_path / "rows").write_bytes(contents())
    model = sdlab.load_model(SAVED / f"{contents.__name__}.json")
    expected = json.loads((SAVED / "predictions.json").read_text())[contents.__name__]
    np.testing.assert_allclose(model.predict(tmp_path / "rows"), expected, rtol=1e-12)
