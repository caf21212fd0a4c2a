"""A plan's replay against what really happened, as tables."""

from orsched.analysis.simulate.result import Simulation
from orsched.model.instance import Instance
from orsched.model.wording import counted
from orsched.report.listing import Listing


def what_happened(instance: Instance, replay: Simulation) -> list[Listing]:
    figures = [
        ("Lists that overran", replay.late_lists, "{:.0f}"),
        ("Overtime in each used session", replay.overtime_minutes, "{:.1f} min"),
        ("Idle time in each used session", replay.idle_minutes, "{:.1f} min"),
        ("Wait for each patient", replay.waiting_minutes, "{:.1f} min"),
        ("Theatre time used", replay.real_utilization, "{:.1%}"),
        ("Bed-nights short", replay.bed_use and replay.excess_beds, "{:.0f}"),
    ]
    listings = (
        Listing(
            f"With the real minutes of {counted(replay.replayed_patients or 0, 'patient')}",
            ("Figure", "Replayed"),
            [(name, form.format(spread.mean)) for name, spread, form in figures if spread],
        ),
        Listing(
            "Sessions with the most overtime",
            ("Session", "Overtime"),
            [
                (f"{instance.day_name(r.day)} {r.start}, {r.room}", f"{r.overtime_minutes.mean:.0f} min")
                for r in replay.blocks_at_risk
            ],
        ),
        Listing(
            "Wards most short of beds",
            ("Ward", "Beds short"),
            [
                (f"{instance.day_name(r.day)}, {r.ward}", f"{r.excess_beds.mean:.0f}")
                for r in replay.ward_days_at_risk
            ],
        ),
    )
    return [listing for listing in listings if listing.rows]
