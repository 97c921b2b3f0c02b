// The station as it is being edited: each radio's running settings, and the changes to them.

/** @import { RadioSetup, Values } from "./setup-server.js" */

/** The server writes "not set" in each setting's own type. */
const UNSET = ["", "0", "0s", "off", "false", "auto"];

export class Draft {
  /** @type {Values} */
  changes = {};

  /**
   * @param {RadioSetup} running
   * @param {number | null} from its number in the running station, if it is there
   */
  constructor(running, from) {
    this.running = running;
    this.from = from;
  }

  /** @param {string} name */
  value(name) {
    return this.changes[name] ?? this.running.settings[name] ?? "";
  }

  /**
   * @param {string} name
   * @returns {string} as a control shows it: empty if it is not set
   */
  text(name) {
    const value = this.value(name);
    if (Array.isArray(value)) return value.join(", ");
    return UNSET.includes(String(value)) && !["mode", "comment"].includes(name) ? "" : String(value);
  }

  /**
   * @param {string} name
   * @returns {string[]}
   */
  list(name) {
    const value = this.value(name);
    return Array.isArray(value) ? value : [];
  }

  /**
   * @param {string} name
   * @param {string | string[]} value
   */
  set(name, value) {
    delete this.changes[name];
    if ([value].flat().join(", ") !== this.text(name)) this.changes[name] = value;
  }

  /** A passcode stays with its server. */
  keepsPasscode() {
    return this.running.has_passcode && !("igate" in this.changes);
  }

  /** Its part of a request, in which null takes a setting away. */
  toJSON() {
    return { from: this.from, settings: Object.fromEntries(Object.entries(this.changes).map(([name, value]) => [name, value || null])) };
  }
}

/**
 * Makes a radio like the one on show, as far as that is likely to be right.
 * @param {Draft} model
 * @param {string} input
 */
export function newDraft(model, input) {
  const draft = new Draft({ settings: {}, has_passcode: false, box: false }, null);
  draft.changes = { mode: "afsk1200", in: input, mycall: model.text("mycall"), position: model.text("position") };
  return draft;
}

/**
 * Takes a radio out, and renumbers the others where digipeaters name them.
 * @param {Draft[]} drafts
 * @param {number} gone
 */
export function removeDraft(drafts, gone) {
  drafts.splice(gone, 1);
  for (const draft of drafts) {
    const named = (draft.text("digipeat-to").match(/\d+/g) ?? []).map(Number);
    const left = named.filter((number) => number !== gone).map((number) => String(number > gone ? number - 1 : number));
    draft.set("digipeat-to", left);
    if (named.length > 0 && left.length === 0) draft.set("digipeat", ""); // or it would begin to repeat on its own channel
  }
}
