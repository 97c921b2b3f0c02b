// The stations heard: their list, and which of them the plot and the report point out.

import { byId, fill, make, styled, write } from "./dom.js";
import { drawRange, stationAt } from "./range.js";
import { showReport } from "./report.js";
import { read } from "./server.js";

/** @import { Roster, Station, Status } from "./types.js" */

const MOST_STATIONS = 300;
// The list is fetched when a frame has come, but no more often than this; and now and then, for the ages.
const SOONEST_MS = 1000;
const LATEST_MS = 15_000;

const COMPASS = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];

const list = byId("heard", HTMLElement);
const plot = byId("range", HTMLElement);

/** @type {Roster | undefined} */
let roster;
let fetched = { frames: -1, atMs: -Infinity };
let chosenCall = "";

/** @param {Status} status */
export async function showHeard({ frames_heard: frames }) {
  const dueMs = fetched.atMs + (frames === fetched.frames ? LATEST_MS : SOONEST_MS);
  if (performance.now() < dueMs || document.hidden || !plot.checkVisibility()) return;
  fetched = { frames, atMs: performance.now() };
  roster = (await read("stations", `limit=${MOST_STATIONS}`)) ?? roster;
  show();
}

function show() {
  if (!roster) return;
  const { stations, count, clock, advice } = roster;
  // Until the user chooses, the report is on the latest station that has something to mend.
  const chosen = stations.find(({ call }) => call === chosenCall) ?? stations.find(isFaulty) ?? stations.find(({ transmitter }) => transmitter);
  write("heard-count", count > stations.length ? `the latest ${stations.length} of ${count}` : String(count || ""));
  fill("own-advice", advice, (sentence) => make("li", sentence));

  const focused = list.contains(document.activeElement) ? document.activeElement?.textContent : undefined;
  fill("heard", stations.map((station) => cellsOf(station, clock)), rowOf);
  for (const button of list.querySelectorAll("button")) {
    button.ariaPressed = String(button.textContent === chosen?.call);
    if (button.textContent === focused) button.focus({ preventScroll: true });
  }
  drawRange(roster, chosen);
  showReport(chosen);
}

/** @param {Station} station */
function isFaulty({ transmitter }) {
  return Boolean(transmitter?.advice.length);
}

/**
 * @param {Station} station
 * @param {string} clock the server's, which may differ from the browser's
 */
function cellsOf(station, clock) {
  const { call, distance, bearing = 0, last_heard, direct, via } = station;
  const place = distance === undefined ? ["", ""] : [`${distance.toFixed(distance < 10 ? 1 : 0)} km`, `${COMPASS[Math.round(bearing / 45) % 8]} ${bearing}°`];
  return { call, faulty: isFaulty(station), cells: [...place, ageOf(Date.parse(clock) - Date.parse(last_heard)), direct ? "direct" : `via ${via}`] };
}

/** @param {ReturnType<typeof cellsOf>} row */
function rowOf({ call, faulty, cells }) {
  const name = make("td", make("button", call));
  if (faulty) name.append(Object.assign(styled("flag", make("span", "!")), { title: "There is advice on its transmitter" }));
  return make("tr", name, ...cells.map((cell) => make("td", cell)));
}

/**
 * @param {number} ms
 * @returns {string}
 */
function ageOf(ms) {
  const minutes = Math.floor(ms / 60_000);
  if (minutes < 1) return "now";
  if (minutes < 120) return `${minutes} min`;
  return minutes < 48 * 60 ? `${Math.floor(minutes / 60)} h` : `${Math.floor(minutes / (24 * 60))} days`;
}

/** @param {string | null | undefined} call */
function choose(call) {
  chosenCall = call ?? chosenCall;
  show();
}

export function startHeard() {
  list.addEventListener("click", ({ target }) => target instanceof Element && choose(target.closest("tr")?.querySelector("button")?.textContent));
  plot.addEventListener("click", ({ offsetX, offsetY }) => choose(stationAt(offsetX, offsetY)));
  new ResizeObserver(show).observe(plot);
}
