"""What the relaxations have learned that an improver can use."""

import numpy as np
from attrs import define

from orsched.plugin_api import Bools, Floats, Ints, Plan


@define
class Hints:
    """`plugin_api.Search` says what each means."""

    partial_plan: Plan  # the start while there is no schedule
    bed_duals: Floats | None = None
    ward_plan: Ints | None = None
    settled: Bools | None = None

    def settle(self, patients: Ints, size: int) -> None:
        settled = np.zeros(size, dtype=np.bool_) if self.settled is None else self.settled
        settled[patients] = True
        self.settled = settled
