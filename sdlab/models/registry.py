"""The kinds of model. The command, the data page and `tune` all take them from here."""

from collections.abc import Collection
from functools import partial

from sdcore.smoothers import KERNELS
from sdlab.models import kernels, penalties
from sdlab.models.kind import ModelKind
from sdlab.models.transform import DesignTransform

KINDS = {
    "ridge": ModelKind("Ridge", lambda training, setting: DesignTransform()),
    "weighted": ModelKind("Ridge with a weight for each feature", penalties.weighted, "weights"),
    "smooth": ModelKind(
        "Ridge with smooth coefficients",
        penalties.smooth,
        hint="Penalises steps between the coefficients of neighbouring columns.",
    ),
    "omega": ModelKind("Ridge with a penalty matrix Ω", penalties.from_file, "omega"),
    **{
        name: ModelKind(
            f"{kernel.label} kernel ridge",
            partial(kernels.computed, name),
            kernel.parameter,
            uses_kernel=True,
        )
        for name, kernel in KERNELS.items()
    },
    "precomputed": ModelKind(
        "Ridge with a precomputed kernel",
        kernels.precomputed,
        uses_kernel=True,
        hint="The features must be the kernel matrix: one column for each row, in order.",
    ),
}


def kind_implied_by(settings: Collection[str]) -> str:
    """The first kind that reads one of these settings, or else ridge."""
    return next((name for name, kind in KINDS.items() if kind.setting in settings), "ridge")
