// An offer as a card, and a rejection with its alternatives as buttons.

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
    promiseFacts(network.clock, offer),
    form(onBook, contactFields, submit("primary", icon("check"), t("book"))),
  );
}

export function rejection(network, { reason, alternatives = [] }, onChoose, verb = t("bookShort")) {
  const alternative = (offer) => {
    const { times, details } = summary(network.clock, segmentsOf(network, offer));
    const onclick = () => onChoose(offer);
    return button(
      "alternative",
      onclick,
      h("span", times, h("span.fine", details)),
      h("span.badge.good", verb),
    );
  };
  return h(
    "div.stack",
    notice("warn", t(`reason.${reason}`)),
    alternatives.length > 0 &&
      h("div.stack.tight", h("h2", t("alternatives")), alternatives.map(alternative)),
  );
}

/** The request that books an offer: the wanted ride, at the offer's times. */
export function requestFor({ origin, destination, passengers, wheelchairs }, offer) {
  const times = { depart_after: offer.depart_after, arrive_by: offer.arrive_by };
  return { origin, destination, passengers, wheelchairs, ...times };
}
