// @ts-check
// Joins two people's edits of one network. Only a value that both changed needs a decision.

/**
 * @typedef {object} Conflict
 * @property {string[]} path Fields, and the ids of entries.
 * @property {any} mine
 * @property {any} theirs
 */

/** @param {any} value */
const isRecord = (value) => value?.constructor === Object;

/** @param {any} value */
const hasIds = (value) => Array.isArray(value) && value.every((entry) => entry?.id !== undefined);

/** @param {object[]} records */
const keysOf = (...records) => [...new Set(records.flatMap(Object.keys))];

/** A missing field and null are the same. @param {any} one @param {any} other @returns {boolean} */
export function isSame(one, other) {
  if (Array.isArray(one) && Array.isArray(other)) {
    return one.length === other.length && one.every((item, index) => isSame(item, other[index]));
  }
  if (isRecord(one) && isRecord(other)) {
    return keysOf(one, other).every((key) => isSame(one[key], other[key]));
  }
  return (one ?? null) === (other ?? null);
}

/**
 * @param {any} base What both began from.
 * @param {any} mine
 * @param {any} theirs
 * @param {(conflict: Conflict) => any} decide Gives the value to keep.
 * @param {string[]} [path]
 * @returns {any}
 */
export function merge(base, mine, theirs, decide, path = []) {
  if (isSame(base, mine) || isSame(mine, theirs)) return theirs;
  if (isSame(base, theirs)) return mine;
  // Two new entries that happen to share an id are different things, and are not mixed.
  const isShared = base || path.length === 1;
  if (isShared && isRecord(mine) && isRecord(theirs) && path.at(-1) !== "matrix") {
    const merged = (/** @type {string} */ key) =>
      merge(base?.[key], mine[key], theirs[key], decide, [...path, key]);
    return Object.fromEntries(keysOf(theirs, mine).map((key) => [key, merged(key)]));
  }
  if ([base, mine, theirs].every(hasIds)) {
    const [was, own, other] = [base, mine, theirs].map(
      (/** @type {{ id: string }[]} */ list) => new Map(list.map((entry) => [entry.id, entry])),
    );
    return [...new Set([...other.keys(), ...own.keys()])]
      .map((id) => merge(was.get(id), own.get(id), other.get(id), decide, [...path, id]))
      .filter(Boolean);
  }
  if (path.join() === "holidays") {
    const stays = (/** @type {string} */ day) =>
      !base.includes(day) || (mine.includes(day) && theirs.includes(day));
    return [...new Set([...mine, ...theirs])].filter(stays).sort();
  }
  return decide({ path, mine, theirs });
}
