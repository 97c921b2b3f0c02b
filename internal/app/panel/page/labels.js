// With --all: each signal's mode and latest text, on the waterfall. A label's bright
// edge stands on its signal. Labels lie in lanes so that none covers another; a signal
// that finds no room has none, and is still in the list.

import { byId, make } from "./dom.js";
import { shareOf } from "./spectrum.js";

/** @import { Marker } from "./tuning.js" */
/** @import { Signal, Signals } from "./types.js" */
/** @typedef {{lane: number, left: number, right: number}} Place px from the left */

// In px. The narrowest holds a mode and a call sign.
const NARROWEST = 120;
const WIDEST = 260;
const LANE_HEIGHT = 22;
const GAP = 4;
const REACH = 24; // from a signal, within which a click picks it

// Labels are made narrower until they cover no more than this share of the waterfall.
const MOST_COVERED = 0.5;

const overlay = byId("labels", HTMLElement);
const waterfall = byId("waterfall", HTMLElement);

/** @type {Map<number, {label: HTMLElement, lane: number}>} */
let shown = new Map();
/** @type {Pick<Signals, "signals" | "picked">} */
let latest = { signals: [], picked: 0 };

/**
 * @param {Place[]} taken
 * @param {number} x px
 * @param {number} width px
 * @param {number[]} lanes to try, in order
 * @returns {Place | undefined}
 */
function findPlace(taken, x, width, lanes) {
  const left = x + width > overlay.clientWidth ? x - width : x;
  const right = left + width;
  const lane = lanes.find((tried) => !taken.some((other) => other.lane === tried && other.left < right + GAP && left < other.right + GAP));
  return lane === undefined || left < 0 || right > overlay.clientWidth ? undefined : { lane, left, right };
}

/**
 * The picked signal has first choice, then those that have a label, so that few move; then the strongest.
 * @param {Signals} table
 */
export function showLabels({ signals, picked }) {
  latest = { signals, picked };
  const [across, top] = [overlay.clientWidth, waterfall.offsetTop];
  const lanes = Array.from({ length: Math.floor(waterfall.clientHeight / LANE_HEIGHT) }, (_, lane) => lane).reverse(); // the newest rows stay clear
  const roomEach = (MOST_COVERED * across * lanes.length) / signals.length;
  const width = Math.min(Math.max(Math.min(roomEach, WIDEST, across / 2 - GAP), NARROWEST), across / 2);
  const rank = (/** @type {Signal} */ { signal }) => (signal === picked ? 2 : Number(shown.has(signal)));

  /** @type {Place[]} */
  const taken = [];
  const before = shown;
  const inTurn = signals.toSorted((a, b) => rank(b) - rank(a) || (rank(a) ? a.signal - b.signal : b.snr - a.snr));
  shown = new Map();
  for (const signal of inTurn) {
    const old = before.get(signal.signal);
    const x = Math.round(shareOf(signal.tone) * across);
    const place = findPlace(taken, x, width, [...lanes.filter((lane) => lane === old?.lane), ...lanes]);
    if (!place) continue;
    const label = old?.label ?? overlay.appendChild(make("div", make("b"), make("span", make("bdi"))));
    label.dataset.signal = String(signal.signal);
    label.style.cssText = `left: ${place.left}px; top: ${top + place.lane * LANE_HEIGHT}px; width: ${width}px; height: ${LANE_HEIGHT - 2}px`;
    for (const [name, has] of Object.entries({ leftward: place.left < x, picked: signal.signal === picked, silent: !signal.carrier })) label.classList.toggle(name, has);
    const [mode, text] = label.querySelectorAll("b, bdi");
    [mode.textContent, text.textContent] = [signal.mode.toUpperCase(), signal.text];
    taken.push(place);
    shown.set(signal.signal, { label, lane: place.lane });
  }
  for (const [number, { label }] of before) if (!shown.has(number)) label.remove();
}

/**
 * @param {MouseEvent} click
 * @returns {number | undefined} the signal whose label was clicked, or else the nearest
 */
export function signalAt({ target, clientX }) {
  const label = target instanceof Element && target.closest("[data-signal]");
  if (label) return Number(label.getAttribute("data-signal"));
  const { left, width } = overlay.getBoundingClientRect();
  const away = (/** @type {Signal} */ { tone }) => Math.abs(left + shareOf(tone) * width - clientX);
  return latest.signals.filter((signal) => away(signal) < REACH).sort((a, b) => away(a) - away(b))[0]?.signal;
}

/** @returns {Marker[]} the line to draw on the picked signal */
export function pickedMarkers() {
  return latest.signals.filter(({ signal }) => signal === latest.picked).map(({ tone }) => ({ name: "picked", hz: tone }));
}
