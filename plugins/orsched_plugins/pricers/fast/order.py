"""Does some order of these patients fit the block?"""

from orsched.plugin_api import Ints
from orsched_plugins.compiled import inner
from orsched_plugins.pricers.fast.timing import Timing, same_surgeon, turnover

FITS, TOO_LONG, UNDECIDED = 0, 1, 2
FAR = 1 << 40
MAX_STEPS = 200_000


@inner
def _order_by_insertion(timing: Timing, patients: Ints, size: int) -> int:
    """Reorder patients who are sorted by rank, by cheapest insertion, and return the turnovers' sum."""
    total = 0
    for k in range(1, size):
        patient = patients[k]
        place, cheapest = k, turnover(timing, patients[k - 1], patient)
        for j in range(k):
            if timing.rank[patients[j]] < timing.rank[patient]:
                continue
            cost = turnover(timing, patient, patients[j])
            if j:
                cost += turnover(timing, patients[j - 1], patient)
                cost -= turnover(timing, patients[j - 1], patients[j])
            if cost < cheapest:
                place, cheapest = j, cost
        for j in range(k, place, -1):
            patients[j] = patients[j - 1]
        patients[place] = patient
        total += cheapest
    return total


@inner
def _cheapest_arrivals(timing: Timing, patients: Ints, size: int, arrival: Ints) -> int:
    total = 0
    for k in range(size):
        arrival[k] = FAR
        for j in range(size):
            if j != k:
                arrival[k] = min(arrival[k], turnover(timing, patients[j], patients[k]))
        total += arrival[k]
    return total


@inner
def _swap(patients: Ints, arrival: Ints, a: int, b: int) -> None:
    patients[a], patients[b] = patients[b], patients[a]
    arrival[a], arrival[b] = arrival[b], arrival[a]


@inner
def _sort_by_rank(timing: Timing, patients: Ints, size: int) -> None:
    for k in range(1, size):
        j = k
        while j and timing.rank[patients[j - 1]] > timing.rank[patients[j]]:
            patients[j - 1], patients[j] = patients[j], patients[j - 1]
            j -= 1


@inner
def _worth_trying_next(timing: Timing, patients: Ints, size: int, depth: int, k: int) -> bool:
    """Whether patient k may follow the first `depth`. Of orders that are plainly as good, one is tried."""
    rank, surgeon = timing.rank[patients[k]], timing.surgeon[patients[k]]
    for j in range(depth, size):
        if timing.rank[patients[j]] < rank:
            return False
        if timing.grouping_is_best and timing.rank[patients[j]] == rank:
            if timing.surgeon[patients[j]] == surgeon:
                if j < k:
                    return False
            elif depth and same_surgeon(timing, patients[depth - 1], patients[j]):
                return False
    return True


@inner
def find_order(timing: Timing, patients: Ints, size: int, minutes: int, scratch: Ints) -> tuple[int, int]:
    """Reorder `patients[:size]` to fit if they can. Returns the verdict and the steps it took."""
    _sort_by_rank(timing, patients, size)
    one_rank = timing.rank[patients[0]] == timing.rank[patients[size - 1]]
    if size < 2 or (timing.grouping_is_best and one_rank):
        return FITS, 1
    for k in range(size):
        minutes -= timing.duration[patients[k]]
    if _order_by_insertion(timing, patients, size) <= minutes:
        return FITS, size * size
    # Depth first over orders. `spare` is what is left once every case has paid its cheapest arrival.
    arrival, spare, tried = scratch[0], scratch[1], scratch[2]
    spare[0] = minutes - _cheapest_arrivals(timing, patients, size, arrival)
    depth, steps = 0, size * size
    tried[0] = 0
    while steps < MAX_STEPS:
        steps += 1
        k = tried[depth]
        if k == size:
            if depth == 0:
                return TOO_LONG, steps
            depth -= 1
            _swap(patients, arrival, depth, tried[depth])
            tried[depth] += 1
            continue
        left = spare[depth] + arrival[k]
        if depth:
            left -= turnover(timing, patients[depth - 1], patients[k])
        if left < 0 or not (one_rank or _worth_trying_next(timing, patients, size, depth, k)):
            tried[depth] += 1
            continue
        _swap(patients, arrival, depth, k)
        depth += 1
        if depth == size:
            return FITS, steps
        spare[depth], tried[depth] = left, depth
    return UNDECIDED, steps
