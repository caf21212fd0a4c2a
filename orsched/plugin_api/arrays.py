"""Names of the array types. numpy is slow to import, and policies and the checker don't need it."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Ints = NDArray[np.int64]
    Floats = NDArray[np.float64]
    Bools = NDArray[np.bool_]
    Minutes = NDArray[np.int32]
else:
    Ints = Floats = Bools = Minutes = Any
