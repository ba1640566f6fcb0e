// @ts-check
// The earlier versions of a network, each of which can be restored.

import { badge, form } from "../../shared/controls.js";
import { h } from "../../shared/dom.js";
import { load } from "../../shared/states.js";
import { hasText, t } from "../texts/changes.js";
import { tokenLabel } from "../token-label.js";
import { reviewThenApply } from "./review.js";

/**
 * @typedef {object} Revision
 * @property {number} revision
 * @property {string} at
 * @property {string | null} action
 * @property {{ label: string } | null} actor
 */
/**
 * @typedef {object} Desk
 * @property {(id: string) => void} openNetwork
 * @property {Awaited<ReturnType<typeof import("../../shared/network.js").loadNetwork>>} network
 */

const PAGE_SIZE = 5;

/** @param {Revision} revision */
function madeBy({ action, actor }) {
  const keys = [action, action?.split(".")[0], "network"].map((name) => `made.${name}`);
  return [t(keys.find(hasText)), tokenLabel(actor?.label)].filter(Boolean).join(" · ");
}

/** @param {Desk} desk */
export function revisionList({ network, openNetwork }) {
  /** @param {number} revision */
  function restoreButton(revision) {
    const title = t("revisions.restoreThis", { revision });
    const restore = () =>
      reviewThenApply(
        (options) => network.api.post(`/revisions/${revision}/restore`, undefined, options),
        () => openNetwork(network.id),
        { title },
      );
    const attributes = { type: "submit", "aria-label": title };
    return form(restore, h("button.small", attributes, t("revisions.restore")));
  }

  /** @param {number} [cursor] */
  function page(cursor) {
    const element = h("div.stack.tight");
    load(element, async () => {
      const listed = await network.api.get("/revisions", { cursor, limit: PAGE_SIZE });
      const older = h(
        "div",
        h("button.link", {
          type: "button",
          onclick: () => older.replaceWith(page(listed.next_cursor)),
        }, t("revisions.older")),
      );
      const rows = listed.revisions.map((/** @type {Revision} */ one) =>
        h(
          "div.revision",
          h(
            "div",
            h("p", h("strong", network.clock.dayAndTime(one.at)), " ", madeBy(one)),
            h("p.fine", t("revisions.size", one)),
          ),
          one.revision === listed.current
            ? badge("good", t("revisions.current"))
            : restoreButton(one.revision),
        )
      );
      return [rows, listed.next_cursor && older];
    });
    return element;
  }
  return page();
}
