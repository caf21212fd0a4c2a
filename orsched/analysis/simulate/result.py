"""The result of a simulation. `attrs.asdict` of it is what `orsched simulate --json` prints."""

from attrs import frozen


@frozen
class Spread:
    """A figure's mean over the scenarios, and the value that nine scenarios in ten stay within."""

    mean: float
    p90: float


@frozen
class BlockRisk:
    room: str
    day: int
    start: str
    chance: float  # of any overtime
    overtime_minutes: Spread


@frozen
class WardDayRisk:
    ward: str
    day: int
    chance: float  # of being short of a bed
    excess_beds: Spread


@frozen(kw_only=True)
class Simulation:
    """Shares run from 0 to 1. The lists of risks hold the worst ten, worst first."""

    scenarios: int
    seed: int
    default_sd: float
    patients_with_default_sd: int
    waiting_minutes: Spread  # per scheduled patient
    idle_minutes: Spread  # per used block
    overtime_minutes: Spread  # per used block
    real_utilization: Spread
    excess_beds: Spread  # bed-nights, over all wards and days
    bed_use: Spread | None
    blocks_at_risk: tuple[BlockRisk, ...]
    ward_days_at_risk: tuple[WardDayRisk, ...]
    warnings: tuple[str, ...] = ()
    warning_kinds: tuple[str, ...] = ()  # one for each warning
    early_start: int = 0  # minutes; 1,440 is back to back
    replayed_patients: int | None = None  # against a log: those who were found in it
    late_lists: Spread | None = None  # how many run into overtime
