// @ts-check
// Sends where the bus is: only during a shift, and only if the driver has agreed.

import { now } from "../shared/clock.js";
import { button, checkbox } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { recall, remember } from "../shared/storage.js";
import { t } from "./duty-texts.js";

export const POSITION_CONSENT = "driver.sendsPosition";
const SEND_EVERY_MS = 20_000;

/** @typedef {import("./duty.js").Shift} Shift */

/**
 * Call `follow` whenever time has passed or the shifts may have changed.
 * @param {(event: object) => Promise<unknown>} post
 * @param {() => void} onAnswer
 */
export function positionSharing(post, onAnswer) {
  const hint = h("p.fine");
  const agreed = () => Boolean(recall(POSITION_CONSENT));
  /** @type {Shift[]} */
  let shifts = [];
  let [askedAt, state] = [-Infinity, "searching"];

  const isOnShift = () =>
    shifts.some(({ start, end }) => Date.parse(start) <= now() && now() < Date.parse(end));

  function explain(latest = state) {
    state = latest;
    hint.textContent = t(`position.${agreed() ? (isOnShift() ? state : "resting") : "off"}`);
  }

  /** @param {GeolocationPosition} fix */
  function send({ coords: { latitude: lat, longitude: lon } }) {
    explain("sending");
    // An old position is of no use, so one that gets no signal is not kept for later.
    if (agreed() && isOnShift()) post({ type: "position", lat, lon }).catch(() => {});
  }

  /** @param {GeolocationPositionError} error */
  const onError = (error) => explain(error.code === error.PERMISSION_DENIED ? "denied" : "searching");

  function follow(latest = shifts) {
    shifts = latest;
    explain();
    if (!agreed() || !isOnShift() || Date.now() - askedAt < SEND_EVERY_MS) return;
    askedAt = Date.now();
    const options = { enableHighAccuracy: true, timeout: SEND_EVERY_MS };
    navigator.geolocation.getCurrentPosition(send, onError, options);
  }

  /** @param {boolean} agrees */
  function answer(agrees) {
    remember(POSITION_CONSENT, agrees);
    decline.hidden = true;
    askedAt = -Infinity;
    follow();
  }

  // It asks above the list of stops. A yes stays there until the page is opened again, so that
  // the driver sees whether the phone allows it.
  let isAsking = recall(POSITION_CONSENT) === null;
  function onDecline() {
    answer(false);
    isAsking = false;
    onAnswer();
  }
  const decline = Object.assign(button("", onDecline, t("position.decline")), { hidden: !isAsking });
  const onchange = (/** @type {any} */ { target }) => answer(target.checked);

  explain();
  const consent = checkbox(t("position.agree"), { checked: agreed(), onchange });
  // Browsers give the position on https and on localhost only.
  const hidden = !isSecureContext;
  const element = h("section.card.stack.tight.position", { hidden }, consent, hint, decline);
  return { element, follow, isAsking: () => isAsking };
}
