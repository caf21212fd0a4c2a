"use strict";
const all = (selector) => [...document.querySelectorAll(selector)];
const filters = all("#controls .filter");
const view = document.getElementById("view");

function applyFilters() {
  const active = filters.filter((select) => select.value !== "");
  const wanted = (element) => active.every((select) => element.dataset[select.id].split(" ").includes(select.value));
  // The timeline keeps the other cases, faded, so that a room never looks free when it is not.
  for (const box of all(".case")) box.classList.toggle("faded", !wanted(box));
  for (const row of all("tr[data-specialty]")) row.hidden = !wanted(row);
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
  document.getElementById("matches").value = `${count("#lists")} scheduled, ${count("#unscheduled")} not`;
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
applyFilters();
