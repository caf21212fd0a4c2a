"""The stable names by which programs tell sentences apart. The comments are docs/reference/kinds.md."""

from typing import Literal

# Of a sentence from another tool, or from a file written before there were kinds.
Other = Literal["other"]

ReasonKind = Literal[
    "free_place",  # They can be added as things stand, and the objective would not fall
    "costs_too_much",  # They fit only where their day or the block costs more than it gains
    "specialty_not_taken",  # No block takes their specialty
    "room_unsuited",  # Their room has no block that takes their specialty
    "too_soon",  # Every block that could take them is before `book_from`
    "days_unsuited",  # No block that could take them falls on their allowed days
    "patient_unavailable",  # They are unavailable on the day of every block that could take them
    "pin_unsuited",  # No block that could take them is where they are pinned
    "others_blocks",  # Every block that could take them belongs to other surgeons
    "owners_away",  # Every block that could take them stays empty, as its surgeons are away
    "rule_forbids",  # A rule plugin bars them from every block that could take them
    "too_long",  # The surgery is longer than any block they could have
    "policy_forbids",  # The policy allows them in no block that suits
    "no_bed",  # Their ward or intensive care is full for every block that suits
    "surgeon_unavailable",  # Their surgeon is away, elsewhere or out of minutes in every block with time left
    "blocks_given_away",  # Every block that suits is given to patients whom the policy keeps apart from them
    "no_time",  # Every block that suits is too full, at a cap, or given away
    "no_bed_where_time",  # Some blocks have the time, but the ward is full after each
    "surgeon_or_bed",  # Of the blocks with time left, some lack the surgeon and the others a bed
    "list_full",  # Every block that suits is at its `max_cases` or a rule plugin's cap, or given away
    "limit_reached",  # A resource, their other case or a rule plugin's limit bars every block with time left
    "several_limits",  # Of the blocks with time left, some are at such a limit; others lack a surgeon or bed
    "no_schedule",  # The result holds no schedule at all
]
ChangeReasonKind = Literal[
    "mandatory",  # Added, because they are mandatory
    "pinned",  # Added, because they are pinned
    "from_waiting_list",  # Added: they waited in the old plan, and there was room
    "new_on_list",  # Added: they are new, and there was room
    "off_the_list",  # They are no longer on the list
    "set_aside_row",  # Their row was set aside, say for its status
    "block_gone",  # Their old block no longer exists
    "day_outside_plan",  # Their old day is outside the new horizon
    "too_soon",  # Their old day is before `book_from`
    "day_not_allowed",  # Their old day is outside their allowed days
    "needs_other_room",  # They now need another room
    "specialty_not_taken",  # Their old block does not take their specialty
    "surgeon_away",  # One of their surgeons is away during their old block
    "list_too_long",  # Their old list no longer fits its block
    "policy_forbids",  # The policy does not allow their old list
    "surgeon_minutes",  # One of their surgeons would have too many minutes that day
    "surgeon_in_two_rooms",  # One of their surgeons would be in more rooms at once than allowed
    "no_bed",  # Their ward or intensive care would be short of beds
    "pinned_elsewhere",  # They are pinned to another day, room or block
    "patient_unavailable",  # They are unavailable on their old day
    "others_blocks",  # Their old block belongs to another surgeon
    "owners_away",  # Their old block stays empty, as its surgeons are away
    "list_full",  # Their old list has more than its block's `max_cases`
    "out_of_order",  # Their old list does not have early cases first and late ones last
    "change_over",  # Their old list ends too late for the change-over to the room's next block
    "overrun_margin",  # Their old list leaves fewer minutes free than `max_overrun` asks
    "no_resource",  # Too many blocks at once, or cases that day, would need a resource
    "same_person",  # The same person would have two cases that day
    "rule_forbids",  # Their old booking breaks a rule plugin's limit
    "makes_way",  # Their own booking was sound, but gave way in mending the plan
    "makes_way_for_mandatory",  # The same, for an unbooked mandatory patient or one pinned to their block
    "list_changed",  # They keep their block, at another time
    "day_rearranged",  # They keep their day, in another block
    "by_hand",  # The planner made the change, or gave a reason, which an anonymous copy leaves out
]
WarningKind = Literal[
    "ward_overfull",  # A ward already holds more patients than its open beds, and takes nobody new that day
    "unlisted_need",  # A patient's need is no listed resource or surgeon, and is taken for a further surgeon
    "urgent_left_out",  # Patients of the most urgent class wait, for less urgent ones or for their costs
    "overdue_left_out",  # Patients far past their due date wait, though others who are not due could make way
    "urgent_unproven",  # With `--urgent-first`, it is not proven that the plan holds the most of a class
    "no_urgency",  # `--urgent-first` changes nothing, as no patient is of those classes
    "solver_limit",  # The solver refused a model, say for its licence. The best schedule so far is kept
    "solver_failure",  # The solver broke down on a model. The run went on without that answer
    "false_proof",  # A legal schedule contradicts a solver's proof, which is therefore not used
    "start_date_differs",  # The old plan starts on another date, so bookings are matched by date
    "booked_in_past",  # Patients booked before the new start are still on the list, and are planned again
    "past_kept",  # How many bookings before `book_from` were kept from the old plan
    "past_left_list",  # Patients booked before `book_from` have left the list, and what became of their beds
    "past_breaks_rule",  # The input goes against bookings before `book_from`, which stay as they were
    "no_bookings",  # The old schedule holds no bookings
    "no_booked_patient_listed",  # Nobody booked in the old schedule is on the list
    "planned_afresh",  # No plan was found that keeps the booked days
    "new_patient_left_out",  # New patients wait though they outrank someone booked
    "displaced_patient_left_out",  # Displaced patients wait though they outrank someone booked
    "sessions_released",  # With `--release-sessions`: how many sessions were emptied
    "price_of_bookings",  # A fresh plan is worth more, or has more urgent patients, than the one kept
    "not_settled",  # Restoring old blocks and order broke a rule, so the plan may hold needless changes
    "broken_rule",  # The schedule that was simulated, printed or exported breaks a rule
    "past_due",  # Patients are booked after their due date, or pass it while waiting. `late` lists them
    "carried_over",  # The plan follows an earlier one, and this is how many nights it took over
    "carry_over_doubt",  # The earlier plan can't tell something, or this week has no place for it
    "not_carried_over",  # `--from` was given a plan of earlier days, whose beds only `--after` counts
    "hand_edit",  # How something in an edited workbook was read, or that it was ignored
    "not_staggered",  # A simulation lets no case wait for a surgeon who is in several rooms at once
    "log_mismatch",  # In a replay against a log, some patients are not in it, or are there on another day
]
DiagnosisKind = Literal[
    "no_place",  # A patient has no place even in an empty week
    "too_few_beds",  # Too many mandatory patients need a ward's bed on one day
    "too_few_minutes",  # The mandatory patients need more minutes than their blocks have
    "limit_exceeded",  # They need too much of a surgeon's minutes, a daily resource or a rule plugin's stock
    "more_conflicts",  # How many more of those four were found than are listed
    "conflicting_demands",  # A set of demands can't all be met
    "utilization_too_high",  # The minimum utilization is proven out of reach
    "utilization_not_reached",  # It was not reached, but is not ruled out
    "schedule_exists",  # The input has a schedule, which the search missed
    "undecided",  # None was found, and none ruled out
]
NoteKind = Literal[
    "assumption",  # The input left something open, and this is what was taken
    "ignored_column",  # A column that was not read looks as if it limits the plan, or fits a field too
    "hidden_rows",  # Rows that the workbook hides were read like the others
    "doubtful_data",  # Legal, but often a slip, such as a name that matches nothing or a placeholder date
    "learned",  # Minutes or nights come from a log of past cases, and this is what they rest on
    "scored_anew",  # An aim has replaced the scores that the list came with
    "set_aside",  # Only among a schedule's warnings: a summary of the instance's `set_aside`
]
NoticeKind = ReasonKind | ChangeReasonKind | WarningKind | NoteKind | DiagnosisKind | Other

SetAsideKind = Literal[
    "status",  # The patient is cancelled, suspended, postponed, treated or deceased
    "closed",  # The session is closed
    "filtered",  # A row filter leaves it out
    "hidden",  # The workbook hides the row, and hidden rows were to be skipped
    "bad_row",  # The row has a fault, and such rows were to be skipped
    "outside_plan",  # The session lies outside the days planned
    "operated",  # The patient was booked in an earlier plan, given with `--after`
]

FaultKind = Literal[
    "missing",  # A required field, cell or argument has no value
    "bad_value",  # A value or option is of the wrong type, form or range
    "ambiguous",  # A date, number, column or sheet can be read in two ways
    "contradiction",  # Values can't hold together, such as an end before its start
    "duplicate_id",  # Two entries have one id
    "given_twice",  # A field or setting is given twice
    "unknown_field",  # orsched knows no such field or setting
    "unknown_room",  # A room is not listed
    "unknown_ward",  # A ward is not listed
    "unknown_resource",  # A need looks like a resource's id, misspelt
    "unknown_patient",  # A patient is not on the list
    "overlapping_blocks",  # Two blocks of one room overlap
    "outside_horizon",  # A block lies outside the days planned
    "missing_table",  # A table or sheet is absent or empty
    "missing_column",  # No column holds a field that is needed
    "spreadsheet_error",  # A cell holds an error, or a formula with no result
    "too_large",  # A file, table or sweep is over a limit
    "unreadable_file",  # The system can't read the file
    "malformed_file",  # The file is not valid JSON, or not a sound table or workbook
    "bad_encoding",  # The file's text encoding is wrong or unclear
    "wrong_format",  # The file holds something other than what was asked for
    "newer_version",  # The file is of a newer version than this orsched reads
    "unwritable_file",  # An output can't be written
    "unknown_extension",  # An output's name picks no format
    "would_overwrite",  # An output would replace an input, or the user's work
    "cannot_forecast",  # The sessions don't repeat, or the list has no waits, classes or due dates
    "no_schedule",  # The schedule given holds none: it is `infeasible` or `unknown`
    "schedule_misfit",  # The schedule is of another instance, or breaks this one's rules
    "cluster_unavailable",  # The Dask scheduler can't be reached, or has no workers
]

ProgressKind = Literal[
    "preparing",  # A plugin announces one-off work outside the time limit, such as compiling
    "diagnosing",  # `solve_or_diagnose` found no schedule, and starts to look for the cause
    "solving",  # Every other report
]
