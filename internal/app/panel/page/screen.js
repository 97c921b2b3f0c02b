// What all the displays share: a canvas that is sharp at any size, and colours.

import { byId } from "./dom.js";

export const COLOURS = {
  glass: "#0a0f12",
  grid: "#22303a",
  label: "#8fa0ad",
  trace: "#ffc15e",
  mark: "#4ade80",
  space: "#ff6b6b",
  tone: "#4ade80",
  picked: "#4ade80",
};

/** @typedef {{pen: CanvasRenderingContext2D, width: number, height: number}} Screen */

/**
 * @param {string} id
 * @returns {CanvasRenderingContext2D}
 */
export function penOf(id) {
  const pen = byId(id, HTMLCanvasElement).getContext("2d", { alpha: false });
  if (!pen) throw new Error("this browser cannot draw");
  return pen;
}

/**
 * Readies a canvas for a new picture, in CSS pixels.
 * @param {string} id
 * @param {number} [afterglow] how much of the old picture stays, from 0 to 1
 * @returns {Screen}
 */
export function wipe(id, afterglow = 0) {
  const pen = penOf(id);
  const { canvas } = pen;
  const { clientWidth: width, clientHeight: height } = canvas;
  const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio));
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.globalAlpha = 1 - afterglow;
  pen.fillStyle = COLOURS.glass;
  pen.fillRect(0, 0, width, height);
  pen.globalAlpha = 1;
  // Rounding would let the afterglow sink below the colour of the glass.
  pen.globalCompositeOperation = "lighten";
  pen.fillRect(0, 0, width, height);
  pen.globalCompositeOperation = "source-over";
  return { pen, width, height };
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {string} colour
 * @param {Iterable<number[]>} points x and y
 */
export function stroke(pen, colour, points) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.strokeStyle = colour;
  pen.lineJoin = "round";
  pen.stroke();
}

/**
 * @param {string | null} picture Base64
 * @returns {number[]}
 */
export function bytesOf(picture) {
  return Array.from(atob(picture ?? ""), (char) => char.charCodeAt(0));
}
