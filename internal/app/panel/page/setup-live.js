// What the running radio is doing: its input level, its PTT, its services and its troubles.

import { byId, make } from "./dom.js";
import { sentenceOf } from "./setup-form.js";
import { ask } from "./setup-server.js";

/** @import { Draft } from "./setup-draft.js" */

const POLL_MS = 200;
// Peaks, in dB below full scale: what is no more than a card's own noise, and what is weak.
const SILENT_DB = -70;
const WEAK_DB = -40;

/** Warnings up to this one are about earlier settings. @type {number | undefined} */
let oldUntil;
let latestWarning = 0;
let shownTroubles = "";

/** Is for the moment before the settings change. */
export function forgetWarnings() {
  oldUntil = latestWarning;
}

/**
 * @param {string} id
 * @param {string} text
 * @param {string} [kind]
 */
function showState(id, text, kind = "") {
  Object.assign(byId(id, HTMLElement), { textContent: text, className: `state ${kind}` });
}

/** @param {{level: number, clipping: boolean, stalled: boolean}} status */
function adviceOn({ level, clipping, stalled }) {
  if (stalled) return "Nothing is arriving from this input.";
  if (clipping) return "Too loud: turn the radio or the card's gain down.";
  if (level < SILENT_DB) return "Silence. Open the squelch to see the radio's noise.";
  return level < WEAK_DB ? "Weak: turn the radio or the card's gain up." : "A good level.";
}

/**
 * @param {any} status as docs/panel.md describes it, or null for a radio that is not running
 * @param {boolean} hearsChoice whether the input that is chosen is the one that runs
 */
function showStatus(status, hearsChoice) {
  const level = status && hearsChoice && !status.stalled ? status.level : -Infinity;
  byId("meter", HTMLMeterElement).value = Math.max(level, SILENT_DB);
  byId("peak", HTMLElement).textContent = level < SILENT_DB ? "–" : `${Math.round(level)} dB`;
  byId("level-advice", HTMLElement).textContent = status && hearsChoice ? adviceOn(status) : "Press Apply to listen to this input.";
  showState("keyed", status?.ptt ? "● on the air" : "", "bad");

  const { digipeater = "off", repeated = 0, igate = "off", to_net: toNet = 0, beacons = 0 } = status?.services ?? {};
  showState("digipeater-state", digipeater === "off" ? "" : `on, ${repeated} repeated`, "good");
  showState("beacon-state", beacons ? `${beacons} sent` : "", "good");
  if (igate === "connected") showState("igate-state", `connected, ${toNet} gated`, "good");
  else showState("igate-state", igate === "off" ? "" : igate, igate === "refused" ? "bad" : "");
}

/**
 * @param {{faults: {text: string}[], warnings: {text: string, clock: string}[]}} status
 * @returns {string[]}
 */
function troublesOf({ faults, warnings }) {
  latestWarning = Math.max(0, ...warnings.map(({ clock }) => Date.parse(clock)));
  const since = (oldUntil ??= latestWarning);
  return [...faults, ...warnings.filter(({ clock }) => Date.parse(clock) > since)].map(({ text }) => text);
}

/**
 * Keeps the displays up to date for as long as the page is open.
 * @param {() => {draft: Draft, trouble: string}} shown the radio on show, and what keeps devices from being found
 */
export async function watch(shown) {
  const { draft, trouble } = shown();
  let troubles;
  try {
    const status = await ask("GET", `status?radio=${draft.from ?? 0}`);
    showStatus(draft.from === null ? null : status, !("in" in draft.changes || "channel" in draft.changes));
    troubles = [trouble, ...troublesOf(status)].filter(Boolean);
  } catch (refusal) {
    showStatus(null, false);
    troubles = [refusal instanceof Error ? refusal.message : ""];
  }
  if (troubles.join() !== shownTroubles) { // or a screen reader would say them again
    byId("troubles", HTMLElement).replaceChildren(...troubles.map((text) => make("li", sentenceOf(text))));
    shownTroubles = troubles.join();
  }
  setTimeout(watch, POLL_MS, shown);
}
