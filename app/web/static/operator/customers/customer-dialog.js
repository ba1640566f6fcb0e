// @ts-check
// One customer: contact, counts, bookings, and what the operator can do with the record.

import { statusBadge } from "../../booking/itinerary.js";
import { path } from "../../shared/api.js";
import { badge, button, flowingTable, form, input, phoneLink, submit } from "../../shared/controls.js";
import { dateText } from "../../shared/dates.js";
import { confirmThen, openDialog } from "../../shared/dialog.js";
import { h, icon } from "../../shared/dom.js";
import { load } from "../../shared/states.js";
import { routeText } from "../attention.js";
import { bookForCaller, openBooking, wantedAt } from "../booking-dialog.js";
import { tiles } from "../charts.js";
import { downloadButton } from "../download.js";
import { editCustomer } from "./customer-form.js";
import { blockNotice, nameOf } from "./customer-search.js";
import { t } from "./texts.js";

/**
 * @param {any} network
 * @param {any} record
 */
export function usualRide(network, { origin, destination, usual_time }) {
  const stops = [origin, destination].map((id) => (id ? network.stopName(id) : "…")).join(" → ");
  return [(origin || destination) && stops, usual_time].filter(Boolean).join(", ");
}

/** @param {any} record */
export const contactOf = (record) =>
  h(
    "span.row",
    record.phone && phoneLink(record.phone),
    record.email && h("span.address", record.email),
    record.confirmed && badge("good", t("confirmed")),
  );

/**
 * @param {any} desk
 * @param {any} customer
 * @param {() => void} [tell] Hears of every change.
 */
export function openCustomer(desk, customer, tell) {
  const [{ network }, url, area] = [desk, path`/customers/${customer.id}`, h("div.stack.customer")];
  const read = async () => details(await network.api.get(url));
  const dialog = openDialog(nameOf(customer), () => area);

  function onChanged() {
    load(area, read, { quiet: true });
    tell?.();
  }

  function askToBlock() {
    const today = network.clock.today();
    const day = { type: "date", min: today, required: true };
    const fields = [
      h(
        "div.columns",
        input(t("firstDay"), { name: "first_day", value: today, ...day }),
        input(t("lastDay"), { name: "last_day", ...day }),
      ),
      input(t("reason"), { name: "reason", maxlength: 200 }),
    ];
    const block = (/** @type {object} */ values) =>
      network.api.put(`${url}/block`, values).then(onChanged);
    confirmThen(block, { title: t("block"), text: t("block.question"), fields });
  }

  function askToErase() {
    const erase = () => network.api.delete(url).then(() => (dialog.close(), tell?.()));
    confirmThen(erase, { title: t("erase"), text: t("erase.question"), fields: null });
  }

  /** @param {any[]} bookings */
  function bookingTable(bookings) {
    const open = (/** @type {any} */ { id }) =>
      openBooking(desk, id, /** @type {any} */ ({ onChanged }));
    /** @type {[string, (booking: any) => any][]} */
    const columns = [
      [t("time"), (booking) => h("time", network.clock.dayAndTime(wantedAt(booking)))],
      [t("ride"), (booking) => button("link", () => open(booking), routeText(network, booking))],
      [t("status"), (booking) => statusBadge(booking.status)],
    ];
    return bookings.length > 0 && flowingTable(t("bookings"), columns, bookings.toReversed());
  }

  /** @param {any} record */
  function details(record) {
    const unblock = () => network.api.delete(`${url}/block`).then(onChanged);
    const usual = usualRide(network, record);
    const book = () => (dialog.close(), bookForCaller(desk, record));
    return [
      h(
        "div.stack.tight",
        contactOf(record),
        usual && h("p", `${t("usualRide")}: ${usual}`),
        record.note && h("p.fine", record.note),
      ),
      blockNotice(record),
      tiles([
        [t("rides"), record.rides],
        [t("noShows"), record.no_shows],
        [t("lateCancellations"), record.late_cancellations],
      ]),
      h("p.fine", t("countedSince", { day: dateText(record.counted_since) })),
      button("primary", book, icon("phone"), t("book")),
      h(
        "div.row",
        button("small", () => editCustomer(network, record, onChanged), t("edit")),
        record.block
          ? form(unblock, submit("small", t("unblock")))
          : button("small", askToBlock, t("block")),
        downloadButton(t("export"), "customer.json", () => network.api.send("GET", `${url}/export`)),
        button("small.caution", askToErase, t("erase")),
      ),
      bookingTable(record.bookings),
    ];
  }
  load(area, read);
}
