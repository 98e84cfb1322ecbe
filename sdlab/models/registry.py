"""The kinds of model. The command, the data page and the saved model all take them from here."""

from sdlab.models import kernels, penalties
from sdlab.models.choice import ModelKind
from sdlab.models.transform import DesignTransform

KINDS = {
    "ridge": ModelKind("Ridge", lambda _: DesignTransform()),
    "weighted": ModelKind("Ridge with a weight for each feature", penalties.weighted, "weights"),
    "smooth": ModelKind(
        "Ridge with smooth coefficients",
        penalties.smooth,
        hint="Penalises steps between the coefficients of neighbouring columns.",
    ),
    "omega": ModelKind("Ridge with a penalty matrix Ω", penalties.from_file, "omega"),
    "gaussian": ModelKind("Gaussian kernel ridge", kernels.computed, "bandwidth", True),
    "polynomial": ModelKind("Polynomial kernel ridge", kernels.computed, "degree", True),
    "precomputed": ModelKind(
        "Ridge with a precomputed kernel",
        kernels.precomputed,
        uses_kernel=True,
        hint="The features must be the kernel matrix: one column for each row, in order.",
    ),
}
