"""The stable names by which programs tell sentences apart. docs/kinds.md says what each means."""

from typing import Literal

# Of a sentence from another tool, or from a file written before there were kinds.
Other = Literal["other"]

ReasonKind = Literal[
    "free_place",
    "specialty_not_taken",
    "room_unsuited",
    "days_unsuited",
    "too_long",
    "policy_forbids",
    "no_bed",
    "surgeon_unavailable",
    "blocks_given_away",
    "no_time",
    "no_bed_where_time",
    "surgeon_or_bed",
    "no_schedule",
]
ChangeReasonKind = Literal[
    "mandatory",
    "from_waiting_list",
    "new_on_list",
    "off_the_list",
    "block_gone",
    "day_outside_plan",
    "day_not_allowed",
    "needs_other_room",
    "specialty_not_taken",
    "surgeon_away",
    "list_too_long",
    "policy_forbids",
    "surgeon_minutes",
    "surgeon_in_two_rooms",
    "no_bed",
    "makes_way",
    "makes_way_for_mandatory",
    "list_changed",
    "day_rearranged",
]
WarningKind = Literal[
    "ward_overfull",
    "solver_limit",
    "solver_failure",
    "false_proof",
    "start_date_differs",
    "booked_in_past",
    "no_bookings",
    "no_booked_patient_listed",
    "planned_afresh",
    "new_patient_left_out",
    "displaced_patient_left_out",
    "price_of_bookings",
    "not_settled",
    "broken_rule",
]
DiagnosisKind = Literal[
    "no_place",
    "too_few_beds",
    "too_few_minutes",
    "more_conflicts",
    "conflicting_demands",
    "utilization_too_high",
    "utilization_not_reached",
    "schedule_exists",
    "undecided",
]
NoticeKind = ReasonKind | ChangeReasonKind | WarningKind | DiagnosisKind | Other

FaultKind = Literal[
    "missing",
    "bad_value",
    "ambiguous",
    "contradiction",
    "duplicate_id",
    "given_twice",
    "unknown_field",
    "unknown_room",
    "unknown_ward",
    "unknown_patient",
    "overlapping_blocks",
    "outside_horizon",
    "missing_table",
    "missing_column",
    "spreadsheet_error",
    "too_large",
    "unreadable_file",
    "malformed_file",
    "bad_encoding",
    "wrong_format",
    "newer_version",
    "unwritable_file",
    "unknown_extension",
    "would_overwrite",
    "no_schedule",
    "schedule_misfit",
    "cluster_unavailable",
]

ProgressKind = Literal["preparing", "diagnosing", "solving"]
