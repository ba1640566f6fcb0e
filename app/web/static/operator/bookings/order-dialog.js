// @ts-check
// The rides of a return trip or a series, each with its number and what became of it.

import { statusBadge } from "../../booking/itinerary.js";
import { t as bookingText } from "../../booking/texts.js";
import { path } from "../../shared/api.js";
import { button, flowingTable } from "../../shared/controls.js";
import { confirmThen, openDialog } from "../../shared/dialog.js";
import { h } from "../../shared/dom.js";
import { load, notice } from "../../shared/states.js";
import { routeText } from "../attention.js";
import { cancelFields, openBooking, PENDING_POLL_MS, wantedAt } from "../booking-dialog.js";
import { t as deskText } from "../texts.js";
import { t } from "./texts.js";

const TONES = { accepted: "good", pending: "info", rejected: "bad" };

/**
 * @param {any} desk
 * @param {string} id
 * @param {() => void} [tell] Hears of every change.
 */
export function openOrder(desk, id, tell) {
  const [{ api, network }, url, area] = [desk, path`/v1/orders/${id}`, h("div.stack")];
  const dialog = openDialog(t("order"), () => area);
  dialog.classList.add("wide", "growing");

  function onChanged() {
    if (dialog.open) load(area, read, { quiet: true });
    tell?.();
  }

  function askToCancel() {
    const cancel = (/** @type {any} */ { reason, for_passenger }) =>
      api.post(`${url}/cancel`, { reason, for_passenger: Boolean(for_passenger) }).then(onChanged);
    const text = t("order.cancel.question");
    confirmThen(cancel, { title: t("order.cancel"), text, fields: cancelFields() });
  }

  /** @param {any} booking */
  function link(booking) {
    const open = () => openBooking(desk, booking.id, /** @type {any} */ ({ onChanged }));
    const element = button("link", open, routeText(network, booking));
    element.dataset.key = booking.id;
    return element;
  }

  /** @type {[string, (booking: any) => any][]} */
  const columns = [
    [t("number"), ({ number }) => h("strong.number", number)],
    [t("beAtStop"), (ride) => h("time", network.clock.dayAndTime(ride.be_at_stop ?? wantedAt(ride)))],
    [deskText("column.ride"), link],
    [
      deskText("column.status"),
      ({ status, reason }) => [
        statusBadge(status),
        reason && h("p.fine", bookingText(`reason.${reason}`)),
      ],
    ],
  ];

  async function read() {
    /** @type {{ bookings: any[] }} */
    const { bookings } = await api.get(url);
    const count = (/** @type {string} */ wanted) =>
      bookings.filter(({ status }) => status === wanted).length;
    if (count("pending")) setTimeout(() => dialog.open && onChanged(), PENDING_POLL_MS);
    return [
      bookings[0].contact?.name && h("h3", bookings[0].contact.name),
      Object.entries(TONES).map(([status, tone]) =>
        count(status) > 0 && notice(tone, t(`order.${status}`, { count: count(status) }))
      ),
      flowingTable(t("order"), columns, bookings),
      count("accepted") + count("pending") > 0 &&
      h("div", button("caution", askToCancel, t("order.cancel"))),
    ];
  }
  load(area, read);
}
