// Joins the server's events to the parts of the page.

import { drawBand } from "./band.js";
import { showFound, showSettings, startControls } from "./controls.js";
import { byId } from "./dom.js";
import { addFrame, clearFrames } from "./frames.js";
import { showHeard, startHeard } from "./heard.js";
import { pickedMarkers } from "./labels.js";
import { fitMode } from "./layout.js";
import { showMeters } from "./meters.js";
import { showModes } from "./modes.js";
import { showRadios } from "./radios.js";
import { drawScopes } from "./scopes.js";
import { showSending, startSending } from "./sending.js";
import { listen } from "./server.js";
import { showSignals, startSignals } from "./signals.js";
import { drawSpectrum } from "./spectrum.js";
import { addNotice, clearNotices, showStation, startStation } from "./station.js";
import { addChar, clearText } from "./text.js";
import { markers, startTuning } from "./tuning.js";

/** @import { Pictures, Status } from "./types.js" */

let shownRadio = 0;
let copiesAll = false;

/** @param {Status} status */
function showStatus(status) {
  [shownRadio, copiesAll] = [status.radio, status.all];
  fitMode(status);
  showRadios(status);
  showMeters(status);
  showFound(status);
  showSending(status);
  showStation(status);
  void showHeard(status);
}

/** @param {Pictures} pictures */
function showDisplays(pictures) {
  drawSpectrum(pictures, copiesAll ? pickedMarkers() : markers(pictures.span));
  if (!copiesAll) drawScopes(pictures);
  drawBand(pictures.band, shownRadio);
}

startControls();
startTuning();
startSending();
startStation();
startHeard();
startSignals();
byId("set-up", HTMLAnchorElement).search = location.search; // the same radio
listen(
  {
    modes: showModes, settings: showSettings, status: showStatus, signals: showSignals,
    text: addChar, frame: addFrame, notice: addNotice, displays: showDisplays,
  },
  () => {
    clearText();
    clearFrames();
    clearNotices();
  },
);
