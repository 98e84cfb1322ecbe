"""Data frames, and the Arrow arrays behind them."""

import numpy as np
import pandas as pd
import pyarrow as pa

from sdlab.tables.formats.contents import NamedColumns, batch_rows


def frame_columns(frame: pd.DataFrame) -> NamedColumns:
    step = batch_rows(frame.shape[1])
    batches = (
        [floats_or_text(_to_arrow(series)) for _, series in frame.iloc[at : at + step].items()]
        for at in range(0, len(frame), step)
    )
    return NamedColumns([str(name) for name in frame.columns], len(frame), batches)


def _to_arrow(series: pd.Series) -> pa.Array:
    try:
        array = pa.array(series, from_pandas=True)
    except (pa.ArrowException, OverflowError):  # numbers and words in one column
        array = pa.array([None if pd.isna(c) else str(c) for c in series], pa.string())
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array


def floats_or_text(array: pa.Array) -> pa.Array:
    """An array of any type as one that `NamedColumns` allows. A duration becomes days."""
    kind = array.type
    if pa.types.is_dictionary(kind):  # not decoded, as a long label may repeat many times
        used, index = np.unique(array.indices.cast("int64").fill_null(-1), return_inverse=True)
        distinct = array.dictionary.take(pa.array(used, mask=used < 0))
        return pa.DictionaryArray.from_arrays(index, floats_or_text(distinct))
    if pa.types.is_duration(kind):
        return pa.array(array.to_numpy(zero_copy_only=False) / np.timedelta64(1, "D"))
    if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        return array.cast(pa.float64(), safe=False)
    try:
        texts = array.cast(pa.string())
        texts.validate(full=True)
    except pa.ArrowException:
        texts = pa.array([None if c is None else str(c) for c in array.to_pylist()], pa.string())
    return texts
