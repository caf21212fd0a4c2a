"""What the relaxations have learned that an improver can use."""

from attrs import define

from orsched.plugin_api import Bools, Floats, Ints, Plan


@define
class Hints:
    """`plugin_api.Search` says what each means."""

    partial_plan: Plan  # the start while there is no schedule
    bed_duals: Floats | None = None
    ward_plan: Ints | None = None
    promise: Floats | None = None
    settled: Bools | None = None
