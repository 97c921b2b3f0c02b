// The objects that the server sends. docs/panel.md describes their fields.

/** @typedef {Record<string, string | number | boolean>} Changes */

/**
 * @typedef {Changes & {mode: string, mark: number, space: number, tone: number,
 *   baud: number, reverse: boolean}} Settings
 */

/** @typedef {{name: string, title: string, packet: boolean, settings: string[], receivers: string[]}} Mode */

/**
 * @typedef {object} Status
 * @property {string} mode
 * @property {boolean} carrier
 * @property {number} snr
 * @property {number} mark
 * @property {number} space
 * @property {number} baud
 * @property {number} level
 * @property {boolean} clipping
 * @property {boolean} stalled
 * @property {boolean} can_send
 * @property {string} cannot_send
 * @property {boolean} all
 * @property {boolean} ptt
 * @property {number} clients
 * @property {number} load
 * @property {number} frames_heard
 * @property {Services} services
 * @property {object | null} position
 * @property {{flags: string, settings: Settings} | null} found
 * @property {{connected: boolean, mark_share: number, error_share: number} | null} box
 * @property {{input: string, output: string, ptt: string, ports: string[]}} wiring
 * @property {{protocol: string, port: string, address: string, since: string}[]} connections
 * @property {{local: string, remote: string, path: string, state: string}[]} links
 * @property {Notice[]} faults
 * @property {Notice[]} warnings
 * @property {number} radio
 * @property {Radio[]} radios
 */

/** @typedef {{mode: string, carrier: boolean, ptt: boolean, failure: string, frequency?: number}} Radio */

/** @typedef {{signal: number, mode: string, frequency: number, tone: number, snr: number, carrier: boolean, text: string}} Signal */

/** @typedef {{signals: Signal[], picked: number, on_air: boolean, spots: number}} Signals */

/** @typedef {{clock: string, text: string, kind: "warning" | "cleared" | "news"}} Notice */

/** @typedef {{text: string, confidence: number, clock: string, sent: boolean}} Char */

/**
 * @typedef {{digipeater: string, repeated: number, igate: "off" | "connecting" | "connected" | "refused",
 *   server: string, to_net: number, to_air: number, beacon: string, beacons: number}} Services
 */

/**
 * @typedef {{monitor: string, dump: string, clock: string, snr: number, level: number, repaired: boolean, sent: boolean,
 *   framing: string, corrected?: number, offset?: number, deviation?: number, cnr?: number,
 *   from: string, via: string, words: string, aprs?: {problem?: string}}} Frame
 */

/** @typedef {{clock: string, count: number, centre: string, advice: string[], stations: Station[]}} Roster */

/**
 * @typedef {object} Station
 * @property {string} call
 * @property {string} last_heard
 * @property {boolean} direct
 * @property {string} via
 * @property {number} [distance]
 * @property {number} [bearing]
 * @property {{distance: number, bearing: number}} [from_centre]
 * @property {Transmitter} [transmitter]
 */

/** @typedef {{frames: number, figures: Record<string, {value: number, others?: number, faulty: boolean}>, advice: string[], verdict: string}} Transmitter */

/**
 * One update of the displays. Each picture is Base64, a byte a point.
 * @typedef {object} Pictures
 * @property {number} span
 * @property {number | null} center
 * @property {string | null} spectrum
 * @property {string | null} input
 * @property {string | null} ellipses
 * @property {string | null} demod
 * @property {number[] | null} ticks
 * @property {Band | null} band
 */

/** @typedef {{center: number, span: number, spectrum: string | null, radios: {radio: number, offset: number}[]}} Band */

export {};
