// @ts-check
// Whom to phone, because no message could reach them.

import { badge, button, form, phoneLink, submit } from "../../shared/controls.js";
import { fill, h, icon } from "../../shared/dom.js";
import { language } from "../../shared/i18n.js";
import { repeat } from "../../shared/live.js";
import { fragment } from "../../shared/shell.js";
import { empty, notice } from "../../shared/states.js";
import { errorText } from "./notice-list.js";
import { t } from "./texts.js";

const POLL_MS = 5000;

/**
 * Calls `onChange` with the list at first, and whenever it changes. Gives a way to ask at once.
 * @param {any} desk
 * @param {(calls: any[]) => void} onChange
 */
export function watchCalls({ network, signal }, onChange) {
  let known = "";
  async function refresh() {
    const calls = await network.api.get("/calls", { language }).catch(() => null);
    if (!calls || JSON.stringify(calls) === known) return;
    known = JSON.stringify(calls);
    onChange(calls);
  }
  refresh();
  repeat(refresh, POLL_MS, signal);
  return refresh;
}

/**
 * A line that leads to the list, and is empty while no one needs a call.
 * @param {any} desk
 */
export function callsReminder(desk) {
  const area = h("div.slot");
  const href = `#${new URLSearchParams({ ...Object.fromEntries(fragment()), view: "messages" })}`;
  watchCalls(desk, ({ length: count }) => {
    const words = [t("toPhone.count", { count }), " ", h("a", { href }, t("toPhone.show"))];
    fill(area, count > 0 && notice("warn", words));
  });
  return area;
}

/**
 * @param {any} network
 * @param {any[]} calls
 * @param {{ onRide: (id: string) => void, onPhoned: () => void }} actions
 */
export function callList(network, calls, { onRide, onPhoned }) {
  if (!calls.length) return empty(t("noCalls"), "circle-check");

  /** @param {any} call */
  function entry({ id, kind, contact, summary, bookings, messages }) {
    const phoned = () => network.api.put(`/notices/${id}/phoned`).then(onPhoned);
    return h(
      "li.stack.tight",
      h(
        "p.row",
        badge("warn", t(`kind.${kind}`)),
        contact?.name && h("strong", contact.name),
        contact?.language && contact.language !== language && badge("info", t("otherLanguage")),
        !contact?.phone && contact?.email && h("span.address", contact.email),
        contact?.phone ? phoneLink(contact.phone) : h("span.muted", t("noPhone")),
      ),
      h("p", summary),
      messages.map(errorText).filter(Boolean).map((/** @type {string} */ why) => h("p.fine", why)),
      h(
        "div.row",
        form(phoned, submit("small", icon("check"), t("done"))),
        button("link", () => onRide(bookings[0]), t("openBooking")),
      ),
    );
  }
  return h("ul.entries", calls.map(entry));
}
