// Joins the server's events to the parts of the page.

import { drawBand } from "./band.js";
import { showFound, showSettings, startControls } from "./controls.js";
import { showMeters } from "./meters.js";
import { modeNamed, showModes } from "./modes.js";
import { showRadios } from "./radios.js";
import { drawScopes } from "./scopes.js";
import { listen } from "./server.js";
import { drawSpectrum } from "./spectrum.js";
import { addNotice, clearNotices, showStation, startStation } from "./station.js";
import { addChar, addFrame, clearTraffic, showSending, startSending } from "./traffic.js";
import { markers, startTuning } from "./tuning.js";

/** @import { Pictures, Status } from "./types.js" */

let shownRadio = 0;

/** @param {Status} status */
function showStatus(status) {
  shownRadio = status.radio;
  document.body.classList.toggle("box", status.box !== null);
  document.body.classList.toggle("stalled", status.stalled);
  document.body.classList.toggle("text-mode", status.mode !== "auto" && !modeNamed(status.mode).packet);
  showRadios(status);
  showMeters(status);
  showFound(status);
  showSending(status);
  showStation(status);
}

/** @param {Pictures} pictures */
function showDisplays(pictures) {
  drawSpectrum(pictures, markers(pictures.span));
  drawScopes(pictures);
  drawBand(pictures.band, shownRadio);
}

startControls();
startTuning();
startSending();
startStation();
listen(
  { modes: showModes, settings: showSettings, status: showStatus, text: addChar, frame: addFrame, notice: addNotice, displays: showDisplays },
  () => {
    clearTraffic();
    clearNotices();
  },
);
