// The receiver's settings: the form, the presets, and what auto has found.

import { byId, fill, make, notify } from "./dom.js";
import { modeNamed } from "./modes.js";
import { request } from "./server.js";

/** @import { Changes, Settings, Status } from "./types.js" */

// Zero stands for the mode's default.
const USUAL = { mark: 0, space: 0, baud: 0, bits: 0, parity: "none", stop: 0, reverse: false };

/** @type {Record<string, Changes>} */
const PRESETS = {
  "Amateur RTTY": { mode: "rtty", alphabet: "us", usos: "auto" },
  "German weather": { mode: "rtty", baud: 50, mark: 1275, space: 1725, alphabet: "ita2", usos: "off" },
  Balloon: { mode: "ascii", baud: 100, bits: 7, stop: 2, mark: 1712, space: 1287 },
  NAVTEX: { mode: "navtex" },
  APRS: { mode: "afsk1200" },
  "HF packet": { mode: "afsk300" },
};

const TELEPRINTER_BAUDS = [45.45, 50, 75, 100, 110, 300, 600, 1200];
const PSK_BAUDS = [31.25, 62.5, 125];

const form = byId("settings", HTMLFormElement);
const presets = byId("presets", HTMLSelectElement);
const saveButton = byId("save", HTMLElement);
const keepButton = byId("keep", HTMLElement);

/** The field with an unfinished number, which news must not overwrite. @type {EventTarget | null} */
let beingTyped = null;

/** What the server last said. */
export const current = {
  /** @type {Settings | undefined} */
  settings: undefined,
  /** @type {Settings | undefined} */
  found: undefined,
};

/**
 * Changes settings, and shows what then holds.
 * @param {Element} cause
 * @param {Changes} changes
 */
export async function change(cause, changes) {
  const settings = (await request(cause, "PATCH", "settings", changes)) ?? current.settings;
  if (settings) showSettings(settings);
}

/** @param {Settings} settings */
export function showSettings(settings) {
  current.settings = settings;
  const { settings: uses, receivers, packet } = modeNamed(settings.mode);
  const used = uses.filter((name) => !(packet && name === "reverse")); // frames are copied either way up
  fill("receivers", receivers, (name) => new Option(name[0].toUpperCase() + name.slice(1), name));
  const shown = ["mode", ...used, ...(receivers.length > 1 ? ["receiver"] : [])];
  for (const label of form.querySelectorAll("label")) label.hidden = !shown.includes(label.control?.getAttribute("name") ?? "");
  fill("bauds", uses.includes("tone") ? PSK_BAUDS : TELEPRINTER_BAUDS, (baud) => new Option(String(baud)));
  for (const field of form.querySelectorAll("select")) field.value = String(settings[field.name]);
  for (const field of form.querySelectorAll("input")) {
    const value = settings[field.name];
    if (field.type === "checkbox") field.checked = value === true || value === "on";
    else if (field !== beingTyped) field.value = value ? String(Math.round(100 * Number(value)) / 100) : "";
  }
}

/** @param {Status} status */
export function showFound(status) {
  current.found = status.found?.settings;
  byId("found", HTMLElement).hidden = !status.found;
  const shown = byId("found-flags", HTMLElement);
  const flags = status.found?.flags ?? "";
  // Each flag stays on one line with its value. Rewriting would undo a selection.
  if (shown.textContent !== flags) {
    shown.replaceChildren(...flags.split(/( )(?=--)/).map((part) => (part === " " ? part : make("span", part))));
  }
}

/** @param {Event} event */
function onEdit({ target }) {
  if (target instanceof HTMLInputElement) {
    void change(target, { [target.name]: target.type === "checkbox" ? target.checked : Number(target.value) });
  } else if (target instanceof HTMLSelectElement) {
    void change(target, { ...keptTones(target.value), [target.name]: target.value });
  }
}

/**
 * Going between Baudot and ASCII is no reason to lose the tuning.
 * @param {string} choice
 * @returns {Changes}
 */
function keptTones(choice) {
  const { settings } = current;
  if (!settings || document.body.classList.contains("all") || ![choice, settings.mode].every((name) => modeNamed(name).settings.includes("bits"))) return {};
  return { mark: settings.mark, space: settings.space, reverse: settings.reverse };
}

async function save() {
  const saved = await request(saveButton, "POST", "save");
  if (saved) notify(saveButton, `Saved in ${saved.path}`);
}

export function startControls() {
  form.addEventListener("input", ({ target }) => (beingTyped = target));
  for (const finished of ["change", "focusout"]) form.addEventListener(finished, () => (beingTyped = null));
  form.addEventListener("change", onEdit);
  form.addEventListener("submit", (event) => event.preventDefault());
  saveButton.addEventListener("click", save);
  keepButton.addEventListener("click", () => current.found && change(keepButton, current.found));
  presets.append(...Object.keys(PRESETS).map((name) => new Option(name)));
  presets.addEventListener("change", () => {
    void change(presets, { ...USUAL, ...PRESETS[presets.value] });
    presets.value = "";
  });
}
