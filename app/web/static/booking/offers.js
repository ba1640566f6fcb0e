// An offer as a card, and a rejection with its alternatives as buttons.

import { priceSummary } from "../money/price.js";
import { button, form, submit } from "../shared/controls.js";
import { h, icon } from "../shared/dom.js";
import { notice } from "../shared/states.js";
import { changesText, duration, itinerary, promiseFacts } from "./itinerary.js";
import { segmentsOf } from "./segments.js";
import { t } from "./texts.js";

function summary(clock, segments) {
  const [depart, arrive] = [segments[0].depart, segments.at(-1).arrive];
  return {
    times: clock.span(depart, arrive),
    details: [clock.day(depart), duration(depart, arrive), changesText(segments)].join(" · "),
  };
}

export function offerCard(network, offer, contactFields, onBook) {
  const segments = segmentsOf(network, offer);
  const { times, details } = summary(network.clock, segments);
  return h(
    "section.offer.stack",
    h("div", h("h2.offer-times", times), h("p.fine", details)),
    itinerary(network.clock, segments),
    promiseFacts(network.clock, offer, offer),
    priceSummary(offer, offer.key),
    form(onBook, contactFields, submit("primary", icon("check"), t("book"))),
  );
}

export function offerButtons(network, title, offers, onChoose) {
  function offerButton(offer) {
    const { times, details } = summary(network.clock, segmentsOf(network, offer));
    const words = h("span", times, h("span.fine", details));
    return button("alternative", () => onChoose(offer), words, icon("arrow-right"));
  }
  return offers.length > 0 && h("div.stack.tight", h("h2", title), offers.map(offerButton));
}

export const rejection = (network, { reason, alternatives = [] }, onChoose) =>
  h(
    "div.stack",
    notice("warn", t(`reason.${reason}`)),
    offerButtons(network, t("alternatives"), alternatives, onChoose),
  );
