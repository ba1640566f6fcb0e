// What the browser remembers. Where storage is blocked or full, it lasts until the page closes.

const unsaved = new Map();

export function recall(name, fallback = null) {
  if (unsaved.has(name)) return unsaved.get(name) ?? fallback;
  try {
    return JSON.parse(localStorage.getItem(`rufbus.${name}`)) ?? fallback;
  } catch {
    return fallback;
  }
}

export function remember(name, value) {
  try {
    localStorage.setItem(`rufbus.${name}`, JSON.stringify(value));
    unsaved.delete(name);
  } catch {
    unsaved.set(name, value);
  }
}

export const forget = (name) => remember(name, null);
