"""A week whose best schedule under every setting can be worked out by hand."""

from builders import block, instance, patient
from orsched import Ward


def friday(name="friday"):
    """Two 240-minute blocks before a weekend on which both beds close. Stays reach into Saturday."""
    patients = [
        patient("stay1", priority=5.0, duration=100, los=2),
        patient("stay2", priority=3.0, duration=100, los=2),
        patient("day", priority=2.0, duration=100),
        patient("eye", priority=1.5, duration=100, specialty="eyes"),
        patient("long", priority=1.0, duration=240),
    ]
    blocks = [block(day=4, shared=True), block(room="B", day=4)]
    return instance(patients, blocks, name=name, wards=[Ward(id="general", beds=2, weekend_beds=0)])


GRID = {"policy": ["open", "block"], "extra_weekend_beds": ["0%", "100%"], "min_utilization": [0, "90%"]}
# In the grid's order. 90% takes `long` in one block and a pair in the other.
OPTIMA = [4.5, 4.5, 11.5, 9.0, 3.5, None, 10.0, 9.0]
# The compact MILP is exact, and spares each worker the loading of compiled code.
QUICK = {"method": "compact", "workers": 1}
