// @ts-check
// A network with its unsaved edits. The browser keeps them through a reload or a change of view.

import { language } from "../../shared/i18n.js";
import { forget, recall, remember } from "../../shared/storage.js";
import { isSame, merge } from "./merge.js";
import { complete } from "./network-file.js";

/**
 * @typedef {import("./network-file.js").NetworkFile} NetworkFile
 * @typedef {object} Draft
 * @property {string | null} id null until the network is first saved.
 * @property {NetworkFile} file What the forms edit.
 * @property {NetworkFile} base What the edits began from.
 * @property {string} etag The version of `base`.
 * @property {Record<string, any>} defaults
 */

/** @param {string | null} id */
const storageName = (id) => `draft:${id ?? ""}`;

/** @param {Draft} draft */
export const isEdited = ({ file, base }) => !isSame(file, base);

/** @param {Draft} draft */
export const discard = ({ id }) => forget(storageName(id));

// All tabs share the storage, so a tab writes only when it has something new to keep.
/** @type {WeakMap<Draft, string>} */
const lastKept = new WeakMap();

/** @param {Draft} draft */
const snapshot = (draft) => (isEdited(draft) ? JSON.stringify([draft.etag, draft.file]) : "");

/** @param {Draft} draft */
export function keep(draft) {
  const now = snapshot(draft);
  if (now === (lastKept.get(draft) ?? "")) return;
  lastKept.set(draft, now);
  if (now) remember(storageName(draft.id), draft);
  else discard(draft);
}

/** The stored file and its version. @param {any} networkApi */
export async function readStored(networkApi) {
  const response = await networkApi.send("GET", "");
  // A proxy that compresses the answer marks the version as weak.
  return { file: await response.json(), etag: response.headers.get("ETag").replace(/^W\//, "") };
}

/** Takes in what was saved since the edits began. A conflict waits until they are saved. @param {Draft} kept @param {Draft} stored */
function caughtUp(kept, stored) {
  let hasConflict = false;
  const file = merge(kept.base, kept.file, stored.base, () => void (hasConflict = true));
  return hasConflict ? kept : { ...stored, file: structuredClone(file) };
}

/** @param {any} api @param {string | null} id @returns {Promise<Draft>} */
export async function openDraft(api, id) {
  const defaults = await api.get("/v1/network-defaults");
  const timezone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const { file, etag } = id
    ? await readStored(api.within(id))
    : { file: { timezone, agency: { language }, rules: defaults.starting_rules }, etag: '"0"' };
  const base = complete(file, defaults);
  const stored = { id, base, file: structuredClone(base), etag, defaults };
  const kept = recall(storageName(id));
  if (!kept) return stored;
  const draft = kept.etag === etag ? kept : caughtUp(kept, stored);
  if (!isEdited(draft)) discard(draft);
  lastKept.set(draft, snapshot(draft));
  return draft;
}
