// The rides that need the dispatcher, the worst first.

import { badge, button, phoneLink } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { empty } from "../shared/states.js";
import { t as shared } from "../shared/texts.js";
import { t } from "./texts.js";

export const routeText = (network, { origin, destination }) =>
  `${network.stopName(origin)} → ${network.stopName(destination)}`;

export function attentionList(network, rides, onRide) {
  if (!rides.length) return empty(t("allWell"), "circle-check");
  const worstFirst = (a, b) =>
    Boolean(b.attention) - Boolean(a.attention) || b.late_seconds - a.late_seconds;

  function item(ride) {
    const count = ride.late_seconds && Math.max(1, Math.round(ride.late_seconds / 60));
    return h(
      "li.stack.tight",
      h(
        "p.row",
        ride.attention && badge("bad", t(`attention.${ride.attention}`)),
        count > 0 && badge("warn", shared("late", { count })),
      ),
      h(
        "div",
        button("link", () => onRide(ride.booking), routeText(network, ride)),
      ),
      ride.waiting_at && h("p.fine", t("waitingAt", { stop: network.stopName(ride.waiting_at) })),
      ride.contact &&
        h("p.row.fine", ride.contact.name, ride.contact.phone && phoneLink(ride.contact.phone)),
    );
  }
  return h("ul.entries", [...rides].sort(worstFirst).map(item));
}
