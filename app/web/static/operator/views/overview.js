// The day at a glance: what needs attention, the map, and the timeline.

import { createMap } from "../../map/network-map.js";
import { button } from "../../shared/controls.js";
import { fill, h } from "../../shared/dom.js";
import { formatNumber } from "../../shared/i18n.js";
import { repeat } from "../../shared/live.js";
import { lineBadge } from "../../shared/network.js";
import { loading, notice } from "../../shared/states.js";
import { t as shared } from "../../shared/texts.js";
import { attentionList, otherDays } from "../attention.js";
import { openBooking } from "../booking-dialog.js";
import { tiles } from "../charts.js";
import { watchDay } from "../day.js";
import { staleFeedWarning } from "../realtime-source.js";
import { t } from "../texts.js";
import { createTimeline } from "../timeline.js";
import { openRun, openVehicle } from "../vehicle-dialog.js";
import { vehicleLayer } from "../vehicle-layer.js";

const MOVE_MS = 1000;
const MAX_LINES_IN_LEGEND = 8;
const RIDING = ["accepted", "on_board", "completed"];

function counts({ bookings, fleet: { vehicles } }) {
  const among = (statuses) =>
    bookings && [...bookings.values()].filter((b) => statuses.includes(b.status)).length;
  return tiles([
    [t("figure.rides"), formatNumber(among(RIDING))],
    [t("figure.rejected"), formatNumber(among(["rejected"]))],
    [t("figure.aboard"), formatNumber(vehicles.reduce((sum, vehicle) => sum + vehicle.aboard, 0))],
    [
      t("figure.onDuty"),
      formatNumber(vehicles.filter((v) => !["off_duty", "broken_down"].includes(v.state)).length),
    ],
  ]);
}

const legend = ({ lines }) =>
  h(
    "ul.row.fine.legend",
    lines.size > 1 &&
      lines.size <= MAX_LINES_IN_LEGEND &&
      h("li.row.key-lines", t("column.lines"), [...lines.values()].map(lineBadge)),
    ["shift", "load", "transfer", "troubled"].map((key) => h(`li.key-${key}`, t(`legend.${key}`))),
  );

export async function overview(desk) {
  const { network, date, signal } = desk;
  const [connection, numbers, attention, mapArea] = [
    h("div.slot"),
    h("div"),
    h("div.scrolls"),
    h("div.map"),
  ];
  const heading = h("h2");
  const onVehicle = (id) => {
    const vehicle = (day.roster ?? day.fleet.vehicles).find((each) => each.id === id);
    const current = day.fleet.vehicles.find((each) => each.id === id) ?? vehicle;
    openVehicle(desk, { ...current, shifts: vehicle.shifts }, day.bookings, day.reload);
  };
  const timeline = createTimeline(network, {
    onVehicle,
    onRun: (vehicle, run) => openRun(desk, vehicle, run),
  });
  fill(timeline.element, loading());
  let listed = "";
  const unfolded = new Map();
  const widen = button("small", toggleWidth, t("attention.widen"));
  widen.ariaPressed = "false";

  function toggleWidth() {
    widen.ariaPressed = String(widen.closest(".overview").classList.toggle("working"));
    dispatchEvent(new Event("resize")); // the map measures itself again
  }

  function withParty(ride) {
    const { passengers, wheelchairs, baggage } = day.bookings?.get(ride.booking) ?? {};
    return { ...ride, party: passengers && { passengers, wheelchairs, baggage } };
  }

  function onChange(what) {
    if (what === "connection")
      return fill(connection, day.trouble && notice("warn", shared("reconnecting")));
    if (what === "plan" && day.bookings) timeline.draw(day.roster, day.bookings);
    timeline.tick(day.fleet.vehicles);
    desk.onFleet(day.fleet);
    fill(numbers, counts(day));
    const rides = day.attention.filter((ride) => ride.date === date).map(withParty);
    const latest = JSON.stringify([day.reports, day.attention, rides.map((ride) => ride.party)]);
    if (listed === latest) return;
    listed = latest;
    const waiting = [...day.reports, ...rides];
    fill(
      heading,
      t("needsAttention"),
      " ",
      waiting.length > 0 && h("span.badge.bad", waiting.length),
    );
    fill(
      attention,
      otherDays(day.attention, date),
      attentionList(desk, rides, {
        reports: day.reports,
        unfolded,
        onRide: (id) => openBooking(desk, id, { onChanged: day.refresh }),
        onChanged: day.refresh,
      }),
    );
  }

  const day = await watchDay(network, date, { onChange, signal });
  onChange("now");
  // Leaflet measures its element, so the map waits until the view is in the document.
  setTimeout(() => {
    if (signal.aborted) return;
    const map = createMap(mapArea, network);
    const showVehicles = vehicleLayer(map, network, onVehicle);
    signal.addEventListener("abort", () => map?.remove());
    showVehicles(day.fleet.vehicles);
    repeat(() => showVehicles(day.fleet.vehicles), MOVE_MS, signal);
  });
  return [
    connection,
    staleFeedWarning(network, signal),
    h(
      "div.overview",
      h(
        "div.overview-side",
        h("section.card.attention", h("div.row.apart", heading, widen), attention),
        numbers,
      ),
      mapArea,
      h(
        "section.card.timeline-card",
        h("div.row.apart", h("h2", t("timeline")), legend(network)),
        timeline.element,
      ),
    ),
  ];
}
