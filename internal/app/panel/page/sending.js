// The line to send, and Stop.

import { byId } from "./dom.js";
import { modeNamed } from "./modes.js";
import { request, requestNow } from "./server.js";

/** @import { Status } from "./types.js" */

const form = byId("send", HTMLElement);
const line = byId("line", HTMLInputElement);

/** @param {Status} status */
export function showSending(status) {
  const obstacle = !status.can_send ? "Set up an output to send" : status.mode === "auto" ? "Choose a mode to send" : "";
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
