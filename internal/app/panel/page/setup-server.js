// What the set-up page and markspace say to each other; docs/setup.md describes it.

/**
 * @typedef {Record<string, string | number | string[]>} Values settings by name
 * @typedef {{settings: Values, has_passcode: boolean, box: boolean}} RadioSetup
 * @typedef {{name: string, title: string, packet: boolean}} Mode
 * @typedef {{revision: number, path: string, fixed: string, radios: RadioSetup[], modes: Mode[]}} Setup
 * @typedef {{name: string, title: string}} Device
 * @typedef {{inputs: Device[], outputs: Device[], serial: Device[], cm108: Device[], gpio: Device[], trouble: string}} Devices
 */

// Opening a station can take some seconds for each card.
const PATIENCE_MS = 60000;

/** Why a request failed, and where its cause is if that is known. */
export class Refusal extends Error {
  /** @param {{error: string, radio?: number, setting?: string}} answer */
  constructor(answer) {
    super(answer.error);
    this.radio = answer.radio;
    this.setting = answer.setting;
  }
}

/**
 * @param {string} method
 * @param {string} route
 * @param {object} [body]
 * @returns {Promise<any>} the answer; it throws a Refusal
 */
export async function ask(method, route, body) {
  let response, answer;
  try {
    response = await fetch(`api/${route}`, { method, body: JSON.stringify(body), signal: AbortSignal.timeout(PATIENCE_MS) });
    answer = await response.json();
  } catch {
    throw new Refusal({ error: "markspace does not answer" });
  }
  if (!response.ok) throw new Refusal(answer);
  return answer;
}
