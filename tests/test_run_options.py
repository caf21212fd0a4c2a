"""An option is declared once, and every way in follows the declaration."""

import inspect
import re

import pytest
from attrs import evolve

import orsched
from builders import block, instance, patient, schedule
from cli_runner import command
from orsched import Defaults, InputError
from orsched.files.table_options import FILE_OPTIONS, LOG_OPTIONS, TABLE_OPTIONS, Keywords
from orsched.files.tables.option_values import DATES, PARSERS
from orsched.files.tables.readers.settings import setting_named
from orsched.files.tables.writers.guidance import note_on
from orsched.model.options import LEGALITY, OPTIONS, STANDING
from orsched.run_options import CheckKeywords, RunOptions, SolveKeywords
from orsched.serve.caps import Caps
from orsched.serve.operations import OPERATIONS
from orsched.serve.options import option_schemas

WEEK = instance([patient("a")], [block()])


def test_the_python_keywords_are_the_declared_options():
    assert SolveKeywords.__annotations__.keys() == {*OPTIONS, "start", "progress", "cancel"}
    assert CheckKeywords.__annotations__.keys() == set(LEGALITY)
    assert Keywords.__annotations__.keys() == TABLE_OPTIONS.keys() == {*PARSERS, *DATES}


@pytest.mark.parametrize("call", [orsched.solve, orsched.solve_or_diagnose, orsched.explain])
def test_introspection_shows_each_keyword_with_its_default(call):
    parameters = inspect.signature(call).parameters
    assert OPTIONS.keys() < parameters.keys()
    assert (parameters["master"].default, parameters["policy"].default) == ("highs", None)


def test_each_option_is_a_flag_of_run_and_a_newcomer_sees_ten_first():
    text = command("run", "--help").out
    flags = re.findall(r"^  (--[a-z-]+)", text, re.MULTILINE)
    for table in OPTIONS, FILE_OPTIONS, TABLE_OPTIONS, LOG_OPTIONS:
        assert {option.flag for option in table.values()} <= set(flags)
    main = text.partition("Main options:\n")[2].partition("\n\n")[0]
    assert re.findall(r"^  (--[a-z-]+)", main, re.MULTILINE) == flags[:10]
    assert {"--patients", "--blocks", "--out", "--time-limit"} < set(flags[:10])


def test_each_option_is_a_field_of_the_http_api():
    schemas = option_schemas(Caps())
    for name, option in OPTIONS.items():
        assert name in OPERATIONS["solve"].options
        assert option.help in schemas[name]["description"]


@pytest.mark.parametrize("name", STANDING)
def test_each_standing_option_is_a_row_of_the_settings_sheet(name):
    assert setting_named(OPTIONS[name].title) == name
    assert note_on("settings", name) == OPTIONS[name].description


def test_the_values_offered_to_a_planner_are_legal():
    for option in OPTIONS.values():
        assert [option.parsed(value) for value in option.choices] == list(option.choices)


def test_a_demand_is_as_given_else_as_planned_else_the_hospitals_own():
    week = evolve(WEEK, defaults=Defaults(policy="modified", max_overrun="30%", min_utilization="10%"))
    plan = schedule(week, [["a"]], policy="open", min_utilization=0.05, seed=7, effort=3)
    settings = RunOptions.of(week, {"min_utilization": "1%", "policy": None}, plan).settings
    assert (settings.min_utilization, settings.policy, settings.max_overrun) == (0.01, "open", 0.3)
    assert (settings.seed, settings.effort, settings.time_limit) == (0, None, 30)


def test_every_bad_option_is_named_at_once():
    with pytest.raises(InputError) as caught:
        orsched.solve(WEEK, min_utilization="lots", method="guess", seed=-1, max_overrun=0.9)
    places = [fault.place for fault in caught.value.faults]
    assert places == ["minimum utilization", "method", "seed", "maximum overrun"]


@pytest.mark.parametrize(
    "call",
    [
        lambda: orsched.solve(WEEK, time_limt=1),
        lambda: orsched.check(WEEK, schedule(WEEK, [["a"]]), seed=1),
        lambda: orsched.sweep(WEEK, threads=2),
    ],
)
def test_a_keyword_that_the_call_does_not_take_is_refused(call):
    with pytest.raises(TypeError, match="unexpected keyword"):
        call()
