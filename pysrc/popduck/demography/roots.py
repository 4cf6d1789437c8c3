"""Root finding, for many equations at once."""

from collections.abc import Callable
from typing import Any

from popduck.demography.arrays import Floats


def find_roots(miss: Callable[..., Floats], bracket: tuple[Any, Any], argument: Any, tolerance: float) -> Any:
    """Solve `miss(x, argument)` = 0 within `tolerance`. The result has the roots `x` and their `success`."""
    # Most builds solve nothing, and this import takes half a second.
    from scipy.optimize.elementwise import find_root

    return find_root(miss, bracket, args=(argument,), tolerances={"fatol": tolerance})
