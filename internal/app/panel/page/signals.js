// With --all: the list of the signals by frequency, and the picking of one.

import { byId, make, write } from "./dom.js";
import { showLabels, signalAt } from "./labels.js";
import { request } from "./server.js";

/** @import { Signal, Signals } from "./types.js" */

/** @type {Record<string, number>} */
const KEY_STEPS = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -Infinity, End: Infinity };

const list = byId("signals", HTMLElement);
const letGo = byId("let-go", HTMLButtonElement);

/** Rows change in place, since one that is replaced loses its focus, or a click. @type {Map<number, HTMLButtonElement>} */
const rows = new Map();

/**
 * @param {Signal} signal
 * @param {boolean} onAir
 */
function frequencyOf({ frequency }, onAir) {
  return onAir ? `${(frequency / 1000).toFixed(2)} kHz` : `${frequency} Hz`;
}

/** @param {number} number of its signal */
function rowOf(number) {
  const row = rows.get(number) ??
    Object.assign(make("button", make("b"), make("span"), make("span"), make("span", make("bdi"))), { type: "button", value: number, tabIndex: -1 });
  rows.set(number, row);
  return row;
}

/** @param {Signals} table */
export function showSignals(table) {
  const { signals, picked, on_air: onAir, spots } = table;
  const focused = document.activeElement;
  for (const [number, row] of rows) {
    if (!signals.some(({ signal }) => signal === number) && rows.delete(number)) row.remove();
  }
  for (const [place, signal] of signals.entries()) {
    const row = rowOf(signal.signal);
    const cells = [frequencyOf(signal, onAir), signal.mode.toUpperCase(), `${signal.snr} dB`, signal.text];
    for (const [i, cell] of row.querySelectorAll("b, span:not(:last-child), bdi").entries()) {
      if (cell.textContent !== cells[i]) cell.textContent = cells[i];
    }
    row.ariaPressed = String(signal.signal === picked);
    row.classList.toggle("silent", !signal.carrier);
    if (list.children[place] !== row) list.insertBefore(row, list.children[place] ?? null);
  }
  if (focused instanceof HTMLElement && focused !== document.activeElement) focused.focus({ preventScroll: true }); // it has moved
  if (!list.querySelector("[tabindex='0']")) list.firstElementChild?.setAttribute("tabindex", "0");

  const chosen = signals.find(({ signal }) => signal === picked);
  write("signal-count", `${signals.length} copied, ${spots} spotted`);
  write("text-source", chosen ? `of ${chosen.mode.toUpperCase()} on ${frequencyOf(chosen, onAir)}` : "of all signals");
  letGo.disabled = !chosen;
  showLabels(table);
}

/** @param {number} signal zero lets go */
async function pick(signal) {
  const table = await request(letGo, "POST", "pick", { signal });
  if (!table) return;
  showSignals(table);
  const row = rows.get(signal);
  if (row) list.scrollTop = Math.min(Math.max(list.scrollTop, row.offsetTop + row.offsetHeight - list.clientHeight), row.offsetTop);
}

/**
 * The list is one stop for the Tab key, however long it is.
 * @param {FocusEvent} event
 */
function onFocus({ target }) {
  for (const row of rows.values()) row.tabIndex = row === target ? 0 : -1;
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const step = KEY_STEPS[event.key];
  if (event.key === "Escape") void pick(0);
  if (!step || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  const all = [...list.querySelectorAll("button")];
  all[Math.min(Math.max(all.findIndex((row) => row === event.target) + step, 0), all.length - 1)]?.focus();
}

export function startSignals() {
  list.addEventListener("focusin", onFocus);
  list.addEventListener("keydown", onKey);
  list.addEventListener("click", ({ target }) => {
    const row = target instanceof Element && target.closest("button");
    if (row) void pick(Number(row.value));
  });
  byId("labels", HTMLElement).addEventListener("click", (event) => {
    const signal = signalAt(event);
    if (signal) void pick(signal);
  });
  letGo.addEventListener("click", () => pick(0));
}
