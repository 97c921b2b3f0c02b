// Tuning by pointer and keys. Both tones move together and keep their shift.

import { change, current } from "./controls.js";
import { byId } from "./dom.js";
import { isTunable, modeNamed } from "./modes.js";

/** @import { Settings } from "./types.js" */
/** @typedef {{name: "mark" | "space" | "tone" | "picked", hz: number}} Marker */

/** @type {("mark" | "space" | "tone")[]} */
const TONES = ["mark", "space", "tone"];

/** @type {Record<string, number>} */
const KEY_STEPS_HZ = { ArrowLeft: -10, ArrowRight: 10, PageDown: -100, PageUp: 100 };
const SHIFT_KEY_FACTOR = 10;

// A click while nothing has been found most likely means amateur RTTY.
/** @type {Settings} */
const FIRST_GUESS = { mode: "rtty", mark: 2125, space: 2295, tone: 0, baud: 0, reverse: false };

const tuner = byId("tuner", HTMLElement);
let spanHz = 0;

/** Where the user is tuning to, until the server has caught up. @type {number | undefined} */
let wantedHz;

/** @returns {Settings | undefined} the signal that the receiver is on */
function signal() {
  return current.settings?.mode === "auto" ? current.found : current.settings;
}

/**
 * @param {Settings} settings
 * @returns {Marker[]}
 */
function tonesOf(settings) {
  return TONES.filter((name) => modeNamed(settings.mode).settings.includes(name)).map((name) => ({ name, hz: settings[name] }));
}

/** @param {Marker[]} tones */
function centreOf(tones) {
  return tones.reduce((sum, tone) => sum + tone.hz / tones.length, 0);
}

/**
 * @param {Marker[]} tones
 * @param {number} centreHz
 * @returns {Marker[]}
 */
function movedTo(tones, centreHz) {
  const offsetHz = Math.round(centreHz - centreOf(tones));
  return tones.map(({ name, hz }) => ({ name, hz: hz + offsetHz }));
}

/**
 * The lines to draw on a spectrum of the given span.
 * @param {number} span Hz
 * @returns {Marker[]}
 */
export function markers(span) {
  spanHz = span;
  const settings = signal();
  if (!settings) return [];
  const tones = wantedHz === undefined ? tonesOf(settings) : movedTo(tonesOf(settings), wantedHz);
  tuner.ariaValueMax = String(span);
  tuner.ariaValueNow = centreOf(tones).toFixed(0);
  if (!settings.reverse || tones.length < 2) return tones;
  return [{ name: "mark", hz: tones[1].hz }, { name: "space", hz: tones[0].hz }];
}

/**
 * Retunes with one request at a time, however fast the pointer moves.
 * @param {number} centreHz
 */
async function tuneTo(centreHz) {
  const busy = wantedHz !== undefined;
  wantedHz = centreHz;
  if (busy) return;
  for (let sentHz; sentHz !== wantedHz; ) {
    sentHz = wantedHz;
    const settings = signal() ?? FIRST_GUESS;
    if (!isTunable(settings.mode)) break;
    const tones = movedTo(tonesOf(settings), sentHz).map(({ name, hz }) => [name, hz]);
    await change(tuner, { ...settings, ...Object.fromEntries(tones) });
  }
  wantedHz = undefined;
}

/** @param {PointerEvent} event */
function onPointer(event) {
  if (event.type === "pointerdown" && event.button === 0) tuner.setPointerCapture(event.pointerId);
  // A finger may only mean to scroll, and then the browser cancels it before it lifts.
  const scrollable = event.pointerType === "touch" && Math.abs(event.movementX) <= Math.abs(event.movementY);
  if (spanHz === 0 || !tuner.hasPointerCapture(event.pointerId) || scrollable !== (event.type === "pointerup")) return;
  const { left, width } = tuner.getBoundingClientRect();
  void tuneTo(((event.clientX - left) / width) * spanHz);
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const stepHz = KEY_STEPS_HZ[event.key];
  const settings = signal();
  const meantForUs = event.target === tuner || (event.target === document.body && event.key.startsWith("Arrow"));
  if (!stepHz || !settings || tuner.inert || !meantForUs || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  void tuneTo((wantedHz ?? centreOf(tonesOf(settings))) + stepHz * (event.shiftKey ? SHIFT_KEY_FACTOR : 1));
}

export function startTuning() {
  tuner.addEventListener("pointerdown", onPointer);
  tuner.addEventListener("pointermove", onPointer);
  tuner.addEventListener("pointerup", onPointer);
  document.addEventListener("keydown", onKey);
}
