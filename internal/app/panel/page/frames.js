// The frames that were received and sent: in plain words, and raw when opened.

import { append, byId, clockOf, make, styled } from "./dom.js";

/** @import { Frame } from "./types.js" */

const MOST_FRAMES = 300;

/** Plain AX.25 goes without saying. @type {Record<string, string>} */
const FRAMINGS = { fx25: "FX.25", il2p: "IL2P", "il2p-crc": "IL2P+CRC" };

const frames = byId("frames", HTMLElement);

/** @param {Frame} frame */
export function addFrame(frame) {
  const summary = make("summary", make("time", clockOf(frame.clock)), " ");
  if (frame.words) summary.append(make("b", frame.from), " ", styled("words", make("span", frame.words)));
  else summary.append(frame.monitor);
  for (const note of notesOf(frame)) summary.append(" ", make("small", note));
  const raw = make("p", frame.words ? frame.monitor : "");
  const details = make("details", summary, raw, make("pre", frame.dump), make("p", signalOf(frame)));
  details.addEventListener("toggle", () => details.scrollIntoView({ block: "nearest" }));
  append(frames, styled(frame.sent ? "sent" : "", details), MOST_FRAMES);
}

/**
 * @param {Frame} frame
 * @returns {string[]}
 */
function notesOf({ sent, via, words, repaired, framing, corrected, aprs }) {
  return [
    sent && "sent",
    words && via && `via ${via}`,
    FRAMINGS[framing],
    corrected && `${corrected} ${corrected === 1 ? "byte" : "bytes"} corrected`,
    repaired && "repaired",
    aprs?.problem && `malformed: ${aprs.problem}`,
  ].flatMap((note) => note || []);
}

/**
 * @param {Frame} frame
 * @returns {string}
 */
function signalOf({ sent, snr, level, offset = 0, deviation, cnr }) {
  if (sent) return "";
  if (!deviation) return `level ${level} dB, ${snr} dB over the noise`;
  return `carrier ${offset < 0 ? "" : "+"}${offset} Hz off, deviation ${deviation} Hz, ${cnr} dB over the noise`;
}

export function clearFrames() {
  frames.replaceChildren();
}
