"""How large a table may be."""

from dataclasses import dataclass

from sdlab.errors import InputError

MB = 2**20


@dataclass(frozen=True)
class Limits:
    """Past any of these a file is refused. `docs/data-files.md` states them for users."""

    upload_bytes: int = 200 * MB
    unpacked_bytes: int = 1024 * MB  # of anything that is held in memory
    streamed_bytes: int = 50 * 1024 * MB  # of delimited text that is read from a path
    line_bytes: int = 16 * MB
    json_bytes: int = 200 * MB
    json_depth: int = 20  # of lists and objects within a row
    rows: int = 20_000_000
    columns: int = 50_000  # of the file, and of the design after one-hot encoding
    categories: int = 1_000  # in one column
    table_cells: int = 120_000_000  # held in memory
    sparse_cells: int = 10_000_000  # of a libsvm file in which less than `sparse_share` is filled
    sparse_share: float = 0.02
    sheet_cells: int = 20_000_000
    design_cells: int = 120_000_000  # held in memory by `Encoder.matrix`


LIMITS = Limits()


def check_bytes(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise InputError(
            f"{what} is larger than the limit of {limit // MB:,} MB. Keep fewer rows or columns."
        )


def check_count(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(f"The table has more than the limit of {limit:,} {things}. Use fewer.")
