// The row of links to the radios, each with its lamps, if there are several.

import { byId, fill, frequencyOf, make } from "./dom.js";
import { modeNamed } from "./modes.js";

/** @import { Radio, Status } from "./types.js" */

/**
 * @param {Radio} radio
 * @returns {string} a class of the style sheet, and the word that is shown
 */
function stateOf({ failure, ptt, carrier }) {
  if (ptt) return "keyed";
  if (failure) return "stopped";
  return carrier ? "carrier" : "idle";
}

/** @param {Status} status */
export function showRadios({ radio: shown, radios }) {
  const list = byId("radios", HTMLElement);
  byId("radio-links", HTMLElement).hidden = radios.length < 2;
  if (radios.length > 1) document.title = `Radio ${shown} - markspace`;

  // The lamps change in place, since a link that is replaced loses its focus, or a click.
  fill("radios", radios.map(({ mode, frequency }, number) => ({ mode, frequency, number })), ({ mode, frequency, number }) => {
    const address = new URL(location.href);
    address.searchParams.set("radio", String(number));
    const place = frequency ? ` on ${frequencyOf(frequency)}` : "";
    const link = make("a", `${number}: ${modeNamed(mode).title}${place} `, make("b"));
    link.href = address.search;
    if (number === shown) link.setAttribute("aria-current", "page");
    return make("li", link);
  });
  for (const [number, lamp] of list.querySelectorAll("b").entries()) {
    lamp.className = lamp.textContent = stateOf(radios[number]);
  }
}
