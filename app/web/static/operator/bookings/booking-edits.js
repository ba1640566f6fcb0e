// @ts-check
// What a dispatcher edits on a booking: its contact and party, its link, and a taxi in its place.

import { contactFields } from "../../booking/contact-fields.js";
import { baggageFields, partyIn, peopleFields } from "../../booking/party-fields.js";
import { rideLink } from "../../booking/ride-actions.js";
import { t as bookingText } from "../../booking/texts.js";
import { passengerTypeFields } from "../../money/passenger-types.js";
import { ApiError, path } from "../../shared/api.js";
import { button, copyField, form, submit } from "../../shared/controls.js";
import { confirmThen, openDialog } from "../../shared/dialog.js";
import { fill, h } from "../../shared/dom.js";
import { t as deskText } from "../texts.js";
import { t } from "./texts.js";

/** @typedef {(desk: any, booking: any, onChanged: () => void) => any} Edit */

/**
 * A button that opens a form. `read` gives the body of the change from the form's values.
 * @param {{ title: string, fields: () => any, read: (values: any) => object }} parts
 * @param {(body: object) => Promise<void>} save
 */
function editButton({ title, fields, read }, save) {
  const content = (/** @type {() => void} */ close) =>
    form(
      (/** @type {any} */ values) => save(read(values)).then(close),
      fields(),
      submit("primary", deskText("save")),
    );
  return button("small", () => openDialog(title, content), title);
}

/** @type {Edit} */
export function editContact({ api, network }, booking, onChanged) {
  const contact = contactFields(network, { forSelf: false });
  const fields = () => (contact.prefill(booking.contact ?? {}), contact.element);
  // An address that is left out would be kept, so an emptied one is sent as empty.
  const read = () => ({ contact: { email: "", ...contact.read() } });
  const save = (/** @type {object} */ body) =>
    api.post(path`/v1/bookings/${booking.id}/change`, body).then(onChanged);
  return editButton({ title: t("editContact"), fields, read }, save);
}

/** @type {Edit} */
export function editParty({ api, network }, booking, onChanged) {
  if (booking.status !== "accepted") return null;
  const fields = () => [
    peopleFields(booking),
    baggageFields(booking.baggage),
    passengerTypeFields(network, booking.passenger_types ?? {}),
  ];

  /** @param {Record<string, string>} values */
  function read(values) {
    const { baggage = {}, passenger_types = {}, ...people } = partyIn(network, values);
    return { ...people, baggage, passenger_types };
  }

  /** @param {object} body */
  async function save(body) {
    const { change } = await api.post(path`/v1/bookings/${booking.id}/change`, body);
    onChanged();
    if (change?.status !== "refused") return;
    const why = change.reason === "ride_begun" ? t("rideBegun") : bookingText(`reason.${change.reason}`);
    throw new ApiError(409, `${why} ${t("partyKept")}`);
  }
  return editButton({ title: t("editParty"), fields, read }, save);
}

/** @type {(desk: any, ride: { id: string, about: string }, onChanged: () => void) => any} */
export function taxiButton({ api }, { id, about }, onChanged) {
  const send = () => api.post(path`/v1/bookings/${id}/taxi`).then(onChanged);
  const question = { title: t("taxi"), text: about, fields: h("p.muted", t("taxi.question")) };
  const element = button("small", () => confirmThen(send, question), t("taxi"));
  element.dataset.key = `taxi ${id}`;
  return element;
}

/**
 * The passenger's link: at once if its `token` is known, and else a new one on request.
 * @param {any} desk
 * @param {{ id: string, token?: string }} ride
 * @param {() => void} onIssued
 */
export function passengerLink({ api }, { id, token }, onIssued) {
  const area = h("div");
  const show = (/** @type {string} */ url) => fill(area, copyField(bookingText("privateLink"), url));

  async function issue() {
    const link = await api.post(path`/v1/bookings/${id}/links`);
    show(link.url ?? rideLink(link)).querySelector("button").focus();
    onIssued();
  }
  if (token) return show(rideLink({ id, token }));
  return fill(area, form(issue, h("div", submit("small", t("giveLink")))));
}
