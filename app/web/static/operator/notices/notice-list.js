// @ts-check
// What passengers were told, and how each message fared.

import { badge } from "../../shared/controls.js";
import { fill, h } from "../../shared/dom.js";
import { t } from "./texts.js";

/** @type {Record<string, string>} */
const TONES = { sent: "good", waiting: "warn", failed: "bad", withheld: "bad", outdated: "plain" };

/** @param {any} message */
export function errorText({ error: cause }) {
  if (!cause) return null;
  return ["limit", "expired"].includes(cause) ? t(`error.${cause}`) : t("error.server", { cause });
}

/** @param {any} notice */
function outcome({ messages, phoned_at }) {
  const badges = messages.map((/** @type {any} */ { channel, status }) =>
    badge(TONES[status], `${t(`channel.${channel}`)} ${t(`status.${status}`)}`)
  );
  if (phoned_at) return [badges, badge("good", t("done"))];
  return badges.length ? badges : badge("plain", t("notSent"));
}

/**
 * Each entry opens to the text of its messages.
 * @param {any} network
 * @param {any} notice
 */
export function noticeEntry(network, notice) {
  const { contact, messages } = notice;
  const who = contact?.name || messages[0]?.recipient || contact?.phone;
  const text = (/** @type {any} */ message) => [
    h("p.fine", message.recipient, " ", errorText(message)),
    h("blockquote", message.text),
  ];
  return h(
    "li",
    h(
      "details.notice-entry",
      h(
        "summary",
        h("time.fine", network.clock.dayAndTime(notice.created_at)),
        h("strong", t(`kind.${notice.kind}`)),
        h("span.address", who),
        h("span.row", outcome(notice)),
      ),
      h("div.stack.tight", messages.length ? messages.map(text) : h("p.fine", t("notSent.why"))),
    ),
  );
}

/**
 * The messages about one booking. It stays empty while there are none.
 * @param {any} network
 * @param {{ id: string }} booking
 */
export function bookingNotices(network, booking) {
  const area = h("section.slot");
  network.api.get("/notices", { booking: booking.id }).then((/** @type {any} */ { notices }) => {
    const entries = notices.map((/** @type {any} */ notice) => noticeEntry(network, notice));
    if (entries.length) fill(area, h("h3", t("sent")), h("ul.entries", entries));
  }, () => {});
  return area;
}
