// A row for each protocol: a TCP port on loopback, a pty, and any others that flags or the file gave.

import { byId, make } from "./dom.js";

/** @import { Draft } from "./setup-draft.js" */

const PROTOCOLS = { kiss: "KISS", agwpe: "AGWPE", text: "Text", command: "Command", ded: "WA8DED", xmlrpc: "XML-RPC", raw: "Raw codes", spots: "Spots" };

const ON_LOOPBACK = /^(?:tcp:)?(?:127\.0\.0\.1:)?([^:]+)$/;

/** @type {(port: string) => boolean} */
const isPTY = (port) => /^pty(:|$)/.test(port);

/** @type {(port: string) => string | undefined} */
const numberOf = (port) => (isPTY(port) ? undefined : port.match(ON_LOOPBACK)?.[1]);

/**
 * @param {string} port
 * @param {string} title of its protocol
 * @param {string[]} chosen
 */
function checkbox(port, title, chosen) {
  const box = Object.assign(make("input"), { type: "checkbox", value: port, checked: chosen.includes(port), ariaLabel: `${title} on ${port}` });
  return Object.assign(make("label", box, port.replace("pty:/", "/")), { className: "inline" });
}

/** @param {Draft} draft */
export function showPorts(draft) {
  const rows = Object.entries(PROTOCOLS).map(([name, title]) => {
    const chosen = draft.list(name);
    const running = [draft.running.settings[name] ?? []].flat().map(String);
    const first = running.find(numberOf);
    const pty = running.find(isPTY) ?? "pty";
    const others = running.filter((port) => port !== first && port !== pty);
    const typed = chosen.find((port) => port !== pty && !others.includes(port)) ?? "";
    const tcp = Object.assign(make("input"), { id: name, inputMode: "numeric", placeholder: "TCP port", value: numberOf(typed) ?? typed });
    const kept = others.map((port) => Object.assign(checkbox(port, title, chosen), { className: "inline kept" }));
    const ptys = name === "xmlrpc" ? [] : [checkbox(pty, title, chosen)]; // HTTP needs TCP
    return Object.assign(make("div", Object.assign(make("label", title), { htmlFor: name }), tcp, ...ptys, ...kept), { className: "field" });
  });
  byId("ports", HTMLElement).replaceChildren(...rows);
}

/**
 * Ports that stay keep their spelling and their order.
 * @param {Draft} draft
 */
export function readPorts(draft) {
  for (const name of Object.keys(PROTOCOLS)) {
    const tcp = byId(name, HTMLInputElement);
    const running = [draft.running.settings[name] ?? []].flat().map(String);
    const typed = tcp.value.trim();
    const wanted = [...(tcp.parentElement?.querySelectorAll("input") ?? [])].filter((box) => box.checked).map((box) => box.value);
    if (typed) wanted.push(running.find((port) => numberOf(port) === typed) ?? `tcp:${typed}`);
    draft.set(name, [...running.filter((port) => wanted.includes(port)), ...wanted.filter((port) => !running.includes(port))]);
  }
}
