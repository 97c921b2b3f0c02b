// PTT is one setting made of three controls: the way, a number for the # in it, and its polarity.

import { byId } from "./dom.js";

/** @import { Draft } from "./setup-draft.js" */
/** @import { Devices } from "./setup-server.js" */

const way = byId("ptt", HTMLSelectElement);
const number = byId("ptt-number", HTMLInputElement);
const invert = byId("ptt-invert", HTMLInputElement);

const RIGCTLD_PORT = "4532";

/**
 * @param {Draft} draft
 * @param {Devices} devices
 */
export function showPTT(draft, devices) {
  way.replaceChildren(
    new Option("None", ""),
    ...devices.cm108.map(({ name, title }) => new Option(`CM108 ${title}`, `cm108:${name}`)),
    ...devices.serial.flatMap(({ name, title }) => [new Option(`RTS of ${title}`, `rts:${name}`), new Option(`DTR of ${title}`, `dtr:${name}`)]),
    ...devices.gpio.map(({ name, title }) => new Option(`GPIO of ${title}`, `gpio:${name}:#`)),
    new Option("Hamlib's rigctld", "rigctld:localhost:#"),
    new Option("Hamlib's rigctld, data input", "rigctld:localhost:#:data"),
    new Option("VOX", "vox"),
  );
  const written = draft.text("ptt");
  const plain = written.replace(/^!/, "");
  const [, head, digits = "", tail = ""] = plain.match(/^((?:gpio|rigctld):.+:)(\d*)(:data)?$/) ?? [];
  way.value = head ? `${head}#${tail}` : plain;
  if (way.selectedIndex < 0) way.add(new Option(written, written, true, true)); // it can only be kept as it is
  number.value = digits;
  invert.checked = written !== plain;
  readPTT();
}

/**
 * Also shows only the controls that the way has a use for.
 * @returns {string}
 */
export function readPTT() {
  const isDaemon = way.value.startsWith("rigctld");
  const canInvert = !isDaemon && way.value.includes(":") && way.selectedOptions[0]?.text !== way.value;
  byId("ptt-number-label", HTMLElement).hidden = !way.value.includes("#");
  byId("ptt-invert-label", HTMLElement).hidden = !canInvert;
  byId("ptt-number-name", HTMLElement).textContent = isDaemon ? "TCP port" : "Line";
  number.placeholder = isDaemon ? RIGCTLD_PORT : "";
  return (canInvert && invert.checked ? "!" : "") + way.value.replace("#", () => number.value.trim() || number.placeholder);
}
