"""What an author's code returns, with NumPy's types put into Python's own."""

import sys


def native(value: object) -> object:
    """A NumPy scalar as a bool, a number or text, and an array as nested lists of them."""
    if "numpy" not in sys.modules:
        return value
    import numpy as np

    if not isinstance(value, np.ndarray | np.generic):
        return value
    if value.dtype.kind == "f" and value.dtype != np.float64:
        # Through its own shortest decimal: widened directly, 0.1 would be 0.10000000149.
        value = np.asanyarray(value).astype(str).astype(float)
    return value.tolist()
