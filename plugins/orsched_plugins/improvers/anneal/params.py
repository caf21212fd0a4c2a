"""The annealer's tuning. It was fitted on generated weeks; halving or doubling one value changes little.

Worth is counted in `Stakes.unit`, as a rule a typical patient's, and time in typical cases.
"""

from typing import NamedTuple

from attrs import frozen

# Runs from its first value to its second, geometrically, over one cooling.
Ramp = tuple[float, float]


@frozen(kw_only=True)
class Penalties:
    """What breaking a limit costs, for each typical use of it that is too much. Prices adapt as they go."""

    first_price: float = 0.35
    least_price: float = 0.1
    most_price: float = 1e9
    # Holding a surgeon or equipment in too many blocks at once. Many moves pass through such a clash.
    first_clash_price: float = 0.12
    least_clash_price: float = 0.03
    # Leaving out a mandatory patient, or falling short of a floor.
    first_demand_price: float = 1.0
    # A dear utilization floor would be met by breaking other limits, and all prices would spiral up.
    # The search reaches a hard one by valuing minutes instead.
    least_utilization_price: float = 0.01
    most_utilization_price: float = 0.5
    # Added to any excess of minutes: running over by a minute is nearly as useless as by an hour.
    overrun_surcharge: float = 0.3
    # A move that overfills a block by more than this is not worth pricing.
    most_overfill: float = 0.45
    # A short turnover earns this much even where the time is not needed yet.
    turnover_price: float = 0.1
    # What a half-full block pays beyond its cost, as a share of that.
    half_full: float = 0.15


@frozen(kw_only=True)
class Cooling:
    temperature: Ramp = 0.022, 0.006
    broken_share: Ramp = 0.17, 0.007  # of the time that a tight limit is exceeded
    price_growth: Ramp = 90.0, 40.0  # the log of how far a price could rise in one cooling
    # In the closing part every price rises, so that the cooling ends on a legal schedule.
    closing_share: float = 0.13
    closing_price_growth: float = 15.0
    closing_growth_if_kept: float = 0.3  # of a limit that is kept, as a share of a broken one's
    reheating_price_growth: float = 0.7  # as a share of a whole cooling's
    warm_share: float = 0.4  # how far into a cooling the prices are those that suit a reheating


@frozen(kw_only=True)
class Focus:
    """On a long waiting list most patients have no chance, so moves go to the hopeful ones."""

    hopeful_per_booked: float = 1.35
    hopeful_draws: int = 10  # for each draw of anyone
    renew_every: float = 0.05  # of a cooling
    renew_until: float = 0.7


@frozen(kw_only=True)
class Spending:
    """How a turn spends its moves."""

    moves_per_effort: int = 600_000
    moves_per_second: int = 5_000_000  # a first guess; a timed turn measures its own pace
    # Between stages the budget is polled. That needs Python's lock, which another thread may be holding.
    stage_moves: int = 800_000
    fewest_moves: int = 10_000
    # Moves for each patient with a chance. Each cooling of the whole week is longer than the last.
    ward_plan_moves: int = 5_000
    first_week_moves: int = 30_000
    week_growth: float = 2.0
    most_week_share: float = 0.45  # of what is left of the turn
    reheating_share: float = 1.5  # of the cooling's moves: for its own plan, and again for the run's best
    # The parts to reheat: how many specialties, and the moves for each of their patients. One is drawn.
    parts: tuple[tuple[int, int], ...] = (1, 3_000), (1, 3_000), (2, 3_000), (2, 6_000), (3, 6_000)
    # A cooling turns legal at its end, which must not be the last moment of a run that has no schedule.
    first_schedule_share: float = 0.7
    ward_plan_bed_price: float = 5.0  # times the usual, so that the wards' plans don't melt
    # The coolings that look for the weight on minutes, each a share of what is left of the turn.
    utilization_probes: tuple[float, ...] = 0.03, 0.04, 0.06, 0.08, 0.12, 0.2, 0.3


@frozen(kw_only=True)
class AnnealParams:
    penalties: Penalties = Penalties()
    cooling: Cooling = Cooling()
    focus: Focus = Focus()
    spending: Spending = Spending()
    # Where most lists can mix specialties, one specialty can do little alone.
    spending_if_mixed: Spending = Spending(reheating_share=0.15, most_week_share=0.8)


class MoveChances(NamedTuple):
    """The chance of each turn in drawing a move, in percent. They are compiled into the loop."""

    # Choosing the block that a patient goes to.
    keep_day: int = 33  # for a patient who needs a bed
    join_peer: int = 45  # the block of someone of the same specialty
    join_colleague: int = 40  # of those: of someone with the same surgeon
    avoid_other_pool: int = 50  # look again if the block is another pool's
    # For a patient who is in the plan.
    drop: int = 3
    take_colleagues: int = 3  # their surgeon's other cases in the block move along
    hand_over_block: int = 35  # on meeting another pool's block, exchange the two lists
    exchange_stretches: int = 35
    exchange_whole_lists: int = 13  # of those
    # What becomes of someone in the block that the patient enters. Each is tried if the last was not taken.
    nobody_leaves: int = 13
    swap: int = 55
    eject: int = 28
    close_cycle: int = 50  # if they move on to a third block, someone there takes the first place
    # Where blocks have a cost.
    empty_block: int = 3  # the patient's, with all its cases
    open_block: int = 30  # on meeting an empty one, fill it


CHANCES = MoveChances()
TRIES = 6  # draws for each place, in a move that empties or fills a whole block
