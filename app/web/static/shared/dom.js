// Builds elements. Strings always become text nodes, so what people type is never markup.

const SVG = "http://www.w3.org/2000/svg";
const FOCUSABLE = "a[href], button, input, select, summary, [tabindex]";

const isPresent = (value) => value !== null && value !== undefined && value !== false;
const isAttributes = (value) => value?.constructor === Object;
const flatten = (children) => children.flat(Infinity).filter(isPresent);

function build(create, selector, rest) {
  const [tag, ...classes] = selector.split(".");
  const element = create(tag);
  const attributes = isAttributes(rest[0]) ? rest.shift() : {};
  for (const [name, value] of Object.entries(attributes)) setAttribute(element, name, value);
  if (classes.length) element.classList.add(...classes);
  element.append(...flatten(rest));
  return element;
}

function setAttribute(element, name, value) {
  if (!isPresent(value)) return;
  if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
  else if (name === "style") setStyle(element, value);
  else element.setAttribute(name, value === true ? "" : value);
}

// The content security policy forbids the style attribute, but not the style object.
function setStyle(element, style) {
  for (const [name, value] of Object.entries(style)) element.style.setProperty(name, value);
}

/** h("button.primary", { onclick }, "Book"). The attributes may be left out. */
export const h = (selector, ...rest) => build((tag) => document.createElement(tag), selector, rest);

export const svg = (selector, ...rest) =>
  build((tag) => document.createElementNS(SVG, tag), selector, rest);

export const icon = (name) =>
  svg("svg.icon", { "aria-hidden": "true" }, svg("use", { href: `/vendor/icons.svg#${name}` }));

/** Replaces the children. A live update leaves the keyboard on the control that it was on. */
export function fill(element, ...children) {
  const focused = document.activeElement;
  const hadFocus = element !== focused && element.contains(focused);
  element.replaceChildren(...flatten(children));
  if (hadFocus) successorOf(focused, element)?.focus({ preventScroll: true });
  return element;
}

/** Like fill, but children that stay are not touched, which spares laying them out again. */
export function setChildren(element, children) {
  const wanted = new Set(children);
  for (const child of [...element.children]) if (!wanted.has(child)) child.remove();
  children.forEach((child, index) => {
    if (element.children[index] !== child)
      element.insertBefore(child, element.children[index] ?? null);
  });
}

function successorOf(control, container) {
  if (control.isConnected) return control;
  const identity = (each) => each.dataset.key ?? each.tagName + each.textContent;
  return [...container.querySelectorAll(FOCUSABLE)].find((c) => identity(c) === identity(control));
}

/** Sends keyboard and screen reader to content that has just appeared. */
export function moveFocusTo(element) {
  if (!element) return;
  element.tabIndex = -1;
  element.focus();
}

/** crypto.randomUUID is missing on plain http, which a depot's own network may use. */
export function randomId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
