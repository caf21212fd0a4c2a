// Carrying a patient, by mouse or by keyboard. A place is a list and a position in it, or the waiting list.
let carried = null;
let pressed = null;
let justDropped = false;
const marker = Object.assign(document.createElement("i"), { id: "marker" });
const ghost = Object.assign(document.createElement("div"), { id: "ghost" });
const box = (element) => element.getBoundingClientRect();
const middle = (element) => box(element).left + box(element).width / 2;
const nearest = (items, distance) => items.reduce((best, one) => (best && distance(best) <= distance(one) ? best : one), undefined);
const casesOf = (session) => all(`.case[data-in="${session.dataset.block}"]:not(.carried)`);

async function pickUp(element, byKey) {
  const own = (carried = { element, byKey, patient: patientOf(element), revision: state.revision, place: null });
  element.classList.add("carried");
  document.body.classList.add("carrying");
  aim(null);
  try {
    const { blocks } = await (await request("board/places", { patient: own.patient })).json();
    if (carried !== own) return;
    for (const block of blocks) {
      for (const one of all(`[data-block="${block}"], [data-in="${block}"]`)) one.classList.add("could");
    }
    document.body.classList.add("marked");
    own.could = blocks.length;
    const first = $(".session.could");
    aim(byKey && first && !own.moved && !element.dataset.in ? { session: first, at: casesOf(first).length } : own.place);
  } catch (error) {
    complain(error);
  }
}

function aim(place) {
  carried.place = place;
  marker.remove();
  $("#side").classList.toggle("target", place === "waiting");
  let text = carried.could === 0 ? "No list has a place for them as things stand." : "Green lists could take them.";
  if (carried.could && !$(".session.could")) text = "Only lists of other weeks could take them. Click them, and choose one on their card.";
  if (place === "waiting") text = "To the waiting list.";
  else if (place) {
    const { session, at } = place;
    const cases = casesOf(session);
    const last = cases.at(-1);
    marker.style.left = `${cases[at]?.offsetLeft ?? (last ? last.offsetLeft + last.offsetWidth : session.offsetLeft)}px`;
    session.parentNode.append(marker);
    if (carried.byKey) session.scrollIntoView({ block: "nearest" });
    const verdict = carried.could === undefined ? "" : session.matches(".could") ? " This list could take them." : " This would break a rule.";
    text = `${session.dataset.name}, place ${at + 1} of ${cases.length + 1}.${verdict}`;
  }
  const keys = carried.byKey ? " Arrows choose, G finds a green list, Space puts down, Esc puts back." : "";
  Object.assign($("#carrying"), { hidden: false, textContent: text + keys });
}

function putDown(there) {
  const { element, patient, place, revision } = carried;
  const before = place?.session && casesOf(place.session)[place.at];
  carried = null;
  for (const one of all(".could, .carried, #side.target")) one.classList.remove("could", "carried", "target");
  document.body.classList.remove("carrying", "marked");
  marker.remove();
  ghost.remove();
  $("#carrying").hidden = true;
  if (!there || !place || (place === "waiting" && !element.dataset.in)) return;
  if (revision !== state.revision) return tell("The board changed while you were moving them. Try again.");
  const to = place.session ? { block: Number(place.session.dataset.block), before: before && patientOf(before), last: !before } : {};
  act({ do: "move", patient, ...to }, { patient, block: null });
}

function placeAt(x, y) {
  const under = document.elementFromPoint(x, y);
  if (under?.closest("#side")) return "waiting";
  const lane = under?.closest(".lane");
  const session = lane && nearest(all(".session", lane), (one) => Math.max(box(one).left - x, x - box(one).right));
  return session ? { session, at: casesOf(session).filter((one) => middle(one) < x).length } : null;
}

// Held near the top or the bottom of the week, it scrolls.
function follow() {
  if (!carried || carried.byKey) return;
  const { x, y } = pressed;
  const { top, bottom, right } = box($("#week"));
  if (x < right) $("#week").scrollTop += y < top + 24 ? -14 : y > bottom - 24 ? 14 : 0;
  Object.assign(ghost.style, { left: `${x + 12}px`, top: `${y + 14}px` });
  const place = placeAt(x, y);
  if (place?.session !== carried.place?.session || place?.at !== carried.place?.at || (place === "waiting") !== (carried.place === "waiting")) aim(place);
  requestAnimationFrame(follow);
}

document.addEventListener("pointerdown", (event) => {
  if (carried) putDown(false);
  const element = event.target.closest("[data-patient]");
  pressed = event.button === 0 && event.target.closest("button") ? { element, x: event.clientX, y: event.clientY } : null;
});

document.addEventListener("pointermove", ({ clientX: x, clientY: y }) => {
  if (!pressed?.element?.isConnected || (!carried && Math.hypot(x - pressed.x, y - pressed.y) < 5)) return;
  Object.assign(pressed, { x, y });
  if (carried) return;
  pickUp(pressed.element, false);
  ghost.textContent = $("bdi", pressed.element).textContent;
  document.body.append(ghost);
  follow();
});

for (const name of ["pointerup", "pointercancel"]) {
  document.addEventListener(name, (event) => {
    if (carried && !carried.byKey) {
      aim(placeAt(event.clientX, event.clientY));
      putDown(name === "pointerup");
      justDropped = true; // the click that follows is no click
      setTimeout(() => (justDropped = false));
    }
    pressed = null;
  });
}
