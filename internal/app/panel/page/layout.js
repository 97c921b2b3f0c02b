// Fits the page to the mode, by classes on the body that layout.css acts on.

import { byId } from "./dom.js";
import { isTunable, modeNamed } from "./modes.js";

/** @import { Status } from "./types.js" */

/**
 * Auto may find text and frames by turns, so it has room for each kind from when one has come.
 * @param {Status} status
 */
export function fitMode({ mode, found, box, stalled, position, all }) {
  const signal = found && mode === "auto" ? found.settings.mode : mode;
  const hasHad = (/** @type {string} */ id) => mode === "auto" && byId(id, HTMLElement).hasChildNodes();
  const { packet } = modeNamed(signal);
  const classes = {
    packet: packet || hasHad("frames"),
    text: !packet || hasHad("text"),
    tunable: isTunable(signal) && !all,
    morse: signal === "cw",
    located: position !== null,
    box: box !== null,
    stalled,
    all,
  };
  for (const [name, has] of Object.entries(classes)) document.body.classList.toggle(name, has);
  byId("tuner", HTMLElement).inert = !classes.tunable;
}
