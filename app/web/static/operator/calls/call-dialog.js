// @ts-check
// Booking for a caller. What was typed outlives the dialog, until it is booked or discarded.

import { button } from "../../shared/controls.js";
import { openDialog } from "../../shared/dialog.js";
import { fill, h } from "../../shared/dom.js";
import { notice } from "../../shared/states.js";
import { openBooking } from "../booking-dialog.js";
import { openOrder } from "../bookings/order-dialog.js";
import { t as deskText } from "../texts.js";
import { callForm } from "./call-form.js";
import { callOffers } from "./call-offers.js";
import { t } from "./texts.js";

/** Tells the open view that there are new bookings. */
export const BOOKED = "rufbus:booked";

/** @type {Map<string, ReturnType<typeof newDraft>>} The unfinished booking of each network. */
const drafts = new Map();

// A draft is not stored, as it holds a caller's details. So the browser asks before a reload.
addEventListener("beforeunload", (event) => {
  if ([...drafts.values()].some((draft) => draft.isBegun)) event.preventDefault();
});

/** @param {any} desk */
function newDraft(desk) {
  const offers = callOffers(desk, () => form.readContact(), onBooked);
  const form = callForm(desk, { onChange: offers.reset, onSubmit: offers.find });
  const element = h("div.call", form.element, offers.element);
  const draft = { element, form, isBegun: false };
  element.addEventListener("input", () => (draft.isBegun = true));

  /** @param {{ bookings: any[], order?: string }} booked */
  function onBooked({ bookings: [{ id, token }], order }) {
    if (drafts.get(desk.network.id) === draft) drafts.delete(desk.network.id);
    element.closest("dialog")?.close();
    const onChanged = () => void dispatchEvent(new Event(BOOKED));
    onChanged();
    if (order) openOrder(desk, order, onChanged);
    else openBooking(desk, id, /** @type {any} */ ({ token, onChanged }));
  }
  return draft;
}

/**
 * @param {any} desk
 * @param {any} [customer] Starts a new booking for this record.
 */
export function bookForCaller(desk, customer) {
  const area = h("div.stack");
  const dialog = openDialog(deskText("bookForCaller"), () => area);
  dialog.classList.add("widest");

  /** @param {ReturnType<typeof newDraft>} draft */
  function show(draft) {
    drafts.set(desk.network.id, draft);
    const afresh = button("small", () => show(newDraft(desk)), t("startAfresh"));
    fill(area, draft.isBegun && notice("info", h("div.row", t("draftKept"), afresh)), draft.element);
    area.querySelector("input").focus();
    return draft;
  }
  const kept = drafts.get(desk.network.id);
  const draft = show(kept?.isBegun && !customer ? kept : newDraft(desk));
  if (!customer) return;
  draft.isBegun = true;
  draft.form.chooseCustomer(customer);
}
