// Small helpers for the document. Text only ever enters it as text.

/**
 * Finds an element that the page must have.
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 * @returns {Kind}
 */
export function byId(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`the page lacks #${id}`);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {...(string | Node)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/** The boxes that are about to be scrolled to their end. @type {Set<HTMLElement>} */
const growing = new Set();

/** @type {Map<Element, {width: number, height: number}>} */
const sizes = new Map();

// A box that appears, is turned or shrinks for a warning would otherwise seem to be scrolled back.
const resizes = new ResizeObserver((changes) => {
  for (const { target: box } of changes) {
    const before = sizes.get(box);
    if (before?.width !== box.clientWidth || isAtEnd(box, before.height)) box.scrollTop = box.scrollHeight;
    sizes.set(box, { width: box.clientWidth, height: box.clientHeight });
  }
});

/**
 * Keeps in view what is about to be added to a box, unless the user has scrolled back.
 * The box is measured once a picture and not once an item, as that is slow.
 * @param {HTMLElement} box
 */
export function follow(box) {
  if (growing.has(box)) return;
  growing.add(box);
  if (!sizes.has(box)) resizes.observe(box, { box: "border-box" });
  const atEnd = isAtEnd(box);
  requestAnimationFrame(() => {
    if (atEnd) box.scrollTop = box.scrollHeight;
    else offerNewest(box);
    growing.delete(box);
  });
}

/**
 * Says that more has come to a box that is scrolled back, until it is at its end again.
 * @param {HTMLElement} box
 */
function offerNewest(box) {
  if (box.nextElementSibling) return;
  const button = styled("newest", make("button", "↓ Newest"));
  button.onclick = () => (box.scrollTop = box.scrollHeight);
  box.onscroll = () => (isAtEnd(box) ? button.remove() : undefined);
  box.after(button);
}

/**
 * @param {Element} box
 * @param {number} [height] px
 */
function isAtEnd(box, height = box.clientHeight) {
  return box.scrollHeight - box.scrollTop - height < 30;
}

/**
 * Appends to a box that follows its end.
 * @param {HTMLElement} box
 * @param {Node} item
 * @param {number} most
 */
export function append(box, item, most) {
  follow(box);
  box.append(item);
  if (box.childNodes.length > most) box.firstChild?.remove();
}

/** What each list was last filled from. @type {Map<string, string>} */
const filled = new Map();

/**
 * Fills a list, unless it has these items already: that would undo a
 * selection, and have a screen reader say them again.
 * @template Item
 * @param {string} id
 * @param {Item[]} items
 * @param {(item: Item) => Node} show
 */
export function fill(id, items, show) {
  const key = JSON.stringify(items);
  if (filled.get(id) !== key) byId(id, HTMLElement).replaceChildren(...items.map(show));
  filled.set(id, key);
}

/**
 * @param {string} clock as the server writes it
 * @returns {string} the time of day in UTC
 */
export function clockOf(clock) {
  return new Date(clock).toISOString().slice(11, 19);
}

/**
 * @param {number} hz
 * @returns {string} with its unit, to the nearest hertz
 */
export function frequencyOf(hz) {
  return Math.abs(hz) >= 1e6 ? `${Math.round(hz) / 1e6} MHz` : `${Math.round(hz) / 1e3} kHz`;
}

/**
 * @template {HTMLElement} Kind
 * @param {string} name of a class
 * @param {Kind} element
 * @returns {Kind}
 */
export function styled(name, element) {
  element.className = name;
  return element;
}

/**
 * Writes a text, unless it stands there already: that would undo a selection.
 * @param {string} id
 * @param {string} text
 */
export function write(id, text) {
  const element = byId(id, HTMLElement);
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Tells the user how a request went, just below the control that made it.
 * @param {Element} cause
 * @param {string} text
 * @param {boolean} [failed]
 */
export function notify(cause, text, failed = false) {
  const notice = byId("notice", HTMLElement);
  (cause.closest(".heading, .switches, #settings > label, #found, #send") ?? cause).after(notice);
  notice.textContent = failed ? `Refused: ${text}.` : text;
  notice.hidden = text === "";
  notice.classList.toggle("warning", failed);
  if (failed) notice.scrollIntoView({ block: "nearest" });
}
