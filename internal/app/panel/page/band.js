// The spectrum of a software radio's whole band, with the radios marked on it.

import { Curve, drawTick, SCALE_HEIGHT } from "./curve.js";
import { byId, frequencyOf } from "./dom.js";
import { COLOURS, stroke, wipe } from "./screen.js";

/** @import { Screen } from "./screen.js" */
/** @import { Band } from "./types.js" */

const LEAST_LABEL_SPACING = 90; // px
const NAME_WIDTH = 18; // px, of a radio's number
const NAME_HEIGHT = 12; // px

const curve = new Curve();

/**
 * @param {Band | null} band
 * @param {number} shownRadio
 */
export function drawBand(band, shownRadio) {
  byId("band-screen", HTMLElement).hidden = band === null;
  if (band === null) return;
  const places = band.radios.map(({ radio, offset }) => `radio ${radio} on ${frequencyOf(band.center + offset)}`);
  byId("band", HTMLElement).ariaLabel = `Spectrum of the band, with ${places.join(", ")}`;

  const screen = wipe("band");
  drawBandScale(screen, band.center, band.span);
  curve.follow(band.spectrum);
  curve.draw(screen);
  drawRadios(screen, band, shownRadio);
}

/**
 * @param {Screen} screen
 * @param {number} center Hz
 * @param {number} span Hz
 */
export function drawBandScale(screen, center, span) {
  const leastHz = (span * LEAST_LABEL_SPACING) / screen.width;
  const decade = 10 ** Math.floor(Math.log10(leastHz));
  const stepHz = decade * ([1, 2, 5].find((step) => step * decade >= leastHz) ?? 10);
  const lowHz = center - span / 2;
  const marginHz = leastHz / 3; // for half a label
  for (let hz = Math.ceil((lowHz + marginHz) / stepHz) * stepHz; hz < lowHz + span - marginHz; hz += stepHz) {
    drawTick(screen, (hz - lowHz) / span, frequencyOf(hz));
  }
}

/**
 * The radios of other pages are dashed. Numbers that would collide stand under each other.
 * @param {Screen} screen
 * @param {Band} band
 * @param {number} shownRadio
 */
function drawRadios({ pen, width, height }, { radios, span }, shownRadio) {
  pen.font = "600 11px system-ui, sans-serif";
  pen.textAlign = "left";
  let [lastX, row] = [-Infinity, 0];
  for (const { radio, offset } of radios.toSorted((a, b) => a.offset - b.offset)) {
    const x = Math.round((0.5 + offset / span) * width) + 0.5;
    const colour = radio === shownRadio ? COLOURS.mark : COLOURS.space;
    [lastX, row] = [x, x - lastX < NAME_WIDTH ? row + 1 : 1];
    pen.setLineDash(radio === shownRadio ? [] : [5, 3]);
    stroke(pen, colour, [[x, 0], [x, height - SCALE_HEIGHT + 5]]);
    pen.fillStyle = colour;
    pen.fillText(String(radio), x + 4, row * NAME_HEIGHT);
  }
  pen.setLineDash([]);
}
