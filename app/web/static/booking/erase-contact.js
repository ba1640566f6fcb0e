// Erasing the name and phone number that were given with a booking.

import { path } from "../shared/api.js";
import { button } from "../shared/controls.js";
import { confirmThen } from "../shared/dialog.js";
import { fill, h, moveFocusTo } from "../shared/dom.js";
import { notice } from "../shared/states.js";
import { t } from "./texts.js";

export function eraseContact(api, { id, order }, onErased) {
  const area = h("div");
  const ofRide = () => api.delete(path`/v1/bookings/${id}/contact`);
  // The token of one ride does not reach the rest of its order.
  const ofOrder = () =>
    api
      .delete(path`/v1/orders/${order}/contact`)
      .catch((error) => (error.status === 404 ? ofRide() : Promise.reject(error)));

  async function erase() {
    await (order ? ofOrder() : ofRide());
    fill(area, notice("good", t("erase.done")));
    setTimeout(() => moveFocusTo(area)); // once the dialog has closed
    onErased?.();
  }
  const ask = () => confirmThen(erase, { title: t("erase"), text: t("erase.question") });
  return fill(area, button("small", ask, t("erase")));
}
