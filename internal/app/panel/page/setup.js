// The set-up page: it edits a draft of the radios, and has markspace apply, test and save it.

import { byId, make } from "./dom.js";
import { Draft, newDraft, removeDraft } from "./setup-draft.js";
import { clearError, readControl, sentenceOf, showError, showForm } from "./setup-form.js";
import { forgetWarnings, watch } from "./setup-live.js";
import { ask, Refusal } from "./setup-server.js";

/** @import { Devices, Setup } from "./setup-server.js" */

const MOST_RADIOS = 16;

const form = byId("form", HTMLFormElement);

/** @type {Setup} */
let setup;
/** @type {Devices} */
let devices;
/** @type {Draft[]} */
let drafts = [];
let shown = Number(new URLSearchParams(location.search).get("radio"));
let isUnsaved = false;
/** The radio that a test has keyed, which Stop must reach from any tab. @type {number | null} */
let underTest = null;

/** @param {string} [unless] a setting of the radio on show that does not count */
function isChanged(unless) {
  const differs = (/** @type {Draft} */ draft, /** @type {number} */ number) =>
    draft.from !== number || Object.keys(draft.changes).some((name) => number !== shown || name !== unless);
  return drafts.length !== setup.radios.length || drafts.some(differs);
}

/**
 * @param {string} text
 * @param {string} [kind] "good" or "bad"
 */
function tell(text, kind = "") {
  Object.assign(byId("outcome", HTMLElement), { textContent: text, className: kind });
}

function tellState() {
  if (isChanged()) tell("Not applied yet. Applying takes a moment, and programs on the ports must connect again.");
  else if (isUnsaved) tell("The station runs with these settings. Save them for its next start.");
  else tell(setup.path ? `Save writes to ${setup.path}` : "");
}

/** Shows all but the form's controls, which may be in use. */
function showFrame() {
  const tabs = drafts.map((draft, number) => {
    const mode = setup.modes.find(({ name }) => name === draft.text("mode"));
    const tab = Object.assign(make("button", `Radio ${number}: ${mode?.title}`), { type: "button", ariaCurrent: String(number === shown) });
    tab.addEventListener("click", () => {
      show(number);
      byId("tabs", HTMLElement).querySelectorAll("button")[number].focus();
    });
    return tab;
  });
  byId("tabs", HTMLElement).replaceChildren(...tabs);
  byId("add", HTMLElement).hidden = setup.fixed !== "" || drafts.length === MOST_RADIOS;
  Object.assign(byId("remove", HTMLElement), { hidden: setup.fixed !== "" || drafts.length === 1, textContent: `Remove radio ${shown}` });
  Object.assign(byId("fixed", HTMLElement), { hidden: setup.fixed === "", textContent: sentenceOf(setup.fixed) });
  Object.assign(byId("keep", HTMLElement), { disabled: setup.path === "", textContent: isChanged() ? "Apply and save" : "Save" });
  for (const id of ["apply", "discard"]) byId(id, HTMLButtonElement).disabled = !isChanged();
  byId("front", HTMLAnchorElement).search = drafts[shown].from ? `radio=${drafts[shown].from}` : "";
}

/** @param {number} radio */
function show(radio) {
  shown = radio in drafts ? radio : 0;
  clearError();
  showForm(drafts[shown], setup, devices);
  showFrame();
  tellState();
}

/** @param {Setup} running */
function start(running) {
  setup = running;
  drafts = setup.radios.map((radio, number) => new Draft(radio, number));
  show(shown);
}

async function load() {
  devices = await ask("GET", "devices");
  start(await ask("GET", "setup"));
}

async function apply() {
  if (!isChanged()) return;
  tell("Opening the station…");
  forgetWarnings();
  const running = await ask("PUT", "setup", { revision: setup.revision, radios: drafts });
  isUnsaved = true;
  start(running);
}

async function save() {
  await apply();
  const { path } = await ask("POST", "save", {});
  isUnsaved = false;
  tell(`Saved in ${path}, for the next start.`, "good");
}

/**
 * A level is tried as it stands, since applying each would reopen the station.
 * @param {string} send
 * @param {string} setting where a failure is shown, unless it has a cause of its own
 */
async function test(send, setting) {
  if (isChanged("level")) await apply();
  tell("Transmitting…");
  underTest = shown;
  try {
    await ask("POST", `test?radio=${shown}`, { send, level: Number(drafts[shown].text("level")) });
  } catch (refusal) {
    if (refusal instanceof Refusal) refusal.setting ||= setting;
    throw refusal;
  } finally {
    underTest = null;
  }
  tell(send === "ptt" ? "PTT was on for a second. If the radio did not transmit, try another way of keying it." : "The tone has been sent.", "good");
}

/**
 * Does one thing at a time, and shows why it failed where its cause is.
 * @param {() => Promise<void>} work
 */
async function attempt(work) {
  if (form.ariaBusy === "true") return;
  form.ariaBusy = "true";
  clearError();
  try {
    await work();
  } catch (refusal) {
    if (!(refusal instanceof Refusal)) throw refusal;
    if (refusal.setting) {
      show(refusal.radio ?? shown);
      showError(refusal.setting, refusal.message);
    }
    tell(refusal.setting ? "Not done: see the message in red. The station goes on as it was." : sentenceOf(refusal.message), "bad");
  } finally {
    form.ariaBusy = "false";
  }
}

/** Finds what has been plugged in since the page was loaded. */
async function lookAgain() {
  const found = await ask("GET", "devices").catch(() => devices);
  if (JSON.stringify(found) === JSON.stringify(devices)) return;
  devices = found;
  show(shown);
}

function addRadio() {
  const free = devices.inputs.find(({ name }) => !drafts.some((draft) => draft.text("in") === name));
  show(drafts.push(newDraft(drafts[shown], free?.name ?? "")) - 1);
  byId("mode", HTMLElement).focus();
}

function removeRadio() {
  removeDraft(drafts, shown);
  show(shown - 1);
  byId("add", HTMLElement).focus();
}

/** @type {Record<string, () => unknown>} */
const buttons = {
  add: addRadio,
  remove: removeRadio,
  discard: () => attempt(load),
  keep: () => attempt(save),
  "test-ptt": () => attempt(() => test("ptt", "ptt")),
  "test-tone": () => attempt(() => test(byId("tone", HTMLSelectElement).value, "level")),
  stop: () => ask("POST", `stop?radio=${underTest ?? drafts[shown].from ?? 0}`, {}).catch((refusal) => tell(sentenceOf(refusal.message), "bad")),
};
for (const [id, press] of Object.entries(buttons)) byId(id, HTMLElement).addEventListener("click", press);

form.addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(apply);
});
form.addEventListener("input", ({ target }) => {
  if (!(target instanceof HTMLInputElement || target instanceof HTMLSelectElement)) return;
  if (target.ariaInvalid) clearError();
  readControl(target, drafts[shown], setup);
  showFrame();
  tellState();
});

await attempt(load);
if (drafts.length > 0) {
  watch(() => ({ draft: drafts[shown], trouble: devices.trouble }));
  for (const id of ["in", "out", "ptt"]) byId(id, HTMLElement).addEventListener("focus", lookAgain);
}
