// The modes, as the server lists them when the page connects.

import { fill } from "./dom.js";

/** @import { Mode } from "./types.js" */

/** @type {Mode[]} */
let modes = [];

/** @param {Mode[]} list */
export function showModes(list) {
  modes = list;
  fill("modes", list, ({ title, name }) => new Option(title, name));
}

/**
 * @param {string} name
 * @returns {Mode}
 */
export function modeNamed(name) {
  return modes.find((mode) => mode.name === name) ?? { name, title: name, packet: false, settings: [], receivers: [] };
}

/**
 * The tones of FM packet do not depend on tuning.
 * @param {string} name
 * @returns {boolean}
 */
export function isTunable(name) {
  const { packet, settings } = modeNamed(name);
  return !packet || settings.includes("afc") || settings.includes("tone");
}
