// What the station says about itself: its warnings and other messages, what it
// is wired to, who is connected, and what it does of its own accord.

import { append, byId, clockOf, fill, make, styled, write } from "./dom.js";

/** @import { Notice, Services, Status } from "./types.js" */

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
  return styled(kind, make("li", make("time", clockOf(clock)), " ", MARKS[kind] + text));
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

/** @param {Services} services */
function showServices({ digipeater, repeated, igate, server, to_net, to_air, beacon, beacons }) {
  const states = { connecting: "connecting to", connected: "connected to", refused: "refused by" };
  write("digipeater", digipeater === "off" ? "off" : `${digipeater}, ${repeated} repeated`);
  write("igate", igate === "off" ? "off" : `${states[igate]} ${server}, ${to_net} to the net, ${to_air} to the air`);
  byId("igate", HTMLElement).className = igate;
  write("beacon", beacon === "off" ? "off" : `${beacon}, ${beacons} sent`);
}

/** @param {Status} status */
export function showStation(status) {
  const { wiring, connections, links } = status;
  const item = (/** @type {string} */ text) => make("li", text);
  write("wired-input", wiring.input);
  write("wired-output", wiring.output);
  write("wired-ptt", wiring.ptt);
  fill("ports", wiring.ports, item);
  fill("connections", connections, ({ protocol, port, address, since }) =>
    item(`${protocol}${address && ` from ${address}`} on ${port}, since ${clockOf(since)}`));
  fill("links", links, ({ local, remote, path, state }) => item(`${local} with ${remote}${path && ` via ${path}`}, ${state}`));
  showServices(status.services);
  showWarnings(status);
}

export function startStation() {
  byId("dismiss", HTMLElement).addEventListener("click", () => (dismissedUpTo = newestWarning));
}
