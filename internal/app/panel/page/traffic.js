// What was received and sent: text, frames, stations heard, and the line to send.

import { append, byId, clockOf, make } from "./dom.js";
import { modeNamed } from "./modes.js";
import { request, requestNow } from "./server.js";

/** @import { Char, Frame, Status } from "./types.js" */

const DOUBTFUL_BELOW = 0.6;
const MOST_CHARS = 5000;
const MOST_FRAMES = 300;
const MOST_STATIONS = 200;

const text = byId("text", HTMLElement);
const frames = byId("frames", HTMLElement);
const heard = byId("heard", HTMLTableSectionElement);
const line = byId("line", HTMLInputElement);

/** @param {Char} char */
export function addChar(char) {
  const shown = make("span", char.text);
  shown.classList.toggle("sent", char.sent);
  shown.classList.toggle("doubtful", char.confidence < DOUBTFUL_BELOW);
  append(text, shown, MOST_CHARS);
}

/** @param {Frame} frame */
export function addFrame(frame) {
  const clock = clockOf(frame.clock);
  const note = frame.sent ? " sent" : frame.repaired ? " repaired" : "";
  const summary = make("summary", make("time", clock + note), " ", frame.monitor);
  summary.classList.toggle("sent", frame.sent);
  append(frames, make("details", summary, make("pre", frame.dump + carrierOf(frame))), MOST_FRAMES);
  if (!frame.sent) noteStation(frame.monitor.split(">")[0], frame.snr, clock);
}

/**
 * @param {Frame} frame
 * @returns {string} a further line for a frame that came from I/Q
 */
function carrierOf({ offset = 0, deviation, cnr }) {
  return deviation ? `carrier ${offset < 0 ? "" : "+"}${offset} Hz off, deviation ${deviation} Hz, ${cnr} dB over the noise` : "";
}

/**
 * Moves a station to the top of the list.
 * @param {string} call
 * @param {number} snr
 * @param {string} clock
 */
function noteStation(call, snr, clock) {
  const before = Array.from(heard.rows).find((row) => row.cells[0].textContent === call);
  const count = Number(before?.cells[1].textContent ?? 0) + 1;
  before?.remove();
  heard.prepend(make("tr", ...[call, count, Math.round(snr), clock].map((cell) => make("td", String(cell)))));
  heard.rows[MOST_STATIONS]?.remove();
}

export function clearTraffic() {
  for (const box of [text, frames, heard]) box.replaceChildren();
}

/** @param {Status} status */
export function showSending(status) {
  const obstacle = !status.can_send ? "Needs --out to send" : status.mode === "auto" ? "Choose a mode to send" : "";
  line.placeholder = obstacle || (modeNamed(status.mode).packet ? "SRC>DST,PATH:text" : "A line to send");
  line.disabled = byId("send-line", HTMLButtonElement).disabled = obstacle !== "";
  byId("stop", HTMLButtonElement).disabled = !status.can_send;
}

export function startSending() {
  byId("send", HTMLElement).addEventListener("submit", async (event) => {
    event.preventDefault();
    if (line.value && (await request("POST", "send", { text: `${line.value}\n` }))) line.value = "";
  });
  byId("stop", HTMLElement).addEventListener("click", () => requestNow("POST", "stop"));
}
