// Buttons, forms and dropped files. What each does stands in its data attributes.
const json = (text) => (text ? JSON.parse(text) : undefined);

function valuesOf(form, submitter) {
  const values = {};
  for (const field of form.elements) {
    if (!field.name || (field.matches("button") && field !== submitter)) continue;
    const text = field.value.trim();
    if (field.type === "checkbox") values[field.name] = field.checked;
    else if ("words" in field.dataset) values[field.name] = text.split(/[\s,]+/).filter(Boolean);
    else if ("one" in field.dataset) values[field.name] = [text];
    else if (text) values[field.name] = field.type === "number" || "json" in field.dataset ? JSON.parse(field.type === "number" ? Number(text) : text) : text;
  }
  return values;
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (!button || (button.form && button.type === "submit") || justDropped) return;
  const { do: action, show: changes, sure, fetch: path } = button.dataset;
  if (sure && !confirm(sure)) return;
  if (button.closest("#message")) tell("");
  else if ("stop" in button.dataset) request(`jobs/${state.job}`, undefined, "DELETE").catch(complain);
  else if (path) download(path, {});
  else if (action) act(json(action), json(changes));
  else if (changes || button.dataset.patient) {
    const byKey = !event.detail && button.closest("#week, .waiting");
    show(json(changes) ?? { patient: patientOf(button), block: null }).then(() => byKey && $("#card").focus());
  }
});

document.addEventListener("submit", async (event) => {
  event.preventDefault();
  const { target: form, submitter } = event;
  const { do: action, show: changes, into, sure, fetch: path } = form.dataset;
  const values = valuesOf(form, submitter);
  if (sure && !confirm(sure)) return;
  if ("view" in form.dataset) {
    const blank = Object.fromEntries(all("[name]", form).map((field) => [field.name, null]));
    return show({ ...json(changes), ...blank, ...values });
  }
  if (path) return download(path, values, "open" in submitter.dataset);
  // Enter in a field both changes it and submits its form.
  if ("atOnce" in form.dataset && form.sent === (form.sent = JSON.stringify(values))) return;
  const done = await act({ ...json(action), ...(into ? { [into]: values } : values) }, json(changes));
  if (!done) form.sent = undefined;
  if (done && submitter?.dataset.then) act(json(submitter.dataset.then));
});

document.addEventListener("change", ({ target }) => {
  if (target.type === "file") upload(target.files).then(() => (target.value = ""));
  else if (target.form && "atOnce" in target.form.dataset) target.form.requestSubmit();
});

$("#dialog").addEventListener("cancel", (event) => {
  event.preventDefault();
  show({ dialog: null });
});

// Enter goes to the first match.
$("#search").addEventListener("keydown", async ({ key, target }) => {
  if (key !== "Enter" || !target.value.trim()) return;
  clearTimeout(searching);
  await show({ search: target.value, rows: null, tab: "waiting" });
  $("#panel :is(.found, .waiting)")?.click();
});

let searching;
$("#search").addEventListener("input", ({ target }) => {
  clearTimeout(searching);
  searching = setTimeout(() => show({ search: target.value, rows: null, tab: "waiting" }), 120);
});

const MOST_BYTES = {{ most_bytes }};

async function upload(chosen) {
  const files = [...chosen];
  if (files.reduce((sum, file) => sum + file.size, 0) > MOST_BYTES) return tell(`That is too large: drop up to ${MOST_BYTES / 1e6} MB at a time.`);
  const read = (file) =>
    new Promise((resolve, reject) => {
      const reader = new FileReader();
      reader.onload = () => resolve({ name: file.name, content: reader.result.split("base64,")[1] ?? "" });
      reader.onerror = () => reject(new Error(`${file.name} can't be read. If it is a folder, drop the files in it.`));
      reader.readAsDataURL(file);
    });
  try {
    if (files.length) await act({ do: "drop", files: await Promise.all(files.map(read)) }, { screen: "files", dialog: null });
  } catch (error) {
    complain(error);
  }
}

for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dropping", name === "dragover");
    if (name === "drop") upload(event.dataTransfer.files);
  });
}
