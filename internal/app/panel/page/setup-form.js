// The controls for one radio, and the errors beside them.

import { byId, make } from "./dom.js";
import { readPTT, showPTT } from "./setup-ptt.js";
import { readPorts, showPorts } from "./setup-ports.js";

/** @import { Draft } from "./setup-draft.js" */
/** @import { Device, Devices, Setup } from "./setup-server.js" */

/** The settings that turn on APRS. @type {Record<string, string>} */
const SERVICES = { digipeat: "the digipeater", igate: "the IGate", beacon: "the beacon", "igate-send": "sending messages" };

const cards = byId("cards", HTMLElement);

/**
 * @param {Element} within
 * @returns {(HTMLInputElement | HTMLSelectElement)[]}
 */
function controlsIn(within) {
  return [...within.querySelectorAll("input"), ...within.querySelectorAll("select")];
}

/**
 * @param {string} id
 * @param {Device[]} choices
 */
function offer(id, choices) {
  byId(id, HTMLSelectElement).replaceChildren(...choices.map(({ name, title }) => new Option(title, name)));
}

/**
 * Puts a radio's settings into the controls.
 * @param {Draft} draft
 * @param {Setup} setup
 * @param {Devices} devices
 */
export function showForm(draft, setup, devices) {
  /** What radios have by flag or file can be kept, or shared. @type {(name: string, found: Device[]) => Device[]} */
  const withGiven = (name, found) => {
    const given = new Set(setup.radios.map((radio) => String(radio.settings[name])).filter((value) => value && !found.some((device) => device.name === value)));
    return [...found, ...[...given].map((value) => ({ name: value, title: value === "-" ? `Standard ${name}put` : value }))];
  };
  offer("mode", setup.modes);
  offer("in", [{ name: "", title: draft.running.box ? "An FSK box" : "The default sound card" }, ...withGiven("in", devices.inputs)]);
  offer("out", [{ name: "", title: "None: only receive" }, ...withGiven("out", devices.outputs)]);
  for (const control of controlsIn(cards).filter(({ name }) => name)) {
    const text = draft.text(control.name);
    if (control instanceof HTMLSelectElement && ![...control.options].some(({ value }) => value === text)) control.add(new Option(text, text));
    if (control instanceof HTMLInputElement && control.type === "checkbox") control.checked = ["on", "true", "yes", "1"].includes(text);
    else control.value = text || (control.dataset.usual ?? "");
  }
  showPTT(draft, devices);
  showPorts(draft);
  showNeeds(draft, setup);
  cards.hidden = false;
}

/**
 * Takes what the user has just done to a control.
 * @param {HTMLInputElement | HTMLSelectElement} control
 * @param {Draft} draft
 * @param {Setup} setup
 */
export function readControl(control, draft, setup) {
  const text = control.value.trim();
  if (control.id.startsWith("ptt")) draft.set("ptt", readPTT());
  else if (control.closest("#ports")) readPorts(draft);
  else if (control instanceof HTMLInputElement && control.type === "checkbox") draft.set(control.name, control.checked ? "on" : "");
  else if ("list" in control.dataset) draft.set(control.name, text.split(/[\s,]+/).filter(Boolean));
  else if (control.name) draft.set(control.name, text);

  if (control.name in SERVICES && text && draft.text("mode") === "auto") {
    draft.set("mode", (byId("mode", HTMLSelectElement).value = "afsk1200"));
  }
  showNeeds(draft, setup);
}

/**
 * Dims the controls that have no use as things stand.
 * @param {Draft} draft
 * @param {Setup} setup
 */
function showNeeds(draft, setup) {
  for (const part of cards.querySelectorAll("[data-needs]")) {
    part.classList.toggle("idle", !draft.text(part.getAttribute("data-needs") ?? ""));
  }
  for (const control of controlsIn(cards)) {
    const isFixed = (setup.fixed !== "" && control.id !== "tone") || (draft.running.box && ["in", "channel"].includes(control.id));
    control.disabled = isFixed || control.closest(".idle") !== null;
  }
  for (const id of ["test-ptt", "test-tone"]) byId(id, HTMLButtonElement).disabled = !draft.text("out");
  byId("passcode", HTMLInputElement).placeholder = draft.keepsPasscode() ? "is set" : draft.running.has_passcode ? "type again" : "";
  byId("level-shown", HTMLElement).textContent = `${byId("level", HTMLInputElement).value} %`;
}

/**
 * Words a message for the page, which has labels where the command line has flags.
 * @param {string} message
 */
export function sentenceOf(message) {
  const worded = message.replace(/(give )?--([a-z-]+)/g, (flag, give, name) => {
    if (message.includes(`${flag} needs`) && name in SERVICES) return SERVICES[name];
    const label = document.getElementById(name)?.closest(".field")?.querySelector("label")?.textContent;
    return label ? `${give ? "set " : ""}“${label}”` : flag;
  });
  return `${worded.replace(/^(?!markspace)./, (first) => first.toUpperCase())}.`;
}

export function clearError() {
  document.getElementById("error")?.remove();
  for (const control of cards.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
}

/**
 * Puts an error under the row of its setting, and the focus there.
 * @param {string} setting
 * @param {string} message
 */
export function showError(setting, message) {
  const control = byId(setting, HTMLElement);
  const error = Object.assign(make("p", sentenceOf(message.replace(/^radio \d+: /, ""))), { id: "error", className: "error", role: "alert" });
  control.closest("details")?.setAttribute("open", "");
  let last = control.closest(".field");
  while (last?.nextElementSibling?.getBoundingClientRect().top === last?.getBoundingClientRect().top && last) last = last.nextElementSibling;
  last?.after(error);
  control.closest(".idle")?.classList.remove("idle"); // a value that is not in use must still be right
  control.removeAttribute("disabled");
  control.setAttribute("aria-invalid", "true");
  control.setAttribute("aria-describedby", "error");
  control.focus();
  error.scrollIntoView({ block: "nearest" });
}
