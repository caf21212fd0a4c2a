// Putting the server's parts in place, without losing the planner's place in them.
const drawn = {};
const patientOf = (element) => JSON.parse(element.dataset.patient);
const keyOf = (element) => element?.dataset.patient ?? element?.closest("[data-key]:not(details)")?.dataset.key;
const CONTROLS = "button, input, select";
let lastKey;

function draw(parts, shown) {
  const focused = document.activeElement;
  const key = keyOf(focused) ?? (focused === document.body ? undefined : "");
  const typed = focused.matches("#panel input") ? focused.value : null;
  if (parts.bar) {
    $("#board").hidden = !parts.week;
    $("#files").hidden = Boolean(parts.week);
    view.screen = parts.week ? "board" : "files";
    for (const id of Object.keys(drawn)) parts[id] ??= ""; // of the other screen
  }
  for (const [id, html] of Object.entries(parts)) {
    if (drawn[id] === html) continue;
    const part = document.getElementById(id);
    const opened = new Map(all("details", part).map((one) => [one.dataset.key, one.open]));
    part.innerHTML = drawn[id] = html;
    for (const one of all("details", part)) one.open = opened.get(one.dataset.key) ?? one.open;
  }
  if (!parts.bar) return;
  reveal(shown);
  const dialog = $("#dialog");
  const closing = dialog.open && !parts.dialog;
  dialog.setAttribute("aria-label", $("h2", dialog)?.textContent ?? "");
  if (parts.dialog && !dialog.open) {
    lastKey = key;
    dialog.showModal();
  } else if (closing) dialog.close();
  // Each of the two holds hundreds of patients, but is one stop for Tab.
  for (const group of ["#week :is(.case, .caption)", ".waiting"].map((selector) => all(selector))) {
    if (group.length && !group.some((one) => one.tabIndex === 0)) group[0].tabIndex = 0;
  }
  if (dialog.open || (focused.isConnected && !closing) || key === undefined) return;
  const wanted = closing ? lastKey : key;
  const again = all(CONTROLS).find((one) => wanted && keyOf(one) === wanted) ?? $("#card:not(:empty)") ?? $(".waiting");
  if (again) focus(again, { preventScroll: true });
  if (typed !== null && again?.matches("#panel input")) again.value = typed;
}

// Scrolls to what was asked for, once.
let revealed = {};
function reveal(shown) {
  const [chosen, day] = [$("#week .chosen"), $("#week .wanted")];
  const keys = { week: $("#dates select")?.value, chosen: chosen && (keyOf(chosen) ?? chosen.dataset.block ?? chosen.textContent), day: day?.querySelector("h3").textContent };
  keys.panel = JSON.stringify([shown.tab, shown.search, shown.order, shown.of, shown.due, shown.urgency, shown.longest]);
  keys.card = JSON.stringify([shown.patient, shown.block]);
  for (const id of ["panel", "card"]) if (keys[id] !== revealed[id]) $(`#${id}`).scrollTop = 0;
  if (keys.week !== revealed.week) $("#week").scrollTop = 0;
  if (chosen && keys.chosen !== revealed.chosen) chosen.scrollIntoView({ block: "nearest" });
  else if (day && keys.day !== revealed.day) day.scrollIntoView();
  revealed = keys;
}

function focus(element, options) {
  const group = element.closest("#week, #panel");
  if (group && element.matches(".case, .caption, .waiting")) {
    for (const other of all("[tabindex='0']", group)) other.tabIndex = -1;
    element.tabIndex = 0;
  }
  element.focus(options);
}

function tell(text, lost = false) {
  const refused = $("#dialog[open] .refused");
  if (refused) refused.textContent = text;
  Object.assign($("#message"), { hidden: !text || Boolean(refused), lost });
  $("#message span").textContent = text;
}

function complain(error) {
  tell(error.message, error.lost);
}
