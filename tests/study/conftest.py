import pytest


@pytest.fixture
def tuned(tune, tmp_path):
    """`sdlab tune` on a data frame, whose target is y."""

    def run(frame, *flags):
        frame.to_csv(tmp_path / "table.csv", index=False)
        return tune(tmp_path / "table.csv", "--target", "y", *flags)

    return run
