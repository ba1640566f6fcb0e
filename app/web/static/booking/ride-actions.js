// Changing and cancelling a booking.

import { path } from "../shared/api.js";
import { button, form, submit } from "../shared/controls.js";
import { confirmThen, openDialog } from "../shared/dialog.js";
import { fill, h, icon } from "../shared/dom.js";
import { load } from "../shared/states.js";
import { rejection } from "./offers.js";
import { cancellationDeadline, overrideField } from "./refusal.js";
import { t } from "./texts.js";
import { timeFields, wantedTime } from "./time-fields.js";

export const rideLink = ({ id, token }) =>
  `${location.origin}/#${new URLSearchParams({ ride: id, token })}`;

/** `api` holds a token for the booking. `onChanged` gets the booking as it is afterwards. */
export function rideActions(network, api, booking, { journey, onChanged, cancelFields }) {
  if (!["accepted", "pending"].includes(booking.status)) return null;
  const url = path`/v1/bookings/${booking.id}`;

  async function cancel({ reason, for_passenger }) {
    // A journey with a ride at each end is one order, and is cancelled as a whole.
    const whole = journey && booking.order ? path`/v1/orders/${booking.order}` : url;
    await api.post(`${whole}/cancel`, { reason, for_passenger: Boolean(for_passenger) });
    onChanged(await api.get(url));
  }
  const onCancel = () =>
    confirmThen(cancel, {
      title: t("cancel"),
      text: t("cancel.question"),
      fields: cancelFields?.(),
    });

  async function change(times) {
    const changed = await api.post(`${url}/change`, times);
    onChanged(changed);
    return changed.change;
  }
  const onChange = () =>
    openDialog(t("changeTime"), (close) =>
      changeForm(network, booking, change, close, Boolean(cancelFields)),
    );
  const buttons = h(
    "div.columns",
    booking.status === "accepted" &&
      !journey &&
      button("", onChange, icon("clock"), t("changeTime")),
    button("caution", onCancel, t("cancel")),
  );
  const deadline = cancellationDeadline(network.clock, booking);
  return deadline ? h("div.stack.tight", buttons, deadline) : buttons;
}

function changeForm(network, booking, change, close, isDispatcher) {
  const outcome = h("div.slot");

  async function attempt(times) {
    const result = await change(times);
    if (result?.status !== "refused") return close();
    const choose = ({ depart_after, arrive_by }) =>
      load(outcome, () => attempt({ ...times, depart_after, arrive_by }));
    return rejection(network, result, choose);
  }
  const onSubmit = async (values) => fill(outcome, await attempt(wantedTime(network, values)));
  const fields = timeFields(network, booking.pickup_window.earliest);
  const override = isDispatcher && overrideField(network);
  return [
    h("p.muted", t("changeTime.safe")),
    form(onSubmit, fields, override, submit("primary", t("changeTime"))),
    outcome,
  ];
}
