// The line to send, and Stop.

import { byId } from "./dom.js";
import { modeNamed } from "./modes.js";
import { request, requestNow } from "./server.js";

/** @import { Status } from "./types.js" */

const form = byId("send", HTMLElement);
const line = byId("line", HTMLInputElement);

/**
 * @param {Status} status
 * @returns {string} why nothing can be sent, in fewer words than the server's where it can
 */
function obstacleOf({ can_send: hasOutput, cannot_send: why, mode, all, mark }) {
  if (!hasOutput) return "Set up an output to send";
  if (why && mode === "auto" && !(all && mark)) return all ? "Pick a signal to send" : "Choose a mode to send";
  return why.split(";")[0].replace(/^./, (first) => first.toUpperCase());
}

/** @param {Status} status */
export function showSending(status) {
  const obstacle = obstacleOf(status);
  line.title = status.cannot_send;
  line.placeholder = obstacle || (modeNamed(status.mode).packet ? "SRC>DST,PATH:text" : "A line to send");
  line.disabled = byId("send-line", HTMLButtonElement).disabled = obstacle !== "";
  byId("stop", HTMLButtonElement).disabled = !status.can_send;
}

export function startSending() {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (line.value && (await request(form, "POST", "send", { text: `${line.value}\n` }))) line.value = "";
  });
  byId("stop", HTMLElement).addEventListener("click", () => requestNow(form, "POST", "stop"));
}
