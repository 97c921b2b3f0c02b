// The report on one station's transmitter.

import { fill, make, styled } from "./dom.js";

/** @import { Station, Transmitter } from "./types.js" */

/**
 * @param {number} value
 * @param {number} [decimals]
 * @returns {string}
 */
function signed(value, decimals = 0) {
  return value.toLocaleString("en", { signDisplay: "exceptZero", minimumFractionDigits: decimals, maximumFractionDigits: decimals, useGrouping: false });
}

/** Each figure's title, and how it is written. @type {Record<string, [string, (value: number) => string]>} */
const FIGURES = {
  level: ["Level", (dB) => `${signed(dB)} dB`],
  deviation: ["Deviation", (hz) => `${(hz / 1000).toFixed(1)} kHz`],
  tilt: ["Tilt", (dB) => `${signed(dB)} dB`],
  offset: ["Frequency", (hz) => `${signed(hz)} Hz`],
  mark_error: ["Mark", (hz) => `${signed(hz)} Hz`],
  space_error: ["Space", (hz) => `${signed(hz)} Hz`],
  shift_error: ["Shift", (hz) => `${signed(hz)} Hz`],
  clock_error: ["Clock", (percent) => `${signed(percent, 2)}%`],
  txdelay: ["TXDELAY", (ms) => `${Math.round(ms)} ms`],
};

/** @param {Station | undefined} station */
export function showReport(station) {
  fill("report", station ? [{ call: station.call, transmitter: station.transmitter }] : [], ({ call, transmitter }) => {
    const title = make("h3", call, " ", styled("hint", make("span", "its transmitter")));
    if (!transmitter) return make("div", title, make("p", "Nothing to report: no clear frame has come straight from it."));
    const { advice, verdict } = transmitter;
    const words = advice.length > 0 ? styled("advice", make("ul", ...advice.map((sentence) => make("li", sentence)))) : make("p", verdict);
    return make("div", title, words, tableOf(transmitter));
  });
}

/** @param {Transmitter} transmitter */
function tableOf({ frames, figures }) {
  const table = make("table", make("tr", ...[`${frames} ${frames === 1 ? "frame" : "frames"}`, "It", "Others"].map((text) => make("th", text))));
  for (const [name, [title, format]] of Object.entries(FIGURES)) {
    if (!figures[name]) continue;
    const { value, others, faulty } = figures[name];
    const cells = [format(value), others === undefined ? "" : format(others)].map((text) => make("td", text));
    table.append(styled(faulty ? "faulty" : "", make("tr", make("th", title), ...cells)));
  }
  return table;
}
