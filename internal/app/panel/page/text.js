// The text that was received and sent. Each direction writes lines of its own, since
// a receiver runs behind the air, and goes on while we send if the radio lets it.

import { byId, follow, make, styled } from "./dom.js";

/** @import { Char } from "./types.js" */

const DOUBTFUL_BELOW = 0.6;
const MOST_CHARS = 5000;
// After this long a pause, what comes is an answer, and belongs below the other side's text.
const PAUSE_MS = 2000;
// Morse has no line ends, and would stay above the other side's text for ever.
const LONGEST_OVERTAKEN_LINE = 80;

const text = byId("text", HTMLElement);

/** The unfinished line of each direction, by whether it is the sent one. @type {Map<boolean, {line: HTMLElement, lastMs: number}>} */
const unfinished = new Map();
let count = 0;

/**
 * @param {boolean} sent
 * @param {number} nowMs
 * @returns {HTMLElement} the line that this direction goes on with
 */
function lineFor(sent, nowMs) {
  const { line, lastMs = 0 } = unfinished.get(sent) ?? {};
  const goesOn = line?.isConnected && (!line.nextSibling || (nowMs - lastMs < PAUSE_MS && line.childNodes.length < LONGEST_OVERTAKEN_LINE));
  return goesOn ? line : text.appendChild(styled(sent ? "sent" : "", make("div")));
}

/** @param {Char} char */
export function addChar(char) {
  follow(text);
  const nowMs = Date.parse(char.clock);
  const line = lineFor(char.sent, nowMs);
  line.append(char.confidence < DOUBTFUL_BELOW ? styled("doubtful", make("span", char.text)) : char.text);
  if (char.text.endsWith("\n")) unfinished.delete(char.sent);
  else unfinished.set(char.sent, { line, lastMs: nowMs });

  if (++count <= MOST_CHARS) return;
  const oldest = text.firstChild;
  oldest?.firstChild?.remove();
  if (!oldest?.hasChildNodes()) oldest?.remove();
}

export function clearText() {
  text.replaceChildren();
  count = 0;
}
