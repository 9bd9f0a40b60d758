// Making and finding elements. Strings only ever become text nodes.

/**
 * The element of the page with this id.
 * @template {HTMLElement} [T=HTMLElement]
 * @param {string} id
 * @param {new () => T} [kind]
 * @returns {T}
 */
export function byId(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof (kind ?? HTMLElement))) throw new Error(`the page has no #${id}`);
  return /** @type {T} */ (found);
}

/** @typedef {Node | string | false | null | undefined} Child */

/** @param {Child[]} children */
const present = (children) => children.flatMap((child) => (child ? [child] : []));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {Child[]} children
 */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...present(children));
  return made;
}

/**
 * @param {string} text
 * @param {() => unknown} onclick
 * @param {string} [className]
 */
export function button(text, onclick, className = "") {
  return element("button", { type: "button", className, onclick, name: text }, text);
}

/**
 * Replaces the children of `parent`. The focus stays on the control of the same name.
 * @param {HTMLElement} parent
 * @param {Child[]} children
 */
export function refill(parent, children) {
  const focused = document.activeElement;
  const name = parent.contains(focused) && focused?.getAttribute("name");
  const wanted = present(children).map((it) => (typeof it === "string" ? new Text(it) : it));
  // What stays is left in place, so that it is not laid out again.
  for (const old of [...parent.childNodes]) if (!wanted.includes(old)) old.remove();
  wanted.forEach((child, place) => {
    const there = parent.childNodes.item(place);
    if (there !== child) parent.insertBefore(child, there);
  });
  const again = name && parent.querySelector(`[name="${CSS.escape(name)}"]`);
  if (again instanceof HTMLElement) again.focus({ preventScroll: true });
}

/** Setting the same text again would cost a layout. @type {(id: string, text: string) => void} */
export function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/** A test of whether its arguments differ from those of the call before. */
export function changeDetector() {
  /** @type {unknown[] | undefined} */
  let last;
  return (/** @type {unknown[]} */ ...values) => {
    const isSame = last?.every((value, place) => value === values[place]);
    last = values;
    return !isSame;
  };
}

/** @param {number} milliseconds */
export const delay = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));
