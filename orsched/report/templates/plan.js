"use strict";
const all = (selector) => [...document.querySelectorAll(selector)];
const filters = all("#controls .filter");
const view = document.getElementById("view");
const [week, firstDay, lastDay] = ["shown-week", "first-day", "last-day"].map((id) => document.getElementById(id));

// Of an element that is about one day, or about a first and a last.
function inDates(element) {
  const days = element.closest("[data-days]")?.dataset.days.split(" ").map(Number);
  return !week || !days || (days[0] <= lastDay.selectedIndex && days.at(-1) >= firstDay.selectedIndex);
}

function applyFilters() {
  const active = filters.filter((select) => select.value !== "");
  const wanted = (element) => active.every((select) => element.dataset[select.id].split(" ").includes(select.value));
  // The timeline keeps the other cases, faded, so that a room never looks free when it is not.
  for (const box of all(".case")) box.classList.toggle("faded", !wanted(box));
  for (const row of all("tr[data-specialty]")) row.hidden = !(wanted(row) && inDates(row));
  for (const part of all(".overview [data-days]")) part.hidden = !inDates(part);
  for (const group of all(".daily tbody, .daily")) {
    group.hidden = !group.querySelector("tr[data-specialty]:not([hidden])");
  }
  for (const daily of all(".daily")) {
    const printed = "tr[data-specialty]:not([hidden]), tbody:not([hidden]) .has-terms";
    daily.style.setProperty("--rows", daily.querySelectorAll(printed).length);
  }
  // On paper, a part of a list must not pass for the whole.
  const names = active.map((select) => `${select.id} ${select.selectedOptions[0].text}`).join(" and ");
  for (const note of all(".filter-note")) {
    note.hidden = !active.length;
    note.textContent = `Only ${names}`;
  }
  const count = (section) => all(`${section} tr[data-specialty]:not([hidden])`).length;
  const scheduled = `${count("#lists")} scheduled`;
  const waiting = count("#unscheduled");
  document.getElementById("matches").value = week ? `${scheduled} on these dates; ${waiting} still waiting` : `${scheduled}, ${waiting} not`;
}

const weeks = () => [...week.options].slice(0, -2).map((option) => option.value.split(" ").map(Number));
// The nearest week that starts before the dates shown, or after.
const weekBy = (step) => (step < 0 ? weeks().reverse() : weeks()).find(([first]) => step * (first - firstDay.selectedIndex) > 0);

function showDates([first, last]) {
  [firstDay.selectedIndex, lastDay.selectedIndex] = [first, last];
  week.value = `${first} ${last}`;
  if (week.selectedIndex < 0) week.value = "";
  for (const note of all(".dates-note")) {
    note.hidden = last - first + 1 === firstDay.length;
    note.textContent = `Only ${firstDay.value}${last > first ? ` to ${lastDay.value}` : ""}`;
  }
  // Not `disabled`, which would take the keyboard's focus away.
  document.getElementById("earlier").setAttribute("aria-disabled", !weekBy(-1));
  document.getElementById("later").setAttribute("aria-disabled", !weekBy(1));
  applyFilters();
}

function offerDates() {
  const turn = (step) => weekBy(step) && showDates(weekBy(step));
  const showWeek = () => showDates(week.value.split(" ").map(Number));
  document.getElementById("earlier").addEventListener("click", () => turn(-1));
  document.getElementById("later").addEventListener("click", () => turn(1));
  document.addEventListener("keydown", (event) => {
    const step = { arrowleft: -1, arrowright: 1 }[event.key.toLowerCase()];
    const modified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
    if (step && !modified && !event.target.closest("select, .scroll")) turn(step);
  });
  week.addEventListener("change", showWeek);
  firstDay.addEventListener("change", () => showDates([firstDay.selectedIndex, Math.max(firstDay.selectedIndex, lastDay.selectedIndex)]));
  lastDay.addEventListener("change", () => showDates([Math.min(firstDay.selectedIndex, lastDay.selectedIndex), lastDay.selectedIndex]));
  const linked = document.getElementById(location.hash.slice(1))?.closest("[data-days]");
  if (linked) showDates(weeks()[Math.floor(parseInt(linked.dataset.days) / 7)]);
  else showWeek();
}

function showView() {
  for (const lists of all(".lists")) lists.hidden = lists.dataset.view !== view.value;
}

view.addEventListener("change", showView);
// A case on the timeline leads to its row in the lists by day.
document.getElementById("timeline").addEventListener("click", (event) => {
  if (!event.target.closest(".case")) return;
  view.value = "day";
  showView();
});
document.getElementById("with-waiting").addEventListener("change", (event) => {
  document.body.classList.toggle("with-waiting", event.target.checked);
});
for (const select of filters) select.addEventListener("change", applyFilters);
document.getElementById("print").addEventListener("click", () => {
  document.body.classList.add("lists-only");
  window.print();
});
window.addEventListener("afterprint", () => document.body.classList.remove("lists-only"));
document.getElementById("controls").hidden = false;
if (week) offerDates();
else applyFilters();
