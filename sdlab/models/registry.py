"""The kinds of model. The command, the data page and `tune` all take them from here."""

from collections.abc import Collection
from functools import partial

from sdcore.smoothers import KERNELS
from sdlab.models import flexible, kernels, penalties
from sdlab.models.kind import ModelKind
from sdlab.models.transform import DesignTransform
from sdlab.wording import capitalised


def kernel_kind(name: str) -> ModelKind:
    """The kind of model for that entry of `KERNELS`."""
    label = capitalised(f"{KERNELS[name].label} kernel ridge")
    transform = partial(kernels.computed, name)
    setting = KERNELS[name].parameter
    return ModelKind(label, transform, setting, uses_kernel=True, ridge_name="kernel ridge")


KINDS = {
    "ridge": ModelKind("Ridge", lambda training, setting: DesignTransform()),
    "flexible": ModelKind(
        "Flexible ridge",
        flexible.flexible,
        added_columns=flexible.RAMPS + flexible.LANDMARKS,
        ridge_name="flexible ridge",
        hint="Adds bends in each column, and interactions between columns.",
    ),
    "weighted": ModelKind("Ridge with a weight for each feature", penalties.weighted, "weights"),
    "smooth": ModelKind(
        "Ridge with smooth coefficients",
        penalties.smooth,
        hint="Penalises steps between the coefficients of neighbouring columns.",
    ),
    "omega": ModelKind(
        "Ridge with a penalty matrix Ω", penalties.from_file, "omega", reads_a_file=True
    ),
    **{name: kernel_kind(name) for name in KERNELS},
    "precomputed": ModelKind(
        "Ridge with a precomputed kernel",
        kernels.precomputed,
        uses_kernel=True,
        ridge_name="kernel ridge",
        hint="The features must be the kernel matrix: one column for each row, in order.",
    ),
}


def kind_implied_by(settings: Collection[str]) -> str:
    """The first kind that reads one of these settings, or else ridge."""
    return next((name for name, kind in KINDS.items() if kind.setting in settings), "ridge")
