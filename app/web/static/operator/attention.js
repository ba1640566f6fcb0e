// The reports and rides that need the dispatcher, the soonest first.

import { badge, button, phoneLink } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { t as reportText } from "../shared/report-texts.js";
import { empty } from "../shared/states.js";
import { t as shared } from "../shared/texts.js";
import { nameStopButton, reportEntry } from "./reports.js";
import { t } from "./texts.js";

export const routeText = (network, { origin, destination }) =>
  `${network.stopName(origin)} → ${network.stopName(destination)}`;

export function attentionList(network, rides, onRide, reports = [], onChanged = () => {}) {
  if (!rides.length && !reports.length) return empty(t("allWell"), "circle-check");
  const { clock } = network;

  function times({ needed_at: from, arrival, latest_arrival: latest }) {
    const time = clock.isoDate(from) === clock.today() ? clock.time(from) : clock.dayAndTime(from);
    const parts = [
      reportText("neededAt", { time }),
      arrival && reportText("expected", { time: clock.time(arrival) }),
      reportText("promised", { time: clock.time(latest) }),
    ];
    return h("p.fine", parts.filter(Boolean).join(", "));
  }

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
      times(ride),
      ride.near.length > 0 && [
        h("p.fine", reportText("stillAboard")),
        nameStopButton(network, ride, onChanged),
      ],
      ride.waiting_at && h("p.fine", t("waitingAt", { stop: network.stopName(ride.waiting_at) })),
      ride.contact &&
        h("p.row.fine", ride.contact.name, ride.contact.phone && phoneLink(ride.contact.phone)),
    );
  }
  const held = reports.map((report) => reportEntry(network, report, onChanged));
  return h("ul.entries", held, rides.map(item));
}
