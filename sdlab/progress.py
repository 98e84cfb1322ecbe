"""How long work reports its progress, and the bar that shows it in a terminal or a notebook."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

Progress = Callable[[float, str], None]
"""Takes the share done of the stage that it names. It may raise, to abandon the work."""


def silent(share: float, stage: str) -> None:
    """No progress report."""


class _Bar(tqdm):
    monitor_interval = 0  # tqdm's watchdog thread is needless here, and may fail to start


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """The bar appears once the work has taken half a second, and never in a file or a pipe."""
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    with _Bar(
        total=1.0,
        file=sys.stdout if in_notebook else sys.stderr,  # a notebook paints stderr red
        disable=False if in_notebook else None,
        leave=False,
        delay=0.5,
        bar_format="{desc}: {percentage:3.0f}%|{bar}| {elapsed}",
        miniters=0,
    ) as bar:

        def update(share: float, stage: str) -> None:
            bar.set_description_str(stage, refresh=False)
            bar.update(share - bar.n)

        yield update
