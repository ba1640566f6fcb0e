// @ts-check
// A network with its unsaved edits. The browser keeps them through a reload or a change of view.

import { forget, recall, remember } from "../../shared/storage.js";
import { isSame } from "./merge.js";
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

/** @param {Draft} draft */
export const keep = (draft) =>
  isEdited(draft) ? remember(storageName(draft.id), draft) : discard(draft);

/** The stored file and its version. @param {any} networkApi */
export async function readStored(networkApi) {
  const response = await networkApi.send("GET", "");
  // A proxy that compresses the answer marks the version as weak.
  return { file: await response.json(), etag: response.headers.get("ETag").replace(/^W\//, "") };
}

/** @param {any} api @param {string | null} id @returns {Promise<Draft>} */
export async function openDraft(api, id) {
  const kept = recall(storageName(id));
  if (kept) return kept;
  const defaults = await api.get("/v1/network-defaults");
  const timezone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const { file, etag } = id
    ? await readStored(api.within(id))
    : { file: { timezone, rules: defaults.starting_rules }, etag: '"0"' };
  const base = complete(file, defaults);
  return { id, base, file: structuredClone(base), etag, defaults };
}
