// @ts-check
// The last step: a test booking, and the way on to passengers, drivers and fares.

import { button, copyField } from "../../../shared/controls.js";
import { h, icon } from "../../../shared/dom.js";
import { language } from "../../../shared/i18n.js";
import { notice } from "../../../shared/states.js";
import { bookForCaller } from "../../booking-dialog.js";
import { isEdited } from "../draft.js";
import { part } from "../fields.js";
import { t } from "../texts.js";
import { messageLanguage } from "./company.js";

/** @param {any} desk @param {import("../draft.js").Draft} draft */
export function trialStep(desk, draft) {
  if (!draft.id || isEdited(draft)) return notice("info", t("trial.saveFirst"));
  const network = draft.id;
  const address = `${location.origin}/?${new URLSearchParams({ network })}`;
  const viewLink = (/** @type {string} */ view) =>
    h("li", h("a", { href: `#${new URLSearchParams({ view, network })}` }, t(`trial.${view}`)));
  return [
    notice("good", t("trial.ready", desk.network)),
    messageLanguage(draft.file) !== language && notice("warn", t("trial.otherLanguage")),
    h("div", button("primary", () => bookForCaller(desk), icon("ticket"), t("trial.book"))),
    part(
      t("trial.public"),
      null,
      draft.file.rules.public_booking
        ? [
          copyField(t("trial.address"), address),
          h("div", h("a", { href: address, target: "_blank" }, t("trial.open"))),
        ]
        : notice("warn", t("trial.closed")),
    ),
    part(t("trial.next"), null, h("ul.stack.tight", ["access", "money", "data"].map(viewLink))),
  ];
}
