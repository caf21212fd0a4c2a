// The keyboard does all that the mouse does.
const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

// Sideways in reading order; up and down to whatever lies nearest on the screen.
function neighbour(items, from, [across, down]) {
  if (across) return items[items.indexOf(from) + across];
  const below = (one) => (box(one).top - box(from).top) * down;
  return nearest(items.filter((one) => below(one) > 4), (one) => 4 * below(one) + Math.abs(middle(one) - middle(from)));
}

function carryKey(key) {
  const sessions = all(".session");
  const { session = sessions[0], at = 0 } = carried.place ?? {};
  const step = STEPS[key];
  const atEnd = (one) => one && aim({ session: one, at: casesOf(one).length });
  carried.moved = true;
  if (key === " " || key === "Enter") putDown(true);
  else if (key === "Escape" || key === "Tab") putDown(false);
  else if (key === "Delete" || key === "Backspace") {
    aim("waiting");
    putDown(true);
  } else if (key === "g") {
    const next = sessions.indexOf(session) + 1;
    atEnd([...sessions.slice(next), ...sessions.slice(0, next)].find((one) => one.matches(".could")));
  } else if (step && session) {
    const to = at + step[0];
    const other = neighbour(sessions, session, step);
    if (step[0] && to >= 0 && to <= casesOf(session).length) aim({ session, at: to });
    else if (step[0] > 0 && other) aim({ session: other, at: 0 });
    else atEnd(other);
  }
  return key !== "Tab";
}

function itemKey(key, item) {
  const { patient, in: block } = item.dataset;
  if (STEPS[key]) {
    const next = neighbour(all(item.matches(".waiting") ? ".waiting" : "#week :is(.case, .caption)"), item, STEPS[key]);
    if (next) focus(next);
  } else if (key === " " && patient) {
    const session = block && $(`.session[data-block="${block}"]`);
    const at = session && casesOf(session).indexOf(item);
    pickUp(item, true);
    if (session) aim({ session, at });
  } else if ((key === "Delete" || key === "Backspace") && block) act({ do: "move", patient: patientOf(item) });
  else if (key === "p" && block) act({ do: "pin", patient: patientOf(item), on: !item.matches(".pinned") });
  else return false;
  return true;
}

function pageKey(key, event) {
  const typing = event.target.matches("input, select");
  if (event.ctrlKey || event.metaKey) {
    if (typing || carried || !["z", "y"].includes(key)) return false;
    return act({ do: key === "z" && !event.shiftKey ? "undo" : "redo" });
  }
  if (carried?.byKey) return carryKey(key);
  if (key === "Escape" && carried) {
    putDown(false);
    pressed = null;
  } else if (key === "Escape" && !typing) {
    const from = view.patient ? JSON.stringify(view.patient) : null;
    const key = `list ${view.block}`;
    const back = () => all(".case, .caption, .waiting").find((one) => (one.dataset.patient ? JSON.stringify(patientOf(one)) === from : one.dataset.key === key));
    show({ patient: null, block: null }).then(() => back() && focus(back()));
  } else if (key === "/" && !typing) $("#search").focus();
  else return event.target.matches(".case, .caption, .waiting") && itemKey(key, event.target);
  return true;
}

document.addEventListener("keydown", (event) => {
  if ($("#dialog").open || $("#board").hidden || event.altKey || !event.key) return;
  if (pageKey(event.key.length === 1 ? event.key.toLowerCase() : event.key, event)) event.preventDefault();
});
// Firefox clicks a button when Space comes up, whatever happened when it went down.
document.addEventListener("keyup", (event) => event.key === " " && event.target.matches("[data-patient]") && event.preventDefault());
