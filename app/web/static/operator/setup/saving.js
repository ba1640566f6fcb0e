// @ts-check
// Saves edits: takes in what others have saved meanwhile, shows the result, and waits for a yes.

import { button, form, submit } from "../../shared/controls.js";
import { openDialog } from "../../shared/dialog.js";
import { h } from "../../shared/dom.js";
import { t as shared } from "../../shared/texts.js";
import { reviewThenApply } from "../changes/review.js";
import { freeId } from "../changes/upload-target.js";
import { differenceText, kindText } from "../changes/wording.js";
import { discard, keep, readStored } from "./draft.js";
import { isSame, merge } from "./merge.js";
import { complete, nameOf } from "./network-file.js";
import { t } from "./texts.js";

/**
 * @typedef {import("./draft.js").Draft} Draft
 * @typedef {import("./merge.js").Conflict} Conflict
 * @typedef {import("./network-file.js").NetworkFile} NetworkFile
 */

/** @param {Conflict} conflict @param {number} index @param {NetworkFile[]} files */
function conflictChoice({ path: [kind, ...inside], mine, theirs }, index, files) {
  const stops = files.flatMap((file) => file.stops);
  const names = Object.fromEntries(stops.map((stop) => [stop.id, nameOf(stop)]));
  const isListed = Array.isArray(files[0][kind]);
  const entry = isListed && files.flatMap((file) => file[kind]).find(({ id }) => id === inside[0]);
  const path = inside.slice(isListed ? 1 : 0);
  const about = { kind, id: null, name: nameOf(entry), path, before: null, after: null, names };
  /** @param {string} side @param {unknown} value */
  function option(side, value) {
    const words = differenceText({ ...about, after: value ?? t("conflict.gone") });
    const radio = h("input", { type: "radio", name: index, value: side, required: true });
    return h("label.checkbox", radio, h("span", h("strong", t(`conflict.${side}`)), " ", words));
  }
  return h(
    "fieldset.plain-set.stack.tight",
    h("legend", kindText(about)),
    option("mine", mine),
    option("theirs", theirs),
  );
}

/**
 * @param {any} api
 * @param {Draft} draft
 * @param {{ onMerged: () => void, onSaved: (id: string) => void }} listeners
 */
export async function saveDraft(api, draft, { onMerged, onSaved }) {
  const id = draft.id ?? (await freeId(api, draft.file.name ?? ""));
  const networkApi = api.within(id);
  function onDone() {
    draft.base = draft.file;
    discard(draft);
    onSaved(id);
  }
  const review = () =>
    reviewThenApply((options) => networkApi.put("", draft.file, options), onDone, draft);

  const stored = draft.id && (await readStored(networkApi));
  if (!stored || stored.etag === draft.etag) return review();

  const [base, mine, theirs] = [draft.base, draft.file, complete(stored.file, draft.defaults)];
  /** @param {Record<string, string>} sides Whose value stays, by the number of the conflict. */
  function join(sides) {
    let number = 0;
    const file = merge(
      base,
      mine,
      theirs,
      (one) => (sides[number++] === "mine" ? one.mine : one.theirs),
    );
    Object.assign(draft, {
      file: structuredClone(file),
      base: theirs,
      etag: stored && stored.etag,
    });
    keep(draft);
    onMerged();
    return review();
  }
  /** @type {Conflict[]} */
  const conflicts = [];
  merge(base, mine, theirs, (conflict) => void conflicts.push(conflict));
  if (!conflicts.length) return join({});
  const choices = conflicts.map((one, index) => conflictChoice(one, index, [mine, theirs]));
  askFirst(t("conflict.help"), choices, join);
}

/**
 * @param {string} text
 * @param {unknown} fields
 * @param {(values: Record<string, string>) => Promise<unknown>} proceed
 */
function askFirst(text, fields, proceed) {
  openDialog(t("conflict"), (/** @type {() => void} */ close) =>
    form(
      (/** @type {Record<string, string>} */ values) => proceed(values).then(close),
      h("p", text),
      fields,
      h("div.actions", button("", close, shared("back")), submit("primary", t("next"))),
    ));
}

/**
 * Saves a form that has a route of its own. It asks first if someone else has changed that part.
 * @param {any} networkApi
 * @param {any} shown The file that the form was filled from. It is brought up to date on saving.
 * @param {(file: any) => unknown} part What the form edits.
 * @param {(options: import("../changes/review.js").CallOptions) => Promise<any>} edit
 * @param {() => void} onSaved
 */
export async function savePart(networkApi, shown, part, edit, onSaved) {
  const { file, etag } = await readStored(networkApi);
  /** @param {{ revision: number }} answer */
  async function onDone({ revision }) {
    onSaved();
    const saved = await networkApi.get(`/revisions/${revision}`);
    for (const key of Object.keys(shown)) delete shown[key];
    Object.assign(shown, saved);
  }
  const review = () => reviewThenApply(edit, onDone, { etag });
  if (isSame(part(file), part(shown))) await review();
  else askFirst(t("conflict.part"), null, review);
}
