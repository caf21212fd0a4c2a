"""Three weeks of a rolling plan of four, in real Chromium. The server is killed at the end of each visit."""

import json
from contextlib import contextmanager

from playwright.sync_api import expect

from serving import serve_command

ROTA = "Theatre,Day,Start,Minutes,Surgeon\n1,Mon,08:00,240,Dr Ames\n1,Thu,08:00,240,Dr Ames\n"
NAMES = {k: f"Renée Müller{k:02}" for k in range(1, 41)}


def export(numbers, died=()):
    status = dict.fromkeys(numbers, "Waiting") | dict.fromkeys(died, "Deceased")
    rows = (f"PW{k:04},{NAMES[k]},H {k}77,Eyes,Dr Ames,70,{100 - k},{status[k]}\n" for k in numbers)
    return "Case ID,Name,Hospital number,Specialty,Surgeon,Minutes,Score,Status\n" + "".join(rows)


class Visit:
    def __init__(self, page):
        self.page, self.status = page, page.locator("#status")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def drop(self, **files):
        given = [{"name": f"{n}.csv", "mimeType": "text/csv", "buffer": t.encode()} for n, t in files.items()]
        self.page.set_input_files("input[type=file]", given)

    def cases(self, day):
        return self.page.get_by_role("region", name=day, exact=True).locator(".case")

    def booked(self, day):
        """Their numbers, in order."""
        expect(self.cases(day).first).to_be_visible()
        return [int(name[2:]) for name in self.cases(day).evaluate_all("cases => cases.map(patientOf)")]

    def find(self, text):
        self.page.get_by_label("Find", exact=True).fill(text)
        self.page.keyboard.press("Enter")
        return self.page.locator("#card")


def test_three_weeks_of_a_rolling_plan(browser, tmp_path):
    errors = []

    @contextmanager
    def on(today):
        with (
            serve_command(tmp_path, today=today) as (_, client),
            browser.new_context(viewport={"width": 1366, "height": 700}) as context,
        ):
            context.on("weberror", lambda error: errors.append(error.error))
            page = context.new_page()
            page.on("dialog", lambda dialog: dialog.accept())
            page.goto(client.address)
            yield Visit(page), page

    with on("2027-01-01") as (board, page):
        board.drop(list=export(range(1, 33)), rota=ROTA)
        page.get_by_label("First day to plan").fill("2027-01-04")
        board.press("Change")
        expect(page.get_by_text("Start date: 2027-01-04")).to_be_visible()
        page.get_by_label("How far ahead").select_option(label="4 weeks")
        board.press("Put these weeks on the board")
        board.press("Options")
        page.get_by_label("Notice for a new booking").select_option(label="3 days")
        board.press("Save")
        board.press("Plan the weeks")
        expect(board.status).to_contain_text("Planned 24 patients", timeout=200_000)  # it may compile
        monday, thursday = board.booked("Mon 4 Jan"), board.booked("Thu 7 Jan")

    with on("2027-01-06") as (board, page):
        lost = monday.pop(0)
        board.cases("Mon 4 Jan").first.click()
        board.press("Did not take place")
        board.cases("Thu 7 Jan").nth(1).click()
        board.press("Cancel operation…")
        board.press("Rebook")
        page.get_by_role("region", name="Thu 7 Jan").locator(".caption").click()
        expect(page.locator(".filler").first).to_contain_text(f"{NAMES[lost]} (PW{lost:04}) at 09:25")
        board.press(f"Book PW{lost:04}")
        expect(board.status).to_contain_text("at short notice. ✓ Every rule is kept. 2 changes to tick off")
        rebooked, thursday[1] = thursday[1], lost
        assert board.booked("Thu 7 Jan") == thursday

    with on("2027-01-11") as (board, page):
        died, *kept = board.booked("Thu 14 Jan")
        board.press("Files")
        board.drop(newer=export([k for k in NAMES if k not in monday], died=[died]))
        board.press("Bring the diary up to date")
        expect(page.get_by_role("heading", level=1)).to_contain_text("Mon 11 Jan to Sun 7 Feb")
        assert board.booked("Thu 14 Jan") == kept
        board.press("Changes 3")
        expect(page.locator("h3:text('No longer on the list') + .change")).to_contain_text(
            f"{NAMES[died]} (PW{died:04}) Status: Deceased."
        )
        board.press(f"Tick off PW{died:04}")
        board.press("Changes 2")
        board.press("Plan again")
        expect(board.status).to_contain_text("Planned again. ✓ Every rule is kept", timeout=60_000)
        expect(board.find(f"renee muller{rebooked:02}")).to_contain_text("Booked: Thu 14 Jan")
        expect(page.locator(".case.chosen")).to_be_in_viewport()
        board.press("Plan again")  # and the server dies under it

    with on("2027-01-19") as (board, page):
        board.press("Roll forward")
        expect(page.get_by_role("heading", level=1)).to_contain_text("Mon 18 Jan to Sun 14 Feb")
        board.press("The week before")
        expect(page.locator(".past-day tr")).to_have_count(6)
        board.press(f"Did not take place: PW{rebooked:04}")
        expect(page.locator(".past-day tr")).to_have_count(5)
        expect(board.find(f"h{rebooked}77 muller{rebooked:02}")).to_contain_text("Waiting.")
        expect(board.find(f"PW{died:04}")).to_contain_text("Set aside: Status: Deceased.")
        expect(board.find(f"PW{monday[0]:04}")).to_contain_text("Operated on: Mon 4 Jan 2027")
        expect(page.locator(".past-day .chosen")).to_contain_text(NAMES[monday[0]])
        board.press("Print or download")
        with page.expect_download() as download:
            board.press("JSON")
        lists = json.loads(download.value.path().read_bytes())["blocks"]
        assert [[int(s["patient"][2:]) for s in one["surgeries"]] for one in lists] == [monday, thursday]
        board.press("Close")
        board.press("History")
        expect(page.locator(".history > *").filter(has_text="at short notice")).to_contain_text(
            "Wed 6 Jan 2027"
        )
    assert errors == []
