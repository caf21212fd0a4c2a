"""The plan's page in real Chromium."""

import pytest
from attrs import evolve

from builders import block, instance, patient, schedule
from orsched import Pin, Resource, Surgeon, Turnover, Unscheduled, Ward
from orsched.report.plan.export import export

HOSTILE = [
    "<script>window.hit=1</script>",
    '"><img src=x onerror="window.hit=1">',
    "' onmouseover='window.hit=1",
    "</style></title></option>&amp;",
    "{{ 7*7 }}",
    "Zoë 眼科 ]\\",
]


@pytest.fixture
def show(browser, tmp_path):
    """Opens a plan. Any script error, or any request but for the file itself, fails the test."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, offline=True)
    page, path, requests, errors = context.new_page(), tmp_path / "plan.html", [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: errors.append(message.text))

    def opened(week, plan, anchor=""):
        export(week, plan, path)
        page.goto(path.as_uri() + anchor)
        return page

    yield opened
    context.close()
    assert ([url.partition("#")[0] for url in requests], errors) == ([path.as_uri()], [])


def big_week():
    """300 patients of 12 specialties; 250 of them fill ten rooms for five days."""
    patients = [
        patient(f"P{k:03d}", specialty=f"specialty {k % 12}", surgeon=f"S{k % 25}", duration=75)
        for k in range(300)
    ]
    week = instance(
        patients, [block(f"OR{room}", day, minutes=480) for day in range(5) for room in range(10)]
    )
    return week, schedule(
        week, [[p.id for p in patients[k : k + 5]] for k in range(0, 250, 5)], policy="open"
    )


def shown(page, section):
    return page.locator(f"{section} tr[data-specialty]:visible th").all_inner_texts()


def test_hostile_names_stay_text(show):
    patients = [patient(name, specialty=name, surgeon=name, procedure=name, los=1) for name in HOSTILE]
    wards = [Ward(id=name, beds=1) for name in HOSTILE]
    week = instance(patients, [block(name) for name in HOSTILE[1:]], wards=wards, name=HOSTILE[3])
    plan = schedule(week, [[name] for name in HOSTILE[1:]])
    left = Unscheduled(patient=HOSTILE[0], reason=HOSTILE[1])
    page = show(week, evolve(plan, unscheduled=(left,), warnings=tuple(HOSTILE)))
    assert shown(page, "#unscheduled") + shown(page, "#lists") == HOSTILE
    assert HOSTILE[3] in page.title()
    for name in HOSTILE[1:]:
        page.select_option("#surgeon", label=name)
        assert shown(page, "#lists") == [name]
        assert name in page.get_attribute(".case:not(.faded)", "title")
    assert page.evaluate("window.hit") is None
    assert page.locator("img, script, [onmouseover]").count() == 1


def test_filters_combine_and_clear(show):
    page = show(*big_week())
    page.select_option("#surgeon", label="S3")
    assert shown(page, "#lists") == [f"P{k:03d}" for k in range(3, 250, 25)]
    assert shown(page, "#unscheduled") == ["P253", "P278"]
    page.select_option("#specialty", label="specialty 4")
    assert shown(page, "#lists") == page.locator(".case:not(.faded) span").all_text_contents() == ["P028"]
    assert (
        page.locator(".daily:visible .filter-note").inner_text()
        == "Only specialty specialty 4 and surgeon S3"
    )
    page.select_option("#surgeon", label="All")
    page.select_option("#specialty", label="All")
    assert page.inner_text("#matches") == "250 scheduled, 50 not"
    assert page.locator(".faded, .filter-note:visible").count() == 0


def test_the_timeline_is_to_scale(show):
    week = instance([patient("a"), patient("b", duration=120)])
    page = show(week, schedule(week, [["a", "b"]]))
    session, *parts = (box.bounding_box() for box in page.locator(".lane > :not(.chance)").all())
    minute = session["width"] / 240
    minutes = [(round((box["x"] - session["x"]) / minute), round(box["width"] / minute)) for box in parts]
    assert minutes == [(0, 60), (60, 20), (80, 120)]


def test_beds_show_against_the_weekend_target(show):
    week = instance([patient("a", los=6)], wards=[Ward(id="general", beds=5, weekend_beds=1, occupied=1)])
    page = show(week, schedule(week, [["a"]], extra_weekend_beds="50%"))
    cells = [text.strip() for text in page.locator("#beds td").all_inner_texts()]
    assert cells[4:] == ["2 of 5", "2 of 3 (1 over target)", "1 of 3 (target 1)"]


def test_300_patients_can_be_read_and_told_apart_without_colour(show):
    page = show(*big_week())
    legible = "e => e.clientWidth && e.scrollWidth <= e.clientWidth && getComputedStyle(e).fontSize == '11px'"
    assert page.locator(".case > *").evaluate_all(f"labels => labels.filter({legible}).length") == 2 * 250
    assert len(set(page.locator(".case b").all_inner_texts())) == 12
    for width in 1366, 400:
        page.set_viewport_size({"width": width, "height": 768})
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_a_hospitals_own_rules_show_as_text_on_screen_and_paper(show):
    robot, helper = HOSTILE[:2]
    fields = {"los": 3, "icu_nights": 1, "nights_before": 1, "order": "early", "pin": Pin(day=1)}
    week = instance(
        [patient("a", surgeon="Ada", needs=(robot, helper), **fields), patient("b", surgeon="Bo")],
        [block(day=1, surgeons=("Ada", helper), max_cases=2), block(day=1, start="12:00")],
        wards=[Ward(id=name, beds=1) for name in ("general", "ICU")],
        resources=[Resource(id=robot, count=2)],
        turnover=Turnover(same_surgeon=0, other_surgeon=0, between_blocks=30),
    )
    page = show(week, schedule(week, ["a", "b"]))
    assert page.locator("#patient-0 td").all_inner_texts()[-3:] == [
        "1 night before, 3 after (1 in ICU)",
        f"{robot}, {helper}",
        "goes early, pinned",
    ]
    assert [text.strip() for text in page.locator("#resources td").all_inner_texts()[:2]] == [
        "0 of 2",
        "1 of 2",
    ]
    session, change_over = (
        page.locator(f".lane .{c}").first.bounding_box() for c in ("session", "change-over")
    )
    assert round(240 * change_over["width"] / session["width"]) == 30
    page.emulate_media(media="print")
    (heading,) = page.locator(".block:visible").all_inner_texts()
    assert heading.endswith(f"reserved for Ada or {helper}, at most 2 cases, change-over from 11:30")
    page.emulate_media(media="screen")
    page.select_option("#surgeon", label=helper)
    assert shown(page, "#lists") == ["a"]
    assert page.locator("img, script").count() == 1


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_each_daily_list_prints_on_one_page(show, paper):
    def pages():
        return page.pdf(format=paper).count(b"/Type /Page\n")

    page = show(*big_week())
    page.evaluate("window.print = () => {}")
    page.click("#print")
    assert pages() == 5
    page.select_option("#surgeon", label="S3")
    page.click("#print")
    assert pages() == 5
    assert pages() > 6  # the button's choice lasts for one printing only


def test_lists_print_by_theatre_and_by_surgeon_with_hours_version_and_broken_rules(show):
    people = [patient(name, surgeon=surgeon) for name, surgeon in zip("abcdw", "XYXXX", strict=True)]
    week = instance(people, [block(minutes=100), block("B", start="13:00"), block("B", day=1)])
    plan = schedule(week, ["ab", "c", "d"])
    page = show(week, plan)
    expected = {"day": ["abc", "d"], "theatre": ["ab", "c", "d"], "surgeon": ["acd", "b"]}
    for view, lists in expected.items():
        page.emulate_media(media="screen")
        page.select_option("#view", view)
        page.emulate_media(media="print")
        sheets = page.locator(".daily:visible").all()
        assert [
            "".join(sheet.locator("tr[data-specialty] th").all_inner_texts()) for sheet in sheets
        ] == lists
        assert "08:00-09:40" in sheets[0].inner_text()
        for words in f"Version {plan.plan_version}, written", "NOT A VALID PLAN":
            assert all(words in sheet.locator("thead").inner_text() for sheet in sheets)


def test_paper_has_every_note_and_waiting_patients_only_if_asked(show):
    week = instance([patient("a"), patient("w")])
    page = show(week, evolve(schedule(week, ["a"]), warnings=tuple(f"Note {k}." for k in range(9))))
    page.evaluate("window.print = () => {}")
    for asked, button in (False, False), (True, False), (False, True):
        page.emulate_media(media="screen")
        page.set_checked("#with-waiting", asked)
        if button:
            page.click("#print")
        page.emulate_media(media="print")
        assert shown(page, "#unscheduled") == ["w"] * asked
        assert page.inner_text("body").count("Note 8.") == 1


def three_weeks(**fields):
    """A case on the Monday and the Thursday of each, named after its day."""
    days = 0, 3, 7, 10, 14, 17
    people = [patient(f"d{day}", surgeon="Ada", los=1, needs=("robot",), pin=Pin(day=day)) for day in days]
    week = instance(
        [*people, patient("waits")],
        [block(day=day) for day in days],
        days=20,
        wards=[Ward(id="general", beds=1)],
        resources=[Resource(id="robot", count=1)],
        **fields,
    )
    return week, schedule(week, [[p.id] for p in people])


def dated(page):
    """The cases of the timeline and of the lists, and the first days of the beds and the resources."""
    firsts = page.locator(".by-day thead th:nth-child(2):visible").all_inner_texts()
    return page.locator(".case:visible span").all_text_contents(), shown(page, ".lists"), firsts


def test_weeks_turn_by_mouse_and_keyboard(show):
    page = show(*three_weeks())
    assert dated(page) == (["d0", "d3"], ["d0", "d3"], ["Mon 4 Jan"] * 2)
    page.get_by_label("Next week").click()
    assert dated(page) == (["d7", "d10"], ["d7", "d10"], ["Mon 11 Jan"] * 2)
    assert page.inner_text("#matches") == "2 scheduled on these dates; 1 still waiting"
    for key, cases in ("ArrowRight", ["d14", "d17"]), ("Enter", ["d14", "d17"]), ("ArrowLeft", ["d7", "d10"]):
        page.keyboard.press(key)
        assert shown(page, "#lists") == cases
    page.select_option("#shown-week", label="All 3 weeks")
    assert [len(part) for part in dated(page)] == [6, 6, 6]
    assert shown(page, "#unscheduled") == ["waits"]
    page.set_viewport_size({"width": 400, "height": 768})
    assert page.evaluate("document.documentElement.scrollWidth") <= 400


@pytest.mark.parametrize(("anchor", "cases"), [("", ["d7", "d10"]), ("#patient-5", ["d14", "d17"])])
def test_the_page_opens_at_the_first_week_that_takes_bookings_or_at_a_link(show, anchor, cases):
    assert shown(show(*three_weeks(book_from=5), anchor), "#lists") == cases


def test_without_scripts_every_week_is_there(browser, tmp_path):
    export(*three_weeks(), path := tmp_path / "plan.html")
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(path.as_uri())
        assert [len(part) for part in dated(page)] == [6, 6, 6]
        page.get_by_role("link", name="Week 3").click()
        assert page.inner_text(":target") == "Week 3, Mon 18 Jan to Sat 23 Jan"


@pytest.mark.parametrize(("view", "sheets"), [("day", 3), ("theatre", 3), ("surgeon", 1)])
def test_a_range_of_dates_is_printed(show, view, sheets):
    page = show(*three_weeks())
    page.select_option("#first-day", label="Thu 7 Jan")
    page.select_option("#last-day", label="Thu 14 Jan")
    page.select_option("#view", view)
    page.evaluate("window.print = () => {}")
    page.click("#print")
    page.emulate_media(media="print")
    assert shown(page, ".lists") == ["d3", "d7", "d10"]
    # Only a surgeon's sheet covers several days, and could pass for all of theirs.
    notes = page.locator(".dates-note:visible").all_inner_texts()
    assert notes == ["Only Thu 7 Jan to Thu 14 Jan"] * (view == "surgeon")
    assert page.pdf().count(b"/Type /Page\n") == sheets


def test_the_last_day_never_comes_before_the_first(show):
    page = show(*three_weeks())
    page.select_option("#first-day", label="Mon 18 Jan")
    assert (page.input_value("#last-day"), shown(page, "#lists")) == ("Mon 18 Jan", ["d14"])


def test_sessions_are_marked_on_the_timeline_and_on_a_surgeons_sheet(show):
    ada = HOSTILE[0]
    week = instance(
        [patient("a", surgeon=ada), patient("b", surgeon=ada), patient("c", surgeon="Bo")],
        [block(), block(day=1), block("B", day=1, cost=1), block(day=2, cost=1)],
        surgeons=[Surgeon(id=ada, rooms=2)],
        book_from=1,
    )
    page = show(week, schedule(week, ["", "ac", "b", ""]))
    assert page.locator("#dates").count() == 0
    assert page.locator(".day h3").all_inner_texts()[:2] == ["Mon 4 Jan no new bookings", "Tue 5 Jan"]
    assert page.locator(".mark").all_inner_texts() == ["⇄", "⇄, optional", "optional, shut"]
    page.select_option("#view", "surgeon")
    page.emulate_media(media="print")
    own, others = page.locator(".daily:visible").all_inner_texts()
    assert f"{ada} is also in Theatre B" in own
    assert (own.count("not staggered"), others.count("not staggered")) == (2, 0)
