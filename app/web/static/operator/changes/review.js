// @ts-check
// Shows what an edit or upload would do to a network, and asks for a clear yes to removals.

import { button, checkbox, form, submit } from "../../shared/controls.js";
import { openDialog } from "../../shared/dialog.js";
import { h } from "../../shared/dom.js";
import { t as shared } from "../../shared/texts.js";
import { notice } from "../../shared/states.js";
import { effects } from "../impact.js";
import { t } from "../texts/changes.js";
import { differenceText, kindText } from "./wording.js";

/** @typedef {import("./wording.js").Difference} Difference */
/**
 * The answer to a preview or a dry run.
 * @typedef {Record<"added" | "changed" | "removed", Difference[]> &
 *   { rides: { outcome: string }[], revision: number }} Preview
 */
/** @typedef {{ query: object, headers?: Record<string, string> }} CallOptions */

const MAX_LISTED = 300; // of one kind
const MAX_OPEN = 5; // a longer list of additions or changes starts folded

/** Keeps each span of time on one line. @param {string} text */
const unbroken = (text) =>
  text.split(/(\d\d:\d\d–\d\d:\d\d)/).map((part, index) => (index % 2 ? h("time", part) : part));

/**
 * @param {"added" | "changed" | "removed"} verb
 * @param {Difference[]} differences
 * @param {string} tone
 */
function section(verb, differences, tone) {
  const kinds = [...new Set(differences.map(kindText))].map((kind) => {
    const own = differences.filter((difference) => kindText(difference) === kind);
    const lines = own.slice(0, MAX_LISTED).map(differenceText).filter(Boolean);
    if (own.length > MAX_LISTED) lines.push(t("more", { count: own.length - MAX_LISTED }));
    const title = own.length > 1 ? `${kind} (${own.length})` : kind;
    const list = h("ul", { tabindex: 0, "aria-label": kind }, lines.map((line) => h("li", unbroken(line))));
    const open = verb === "removed" || own.length <= MAX_OPEN;
    return lines.length ? h("details", { open }, h("summary", title), list) : h("p", h("strong", title));
  });
  return kinds.length > 0 && h(`div.changes.${tone}`, h("h3", t(verb)), kinds);
}

/**
 * The lists of a preview, removals first, and what it does to booked rides.
 * @param {Preview} preview
 */
export function changeList({ added, changed, removed, rides }) {
  return [
    added.length + changed.length + removed.length === 0 && notice("info", t("nothing")),
    effects(rides),
    section("removed", removed, "bad"),
    section("changed", changed, "info"),
    section("added", added, "good"),
  ];
}

/**
 * A box that must be ticked before its form is sent, if anything would be removed.
 * @param {Preview} preview
 */
export const consent = ({ removed }) =>
  removed.length > 0 && checkbox(t("consent"), { required: true });

/**
 * The options of a call that does what was previewed, and is refused if the network has changed.
 * @param {Preview} preview
 * @returns {CallOptions}
 */
export const asPreviewed = ({ rides, revision }) => ({
  query: rides.length ? { force: true } : {},
  headers: { "If-Match": `"${revision}"` },
});

/**
 * Previews an edit, shows the result in a dialog, and applies it on a yes.
 * @template {Preview} Answer
 * @param {(options: CallOptions) => Promise<Answer>} edit Makes the call.
 * @param {(answer: Answer) => void} onDone
 * @param {{ title?: string, etag?: string }} [options] `etag` is of the version that a form shows.
 */
export async function reviewThenApply(edit, onDone, { title = t("title"), etag } = {}) {
  const preview = await edit({
    query: { preview: true },
    headers: etag ? { "If-Match": etag } : {},
  });
  const isHarmful = preview.removed.length > 0 ||
    preview.rides.some(({ outcome }) => outcome === "needs_dispatcher");
  openDialog(title, (/** @type {() => void} */ close) =>
    form(
      async () => {
        const answer = await edit(asPreviewed(preview));
        close();
        onDone(answer);
      },
      changeList(preview),
      consent(preview),
      h(
        "div.actions",
        button("", close, shared("back")),
        submit(isHarmful ? "danger" : "primary", t("apply")),
      ),
    ));
}
