// Making elements. Text only ever goes in as text, so nothing that a user wrote becomes markup.

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Record<string, unknown>} [properties]
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[T]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * @param {string} label
 * @param {() => unknown} onclick
 * @param {Record<string, unknown>} [properties]
 */
export function button(label, onclick, properties = {}) {
  return make("button", { type: "button", onclick, ...properties }, label);
}

/** @type {WeakMap<HTMLElement, string>} */
const BUILT_FROM = new WeakMap();

/**
 * Fill an element anew if its data have changed. The keyboard's focus stays on the child with the
 * same name, or else goes to the element.
 * @param {HTMLElement} element
 * @param {unknown} data
 * @param {() => (Node | string)[]} build
 */
export function rebuild(element, data, build) {
  const key = JSON.stringify(data);
  if (BUILT_FROM.get(element) === key) return;
  BUILT_FROM.set(element, key);
  const focused = element.querySelector(":focus")?.getAttribute("name");
  element.replaceChildren(...build());
  if (focused) focus(element, focused);
}

/**
 * @param {HTMLElement} element
 * @param {string} name
 */
export function focus(element, name) {
  const child = element.querySelector(`[name="${CSS.escape(name)}"]:enabled`);
  element.tabIndex = -1;
  (child instanceof HTMLElement ? child : element).focus();
}
