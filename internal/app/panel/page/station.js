// What the station says about itself: its warnings and other messages, what it
// is wired to, and who is connected.

import { append, byId, clockOf, fill, make } from "./dom.js";

/** @import { Notice, Status } from "./types.js" */

const MOST_NOTICES = 1000;
// More would push the displays out of view; the rest are among the messages.
const WARNINGS_ON_TOP = 3;
const CLEARED_SHOWN_MS = 30_000;

const MARKS = { warning: "Warning: ", cleared: "Cleared: ", news: "" };

const messages = byId("messages", HTMLElement);

let newestWarning = "";
let dismissedUpTo = "";
let faultCount = 0;
let clearedUntil = 0;
/** @type {Notice[]} */
let lastCleared = [];

/** @param {Notice} notice */
function lineOf({ clock, kind, text }) {
  const line = make("li", make("time", clockOf(clock)), " ", MARKS[kind] + text);
  line.className = kind;
  return line;
}

/** @param {Notice} notice */
export function addNotice(notice) {
  if (notice.kind === "cleared") lastCleared = [notice];
  append(messages, lineOf(notice), MOST_NOTICES);
}

export function clearNotices() {
  messages.replaceChildren();
  faultCount = 0;
}

/** @param {Status} status */
function showWarnings({ faults, warnings }) {
  if (faults.length < faultCount) clearedUntil = Date.now() + CLEARED_SHOWN_MS;
  faultCount = faults.length;
  fill("faults", faults, lineOf);
  fill("cleared", Date.now() < clearedUntil ? lastCleared : [], lineOf);

  const fresh = warnings.filter(({ clock }) => !dismissedUpTo || new Date(clock) > new Date(dismissedUpTo));
  newestWarning = warnings.at(-1)?.clock ?? "";
  fill("warnings", fresh.slice(-WARNINGS_ON_TOP), lineOf);
}

/** @param {Status} status */
export function showStation(status) {
  const { wiring, connections, links } = status;
  const item = (/** @type {string} */ text) => make("li", text);
  fill("wired-input", [wiring.input], item);
  fill("wired-output", [wiring.output], item);
  fill("wired-ptt", [wiring.ptt], item);
  fill("ports", wiring.ports, item);
  fill("connections", connections, ({ protocol, port, address, since }) =>
    item(`${protocol}${address && ` from ${address}`} on ${port}, since ${clockOf(since)}`));
  fill("links", links, ({ local, remote, path, state }) => item(`${local} with ${remote}${path && ` via ${path}`}, ${state}`));
  showWarnings(status);
}

export function startStation() {
  byId("dismiss", HTMLElement).addEventListener("click", () => (dismissedUpTo = newestWarning));
}
