"""A planner's whole way through the board, in real Chromium, against the real command."""

import json
import shutil

import pytest
from playwright.sync_api import expect

from places import SAMPLES
from serving import serve_command

HOSTILE = "<img src=x onerror=window.hit=1>"
EXPORT = f"""Elective waiting list;;;;;;
;;;;;;
Case no;Patient name;Service;Priority;Booked time (min);Consultant;Status
A1;{HOSTILE};Eyes;1;100;Dr Ames;Waiting
A2;Zoë Brand;Eyes;2;90;Dr Ames;Waiting
A3;Cy Dunn;eyes ;3;200;Dr Ames;Waiting
B1;Di East;Hips;1;120;Dr Bell;Waiting
B2;Ed Ford;Hips;3;60;Dr Bell;Waiting
B3;Flo Gray;Hips;2;60;Dr Bell;Cancelled
Total;;;;630;;
"""
SURNAMES = {"A2": "Brand", "B1": "East", "B2": "Ford"}
SESSIONS = (
    "Theatre,Date,Start,Minutes,Specialty\nEast,2027-01-04,08:00,240,Eyes\nWest,2027-01-05,08:00,240,Hips\n"
)
DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


def test_from_a_messy_export_to_the_printed_lists(browser, tmp_path):
    context = browser.new_context(viewport={"width": 1366, "height": 700})
    page, hosts, errors = context.new_page(), set(), []
    context.on("request", lambda request: hosts.add(request.url.split("/")[2]))
    context.on("weberror", lambda error: errors.append(error.error))
    context.on("console", lambda message: errors.append(message.text))
    status = page.locator("#status")

    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    def case(name):
        return page.locator(f".case[data-patient='\"{name}\"']")

    def expect_list(number, names):
        expect(page.locator(f".case[data-in='{number}'] b")).to_have_text([SURNAMES[name] for name in names])

    with serve_command(tmp_path) as (_, client):
        page.goto(client.address)
        expect(page.get_by_text("Drop your workbook")).to_be_visible()
        page.evaluate(DROP, [["export (3).csv", EXPORT], ["rota.csv", SESSIONS]])
        press("1 is the most urgent")
        expect(page.get_by_label("Booked time (min) is read as")).to_have_value('"duration"')
        press("Put this week on the board")
        press("Plan the week")
        expect(status).to_contain_text("Planned 4 patients", timeout=200_000)  # a first solve may compile
        before = page.locator(".case[data-in='1']").evaluate_all("cases => cases.map(patientOf)")

        case("A2").hover()
        page.mouse.down()
        page.locator(".session").last.hover(position={"x": 2, "y": 9}, force=True)
        expect(page.locator(".session.could")).to_have_attribute("data-block", "0")
        page.mouse.up()
        expect_list(1, ["A2", *before])
        expect(status).to_contain_text("West on Tue 5 Jan at 08:00 does not take the specialty Eyes")
        expect(page.locator(".caption.wrong")).to_contain_text("13:15")
        page.keyboard.press("Control+z")
        expect(status).to_contain_text("Every rule is kept")
        expect_list(1, before)

        case(before[0]).focus()
        for key in "Space", "ArrowRight", "Space":
            page.keyboard.press(key)
        expect_list(1, before[::-1])
        expect(case(before[0])).to_be_focused()

        case("B2").click()
        press("Pin")
        press("Add a patient")
        page.get_by_label("Case number").fill("B9")
        page.get_by_role("combobox", name="Specialty").select_option(label="Hips")
        page.get_by_label("Minutes of surgery").fill("140")
        page.get_by_label("Must be in this plan").check()
        press("Add")
        press("Plan again")
        expect(status).to_contain_text("Planned again", timeout=20_000)
        press("Changes 3")
        page.get_by_label("Your own reason for B1").fill("Agreed with Dr Bell")
        page.keyboard.press("Enter")
        expect(status).to_contain_text("Saved your reason")

        page.reload()
        expect(page.locator(".case.pinned b")).to_have_text(["Ford"])
        expect(case("B9")).to_have_attribute("data-in", "1")
        press("Print or download")
        with page.expect_popup() as opened:
            press("Open the lists to print")
        paper = opened.value
        expect(paper.get_by_role("button", name="Print the lists")).to_be_visible()
        expect(paper.locator("#changes")).to_contain_text("Planner: Agreed with Dr Bell")
        paper.emulate_media(media="print")
        sheets = paper.locator(".daily:visible")
        expect(sheets).to_have_count(2)
        expect(sheets.first).to_contain_text(HOSTILE)
        expect(sheets.last).to_contain_text("B9")
        assert [one.evaluate("window.hit") for one in (page, paper)] == [None, None]
        context.close()
    assert (hosts, errors) == ({f"127.0.0.1:{client.port}"}, [])


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """Of a board that holds a planned week."""
    folder = shutil.copytree(SAMPLES / "board-v1" / "work", tmp_path_factory.mktemp("board") / "work")
    with serve_command(folder) as (_, client):
        yield client.address


@pytest.fixture
def page(browser, address):
    with browser.new_context(viewport={"width": 1366, "height": 700}) as context:
        page = context.new_page()
        page.goto(address)
        expect(page.locator(".case")).to_have_count(5)
        yield page


def test_the_board_works_where_site_data_is_blocked(browser, address, tmp_path):
    (tmp_path / "Default").mkdir()
    blocked = {"profile": {"default_content_setting_values": {"cookies": 2}}}
    (tmp_path / "Default" / "Preferences").write_text(json.dumps(blocked))
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with browser.browser_type.launch_persistent_context(tmp_path, executable_path=path) as context:
        page = context.new_page()
        page.goto(address)
        assert page.evaluate("try { localStorage } catch (error) { error.name }") == "SecurityError"
        page.get_by_role("link", name="of beds").click()
        page.reload()
        expect(page.locator(".case")).to_have_count(5)
        assert "token" not in page.url


def test_a_new_tab_shares_the_token(page):
    other = page.context.new_page()
    other.goto(page.url)
    expect(other.locator(".case")).to_have_count(5)


def test_nothing_that_is_typed_goes_to_a_spelling_service(page):
    page.get_by_role("button", name="Add a patient").click()
    expect(page.get_by_label("Name", exact=True)).to_be_visible()
    offered = "fields => fields.map(one => `${one.spellcheck} ${one.writingSuggestions ?? false}`)"
    assert set(page.locator("input").evaluate_all(offered)) == {"false false"}


@pytest.mark.parametrize(
    ("button", "title"),
    [
        ("Saved", "Your work is saved after every edit"),
        ("History", "History"),
        ("Help", "Using the board"),
        ("Options", "Options"),
        ("Print or download", "Print or download"),
        ("Add a patient", "Add a patient"),
    ],
)
def test_a_dialog_is_named_by_its_heading(page, button, title):
    page.get_by_role("button", name=button, exact=True).click()
    expect(page.get_by_role("dialog", name=title, exact=True)).to_be_visible()


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_each_mark_shows_in_high_contrast(page, scheme):
    page.emulate_media(forced_colors="active", color_scheme=scheme)

    def shows(selector, change):
        """Whether the change makes any difference to the screen."""
        before = page.screenshot()
        page.locator(selector).first.evaluate(f"one => {change}")
        return page.screenshot() != before

    hide, mark = "one.style.visibility = 'hidden'", "one.classList.add('{}')".format
    marks = {
        "a chosen case": (".case", mark("chosen")),
        "a case in overtime": (".case[data-in='1']", mark("beyond")),
        "a specialty": (".case", "one.style.setProperty('--colour', 'red')"),
        "a chosen waiting patient": (".waiting", mark("chosen")),
        "a risky list": (".caption", mark("risky")),
        "the open tab": ("#tabs button", "one.ariaPressed = 'false'"),
        "beds taken": (".bar .before", hide),
        "a session": (".session", hide),
        "the place to put down": (".session", "one.parentNode.append(marker)"),
        "the waiting list as a target": (
            "#side",
            f"(document.body.classList.add('carrying'), {mark('target')})",
        ),
    }
    assert [name for name, (selector, change) in marks.items() if not shows(selector, change)] == []


def test_putting_a_patient_back_leaves_the_weekend_s_target_drawn(page):
    page.locator(".case").first.focus()
    for key in "Space", "Escape":
        page.keyboard.press(key)
    expect(page.locator("#beds .bar .target")).to_have_count(2)
