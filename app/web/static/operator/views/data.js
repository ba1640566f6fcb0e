// Files in and out.

import { h } from "../../shared/dom.js";
import { language } from "../../shared/i18n.js";
import { notice } from "../../shared/states.js";
import { timetableLink } from "../../trips/departures.js";
import { revisionList } from "../changes/revisions.js";
import { downloadButton } from "../download.js";
import { realtimeSource } from "../realtime-source.js";
import { t } from "../texts.js";
import { t as words } from "../texts/changes.js";
import { t as tripWords } from "../texts/trips.js";
import { gtfsUpload, networkUpload, tableUpload, timetableUpload } from "../uploads.js";

const section = (name, content) =>
  h(
    "section.card.stack",
    h("div", h("h2", t(`data.${name}`)), h("p.fine", t(`data.${name}.help`))),
    content,
  );

function exportButtons({ network, date }) {
  // A German spreadsheet program expects semicolons.
  const query = { date, separator: language === "de" ? "semicolon" : "comma" };
  const file = (key, url, name, options) =>
    downloadButton(t(`export.${key}`), `${network.id}-${name}`, () =>
      network.api.send("GET", url, options),
    );
  const sheet = (kind) => file(kind, `/exports/${kind}.csv`, `${kind}-${date}.csv`, { query });
  return [
    h("div.row", ["bookings", "schedules", "figures"].map(sheet)),
    h(
      "div.row",
      file("network", "", "network.json"),
      file("flex", "/gtfs-flex.zip", "gtfs-flex.zip"),
      [...network.lines.values()].some((line) => line.printed) &&
        h("a", { href: timetableLink(network), target: "_blank" }, tripWords("timetables")),
    ),
    h(
      "div.row",
      ["trip-updates", "vehicle-positions"].map((feed) =>
        file(feed, `/gtfs-rt/${feed}.pb`, `${feed}.pb`),
      ),
    ),
  ];
}

// An import draws the whole view again, which then says that it has worked.
let hasImported = false;

export function data(frame) {
  function openNetwork(id) {
    hasImported = true;
    frame.openNetwork(id);
  }
  const desk = { ...frame, openNetwork };
  const { network } = desk;
  const done = hasImported && notice("good", t("upload.done"));
  hasImported = false;
  const size = network && {
    lines: network.lines.size,
    stops: network.stops.size,
    vehicles: network.vehicles,
  };
  return [
    done,
    notice("info", network ? `${network.name}. ${t("upload.size", size)}` : t("noNetwork")),
    h(
      "div.cards",
      network && section("tables", tableUpload(desk)),
      section("gtfs", gtfsUpload(desk)),
      section("network", networkUpload(desk)),
      network && [
        section("timetable", timetableUpload(desk)),
        network.timetable && realtimeSource(network),
        h(
          "section.card.stack",
          h("div", h("h2", words("revisions")), h("p.fine", words("revisions.help"))),
          revisionList(desk),
        ),
        section("exports", exportButtons(desk)),
      ],
    ),
  ];
}
