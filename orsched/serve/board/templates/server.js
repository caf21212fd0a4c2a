// Talking to the server, one request at a time, so that each carries the revision that the last one gave.
const given = new URLSearchParams(location.search).get("token");
// Tabs share the token, so that one opened after a restart renews it for all. Where site data is blocked the
// storage throws, and the tab keeps its own in its history, which outlasts a reload.
let ownToken = null;
try {
  const shared = localStorage;
  if (given) shared.setItem("token", given);
} catch {
  ownToken = given ?? history.state ?? "";
}
history.replaceState(ownToken, "", "/");
addEventListener("hashchange", () => history.replaceState(ownToken, ""));
const view = {};
let state = {};
let queue = Promise.resolve();
let waitingFor = 0;

async function request(path, body, method = "POST") {
  let response;
  try {
    const headers = { Authorization: `Bearer ${ownToken ?? localStorage.getItem("token")}` };
    response = await fetch(`/api/v1/${path}`, { method, headers, body: body && JSON.stringify(body) });
  } catch {
    const text = "orsched is not running. Start it again with “orsched serve”: every edit until now is saved.";
    throw Object.assign(new Error(text), { lost: true });
  }
  if (response.ok) return response;
  const lost = response.status === 401;
  const { error, faults } = lost ? { error: "Open the address that “orsched serve” printed: it is new at each start." } : await response.json();
  throw Object.assign(new Error(error), { lost, status: response.status, option: faults?.[0]?.option });
}

function inTurn(task) {
  waitingFor += 1;
  const slow = setTimeout(() => document.body.classList.add("busy"), 200);
  queue = queue.then(task).catch(complain).finally(() => {
    clearTimeout(slow);
    if (!(waitingFor -= 1)) document.body.classList.remove("busy");
  });
  return queue;
}

async function load(more) {
  const { parts, ...rest } = await (await request("board", { view, ...more })).json();
  // A button that is redrawn while it is held down would lose its click.
  for (let turn = 0; pressed && !carried && turn < 30; turn++) await new Promise((done) => setTimeout(done, 20));
  state = rest;
  draw(parts, more?.view ?? view);
}

function show(changes) {
  return inTurn(() => {
    Object.assign(view, changes);
    return load();
  });
}

// The view changes only if the action succeeds. Resolves to true then.
function act(action, changes = {}) {
  return inTurn(async () => {
    tell("");
    const send = (more) => load({ action: { ...action, ...more }, revision: state.revision, view: { ...view, ...changes } });
    try {
      await send();
    } catch (error) {
      if (error.status === 409) await load();
      if (error.option !== "short_notice") throw error;
      if (!confirm(error.message)) return false;
      await send({ short_notice: true });
    }
    Object.assign(view, changes, { screen: view.screen }); // which is the server's choice
    if (state.busy) watch();
    return true;
  });
}

// Follows a search, and what other tabs do. It draws nothing under a hand that is at work.
let timer;
function watch() {
  clearTimeout(timer);
  timer = setTimeout(async () => {
    const typing = document.activeElement.matches(":is(#panel, #card, #files) :is(input, select):not([type=file])");
    if (!waitingFor && !carried && !pressed && !typing && !$("#dialog").open && !document.hidden) await inTurn(look);
    watch();
  }, state.busy ? 250 : 1500);
}

async function look() {
  const before = state;
  await load({ seen: state.stamp });
  if ($("#message").lost) tell("");
  if (before.stamp && before.revision !== state.revision && !before.job) tell("The board was changed in another tab. It is up to date now.");
}

function download(path, body, open) {
  const tab = open && window.open(); // now, while the click still counts as permission
  return inTurn(async () => {
    try {
      const response = await request(`board/${path}`, { ...body, revision: state.revision });
      const href = URL.createObjectURL(await response.blob());
      const name = response.headers.get("Content-Disposition").split('"')[1];
      if (tab) tab.location = href;
      else Object.assign(document.createElement("a"), { href, download: name }).click();
    } catch (error) {
      if (tab) tab.close();
      if (error.status === 409) await load();
      throw error;
    }
  });
}
