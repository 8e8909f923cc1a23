"""Results as the plain values that JSON can hold."""

import math
from dataclasses import is_dataclass
from typing import Any

import numpy as np


def json_value(value: Any) -> Any:
    """NaN and infinities become None, whole numbers int, and arrays and dataclasses containers."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        return int(value) if value.is_integer() and abs(value) < 1e15 else float(f"{value:.12g}")
    if isinstance(value, dict):
        return {str(key): json_value(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [json_value(item) for item in value]
    if is_dataclass(value):
        return value.to_dict() if hasattr(value, "to_dict") else json_value(vars(value))
    return value


def json_column(values: Any) -> list[Any]:
    """`json_value` of each item of an array. Each distinct number is converted once."""
    values = np.asarray(values)
    if values.dtype.kind != "f":
        return values.tolist()
    distinct, places = np.unique(values, return_inverse=True)
    return np.array(json_value(distinct), dtype=object)[places].tolist()
