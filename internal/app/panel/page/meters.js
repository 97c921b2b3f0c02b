// The readouts and lamps across the top.

import { byId, write } from "./dom.js";

/** @import { Status } from "./types.js" */

const NOTHING = "–";
const QUIETEST_DB = -99;

/**
 * @param {string} name
 * @param {string} text
 */
function readout(name, text) {
  write(`shown-${name}`, text || NOTHING);
}

/**
 * A lamp says its state in a word too, so that colour is never the only cue.
 * @param {string} name
 * @param {boolean} lit
 * @param {string} [word]
 */
function lamp(name, lit, word = lit ? "yes" : "no") {
  const item = byId(`lamp-${name}`, HTMLElement);
  item.classList.toggle("lit", lit);
  item.getElementsByTagName("b")[0].textContent = word;
}

/** @param {Status} status */
export function showMeters(status) {
  const mode = status.mode === "auto" ? (status.found?.settings.mode ?? (status.all ? "all" : "searching")) : status.mode;
  readout("mode", mode.toUpperCase());
  readout("tones", [status.mark, status.space].filter(Boolean).map(Math.round).join(" / "));
  readout("baud", status.baud ? status.baud.toFixed(status.baud < 100 ? 2 : 0) : "");
  readout("snr", status.carrier && (status.mark || !status.all) ? String(Math.round(status.snr)) : "");
  readout("level", status.level > QUIETEST_DB ? String(Math.round(status.level)) : "");
  byId("level", HTMLMeterElement).value = status.level;
  readout("load", (100 * status.load).toFixed(0));
  byId("load", HTMLMeterElement).value = status.load;

  lamp("clip", status.clipping);
  lamp("carrier", status.carrier);
  lamp("ptt", status.ptt, status.ptt ? "on" : "off");
  lamp("clients", status.clients > 0, String(status.clients));
  lamp("links", status.links.length > 0, String(status.links.length));
  if (status.box) {
    lamp("box", status.box.connected);
    readout("mark-share", (100 * status.box.mark_share).toFixed(0));
    readout("error-share", (100 * status.box.error_share).toFixed(0));
  }
}
