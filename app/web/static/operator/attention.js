// The reports and rides that need the dispatcher, as a work list by cause.

import { partyWithBaggage } from "../booking/party-fields.js";
import { badge, button, phoneLink } from "../shared/controls.js";
import { dateText } from "../shared/dates.js";
import { h, icon } from "../shared/dom.js";
import { t as reportText } from "../shared/report-texts.js";
import { fragment } from "../shared/shell.js";
import { empty } from "../shared/states.js";
import { t as shared } from "../shared/texts.js";
import { taxiButton } from "./bookings/booking-edits.js";
import { nameStopButton, reportEntry } from "./reports.js";
import { t } from "./texts.js";

export const routeText = (network, { origin, destination }) =>
  `${network.stopName(origin)} → ${network.stopName(destination)}`;

const MAX_UNFOLDED = 8;

/** Links to the other days on which rides need attention. */
export function otherDays(rides, date) {
  const days = Map.groupBy(rides.filter((ride) => ride.date !== date), (ride) => ride.date);
  const link = ([day, { length: count }]) => {
    const href = `#${new URLSearchParams({ ...Object.fromEntries(fragment()), date: day })}`;
    return h("a", { href }, t("attention.otherDay", { count, day: dateText(day) }));
  };
  return days.size > 0 && h("p.row.fine.other-days", [...days].map(link));
}

/** `unfolded` keeps which causes the dispatcher opened or closed, from one drawing to the next. */
export function attentionList(desk, rides, { reports, unfolded, onRide, onChanged }) {
  if (!rides.length && !reports.length) return empty(t("allWell"), "circle-check");
  const { network } = desk;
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
    const route = routeText(network, ride);
    const open = button("link", () => onRide(ride.booking), route);
    open.dataset.key = ride.booking;
    const isOnTheWay = ride.waiting_at && ride.waiting_at !== ride.origin;
    const party = ride.party && partyWithBaggage(ride.party);
    const about = [ride.contact?.name, clock.dayAndTime(ride.needed_at), route, party].filter(Boolean);
    return h(
      "li",
      h("p.row", open, count > 0 && badge("warn", shared("late", { count }))),
      h(
        "div",
        times(ride),
        ride.near.length > 0 && [
          h("p.fine", reportText("stillAboard")),
          nameStopButton(network, ride, onChanged),
        ],
        isOnTheWay && h("p.fine", t("waitingAt", { stop: network.stopName(ride.waiting_at) })),
      ),
      h("p.party", ride.party?.wheelchairs > 0 && [icon("accessibility"), " "], party),
      h(
        "div.row.fine",
        ride.contact?.name,
        ride.contact?.phone && phoneLink(ride.contact.phone),
        ride.attention && taxiButton(desk, { id: ride.booking, about: about.join(" · ") }, onChanged),
      ),
    );
  }

  // The rides come soonest first, and so do their causes.
  function group([cause, own]) {
    const onclick = () => unfolded.set(cause, !element.open);
    const element = h(
      "details.cause",
      { open: unfolded.get(cause) ?? rides.length <= MAX_UNFOLDED },
      h(
        "summary",
        { onclick, "data-key": cause },
        t(`attention.${cause}`),
        " ",
        badge(cause === "late" ? "warn" : "bad", own.length),
        " ",
        h("span.fine", t("attention.first", { time: clock.time(own[0].needed_at) })),
      ),
      h("ul.entries", own.map(item)),
    );
    return element;
  }
  const held = reports.map((report) => reportEntry(network, report, onChanged));
  const causes = Map.groupBy(rides, (ride) => ride.attention ?? "late");
  return h("div", held.length > 0 && h("ul.entries", held), [...causes].map(group));
}
