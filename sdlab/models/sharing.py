"""What to say wherever a model is saved, since people share model files."""

from sdcore.smoothers import Kernel
from sdlab.models.basis import Basis

_CARE = "Share its file only as you would share the table."


def rows_in_file(kernel: Kernel | None, basis: Basis | None) -> str:
    """Empty unless the file of a model with that kernel or basis holds training rows."""
    if kernel:
        count = len(kernel.rows)
        return f"A saved kernel model holds the features of its {count:,} training rows. {_CARE}"
    if basis and (count := len(basis.bumps.landmarks)):
        return (
            f"A saved flexible model holds the features of {count:,} training rows, as "
            f"landmarks. {_CARE}"
        )
    return ""
