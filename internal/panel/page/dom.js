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

/**
 * Tells the user how a request went.
 * @param {string} text
 * @param {boolean} [failed]
 */
export function notify(text, failed = false) {
  const notice = byId("notice", HTMLElement);
  notice.textContent = failed ? `Refused: ${text}.` : text;
  notice.classList.toggle("warning", failed);
  if (failed) notice.scrollIntoView({ block: "nearest" });
}
