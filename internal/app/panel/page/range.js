// The range plot: each station at its true distance and bearing from the centre, north up.

import { write } from "./dom.js";
import { COLOURS, stroke, wipe } from "./screen.js";

/** @import { Screen } from "./screen.js" */
/** @import { Roster, Station } from "./types.js" */
/** @typedef {{station: Station, x: number, y: number, beyond: boolean}} Spot */
/** @typedef {{left: number, right: number, middle: number}} Label */

// The scale leaves out stations so many times as far as the middle one, which would squeeze the rest into a dot.
const OUTLYING = 4;
const LEAST_RANGE_KM = 1;
const RANGES = [1, 1.5, 2, 3, 4, 5, 6, 8, 10];
const MARGIN = 12; // px
const DOT = 3; // px, the radius
const LABEL_HEIGHT = 11; // px
const REACH = 20; // px from a dot, within which a click chooses it

/** @type {Spot[]} */
let spots = [];

/**
 * @param {Roster} roster
 * @param {Station | undefined} chosen
 */
export function drawRange({ stations, centre }, chosen) {
  const screen = wipe("range");
  const radius = Math.min(screen.width, screen.height) / 2 - MARGIN;
  if (radius <= 0) return;
  const placed = stations.flatMap((station) => (station.from_centre ? [{ station, ...station.from_centre }] : []));
  const rangeKm = rangeFor(placed.map(({ distance }) => distance));
  write("range-centre", placed.length === 0 ? "No position heard yet" : centre ? `Around ${centre} (no own position)` : "● direct  ○ by digipeater");

  spots = placed.map(({ station, distance, bearing }) => {
    const [out, angle] = [radius * Math.min(distance / rangeKm, 1.05), (bearing * Math.PI) / 180];
    return { station, x: screen.width / 2 + out * Math.sin(angle), y: screen.height / 2 - out * Math.cos(angle), beyond: distance > rangeKm };
  });
  spots.sort((a, b) => Number(b.station === chosen) - Number(a.station === chosen)); // so that it gets its label
  screen.pen.font = "10px system-ui, sans-serif";
  drawSpots(screen, chosen, drawRings(screen, radius, placed.length > 0 ? rangeKm : 0));
}

/**
 * @param {number[]} distances km
 * @returns {number} the km of the outer ring
 */
function rangeFor(distances) {
  const away = distances.filter((km) => km > LEAST_RANGE_KM).sort((a, b) => a - b);
  const neededKm = away.findLast((km) => km <= OUTLYING * away[away.length >> 1]) ?? LEAST_RANGE_KM;
  const decade = 10 ** Math.floor(Math.log10(neededKm));
  return decade * (RANGES.find((step) => step * decade >= neededKm) ?? 10);
}

/**
 * @param {Screen} screen
 * @param {number} radius px
 * @param {number} rangeKm zero for no scale
 * @returns {Label[]}
 */
function drawRings({ pen, width, height }, radius, rangeKm) {
  const [x, y] = [width / 2, height / 2];
  stroke(pen, COLOURS.grid, [[x - radius, y], [x + radius, y]]);
  stroke(pen, COLOURS.grid, [[x, y - radius], [x, y + radius]]);
  for (const share of [0.5, 1]) {
    pen.beginPath();
    pen.arc(x, y, share * radius, 0, 2 * Math.PI);
    pen.stroke();
  }
  pen.fillStyle = COLOURS.label;
  pen.textAlign = "center";
  pen.fillText("N", x, y - radius - 2);
  pen.textAlign = "left";
  return (rangeKm ? [0.5, 1] : []).map((share) => {
    const [text, middle] = [`${share * rangeKm} km`, y + share * radius + 2 * DOT];
    const half = pen.measureText(text).width / 2;
    pen.fillText(text, x - half, middle + DOT);
    return { left: x - half, right: x + half, middle };
  });
}

/**
 * A station off the scale is dimmed, and lies just outside the outer ring.
 * A label goes to the right, to the left or above; if each would cover another, it is left out.
 * @param {Screen} screen
 * @param {Station | undefined} chosen
 * @param {Label[]} labels those that are drawn already
 */
function drawSpots({ pen, width }, chosen, labels) {
  for (const { station, x, y, beyond } of spots) {
    pen.fillStyle = pen.strokeStyle = station === chosen ? COLOURS.mark : beyond ? COLOURS.label : COLOURS.trace;
    pen.beginPath();
    pen.arc(x, y, DOT, 0, 2 * Math.PI);
    if (station.direct) pen.fill();
    else pen.stroke();

    const length = pen.measureText(station.call).width + 2 * DOT;
    const isFree = (/** @type {number[]} */ [left, middle]) => left >= 0 && left + length <= width &&
      !labels.some((other) => Math.abs(other.middle - middle) < LABEL_HEIGHT && other.left < left + length && left < other.right);
    const [left, middle] = [[x, y], [x - length, y], [x - length + 2 * DOT, y - LABEL_HEIGHT]].find(isFree) ?? [];
    if (left === undefined) continue;
    labels.push({ left, right: left + length, middle });
    pen.fillText(station.call, left === x ? x + 2 * DOT : left, middle + DOT);
  }
}

/**
 * @param {number} x px
 * @param {number} y px
 * @returns {string | undefined} the call of the station nearest to a click
 */
export function stationAt(x, y) {
  const away = (/** @type {Spot} */ spot) => Math.hypot(spot.x - x, spot.y - y);
  return spots.filter((spot) => away(spot) < REACH).sort((a, b) => away(a) - away(b))[0]?.station.call;
}
