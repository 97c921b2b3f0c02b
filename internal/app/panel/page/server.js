// The link to markspace: requests, and an event stream that mends itself.

import { byId, notify } from "./dom.js";

// The page shows one radio, which its own address names.
const RADIO = `radio=${encodeURIComponent(new URLSearchParams(location.search).get("radio") ?? 0)}`;

const RETRY_MS = 1000;
// A status comes five times a second, so this much silence is a dead link.
const SILENCE_MS = 4000;

// Requests go one after another, so that the last change made is the one that holds.
let previous = Promise.resolve();

/**
 * Makes a request, and if it fails shows the reason beside its cause.
 * @param {Element} cause the control that asks for it
 * @param {string} method
 * @param {string} name
 * @param {object} [body]
 * @returns {Promise<any>} the answer, or null
 */
export function request(cause, method, name, body = {}) {
  previous = previous.then(() => requestNow(cause, method, name, body));
  return previous;
}

/**
 * Is request, but does not wait its turn.
 * @param {Element} cause
 * @param {string} method
 * @param {string} name
 * @param {object} [body]
 * @returns {Promise<any>}
 */
export async function requestNow(cause, method, name, body = {}) {
  try {
    const response = await fetch(`api/${name}?${RADIO}`, {
      method,
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(SILENCE_MS),
    });
    const answer = await response.json();
    notify(cause, response.ok ? "" : answer.error, !response.ok);
    return response.ok ? answer : null;
  } catch {
    notify(cause, "markspace does not answer", true);
    return null;
  }
}

/**
 * Fetches what the user has not asked for, so a failure is left to the stream to report.
 * @param {string} name
 * @param {string} query
 * @returns {Promise<any>} the answer, or null
 */
export function read(name, query) {
  return fetch(`api/${name}?${RADIO}&${query}`, { signal: AbortSignal.timeout(SILENCE_MS) })
    .then((response) => (response.ok ? response.json() : null))
    .catch(() => null);
}

/**
 * Hands each event to the handler of its name, for as long as the page is open.
 * A hidden page asks for no displays, which spares the server their cost.
 * @param {Record<string, (data: any) => void>} handlers
 * @param {() => void} onConnect each connection starts with the recent traffic again
 */
export function listen(handlers, onConnect) {
  const banner = byId("cut-off", HTMLElement);
  byId("new-link", HTMLElement).hidden = !location.search.includes("token="); // a token lasts for one start
  /** @type {EventSource | undefined} */
  let stream;
  let timer = 0;

  /**
   * @param {() => void} action
   * @param {number} delayMs
   */
  function schedule(action, delayMs) {
    clearTimeout(timer);
    timer = setTimeout(action, delayMs);
  }

  function cutOff() {
    stream?.close();
    banner.hidden = false;
    schedule(connect, RETRY_MS);
  }

  function connect() {
    stream?.close();
    stream = new EventSource(`api/events?${RADIO}&modes${document.hidden ? "" : "&displays"}`);
    stream.addEventListener("error", cutOff);
    stream.addEventListener("open", () => {
      banner.hidden = true;
      onConnect();
    });
    stream.addEventListener("status", () => schedule(cutOff, SILENCE_MS));
    for (const [name, handle] of Object.entries(handlers)) {
      stream.addEventListener(name, (event) => handle(JSON.parse(event.data)));
    }
    schedule(cutOff, SILENCE_MS);
  }

  document.addEventListener("visibilitychange", connect);
  connect();
}
