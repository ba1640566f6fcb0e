// Uploads. Each file is checked first, and nothing changes until the dispatcher has seen the result.

import { checkbox, field, form, input, select, submit, table } from "../shared/controls.js";
import { fill, h, icon } from "../shared/dom.js";
import { explainNote } from "../shared/explain.js";
import { notice } from "../shared/states.js";
import { applyWithPreview, effects } from "./impact.js";
import "./messages/all.js";
import { fleetFields } from "./shared-fleet.js";
import { t } from "./texts.js";

const NETWORK_ID = "[A-Za-z0-9][A-Za-z0-9._\\-]{0,63}";
const MOST_ROWS_SHOWN = 10;

export const fileInput = (label, accept, required = true) =>
  input(label, { type: "file", name: "file", accept, required });

const networkName = (network) =>
  input(t("upload.network"), {
    name: "network",
    value: network?.id,
    required: true,
    pattern: NETWORK_ID,
    title: t("upload.network.rule"),
  });

export const notes = (title, texts) =>
  texts?.length > 0 &&
  h(
    "details",
    h("summary", `${title} (${texts.length})`),
    h(
      "ul.notes",
      texts.map((text) => h("li", text)),
    ),
  );

/** `send(values, query)` uploads; `describe` shows an answer; `onImported` may follow it. */
function twoSteps({ fields, send, describe, onImported }) {
  const outcome = h("div.stack.slot");

  async function check(values) {
    fill(outcome);
    const found = await send(values, { dry_run: true });
    const affected = found.rides ?? [];
    async function apply() {
      const imported = await send(values, affected.length ? { force: true } : {});
      fill(outcome, notice("good", t("upload.done")), describe(imported));
      onImported?.(values);
    }
    fill(
      outcome,
      notice("info", t("upload.checked")),
      describe(found),
      effects(affected),
      form(apply, submit("primary", icon("upload"), t("upload.apply"))),
    );
  }
  const first = form(check, fields, h("button", { type: "submit" }, t("upload.check")));
  first.addEventListener("input", () => fill(outcome));
  return h("div.stack", first, outcome);
}

export function gtfsUpload({ api, openNetwork }) {
  const number = (name, value) =>
    input(t(`gtfs.${name}`), { type: "number", name, value, min: 1, required: true });
  return twoSteps({
    fields: [
      fileInput(t("gtfs.file"), ".zip"),
      h(
        "div.columns",
        networkName(),
        input(t("gtfs.routes"), { name: "routes", placeholder: t("all") }),
      ),
      fleetFields(),
      number("seats", 8),
      checkbox(t("gtfs.roadTimes"), { name: "road_times", value: "true" }),
    ],
    send: ({ file, network: id, ...options }, query) =>
      api.within(id).post("/imports/gtfs", file, { query: { ...options, ...query } }),
    describe: (found) => [
      h("p", t("upload.size", { ...found, lines: found.lines.length })),
      notes(
        t("column.lines"),
        found.lines.map((line) => line.name || line.id),
      ),
      notes(t("gtfs.assumed"), found.assumed.map(explainNote)),
      notes(t("gtfs.skipped"), found.skipped.map(explainNote)),
    ],
    onImported: (values) => openNetwork(values.network),
  });
}

export function tableUpload({ network, date }) {
  const kinds = ["bookings", "stops", "shifts"].map((kind) => [kind, t(`table.${kind}`)]);
  const columns = [
    [t("column.row"), (booking) => booking.row],
    [
      t("column.ride"),
      (booking) => `${network.stopName(booking.origin)} → ${network.stopName(booking.destination)}`,
    ],
    [
      t("column.time"),
      (booking) => network.clock.dayAndTime(booking.depart_after ?? booking.arrive_by),
    ],
  ];
  return twoSteps({
    fields: [
      field(t("table.kind"), select({ name: "kind" }, kinds)),
      fileInput(t("table.file"), ".csv,.tsv,.txt,.xlsx"),
    ],
    send: ({ file, kind }, query) =>
      network.api.post(`/imports/${kind}`, file, {
        query: { ...query, date: kind === "bookings" ? date : null },
      }),
    describe: (found) => [
      h("p", t("table.rows", { count: found.rows })),
      found.bookings?.length > 0 &&
        table(t("view.bookings"), columns, found.bookings.slice(0, MOST_ROWS_SHOWN)),
      notes(t("notes"), found.notes.map(explainNote)),
    ],
  });
}

export function timetableUpload({ network, openNetwork }) {
  const { api, timetable } = network;
  const upload = async ({ file }) => {
    await api.put("/timetable", file);
    openNetwork(network.id);
  };
  return [
    timetable && [
      notice("good", t("timetable.size", timetable)),
      notes(
        t("timetable.hubs"),
        timetable.hubs.map((hub) => network.stopName(hub.stop)),
      ),
      notes(t("notes"), timetable.notes.map(explainNote)),
    ],
    form(
      upload,
      fileInput(t("gtfs.file"), ".zip"),
      submit("primary", icon("upload"), t("upload.apply")),
    ),
  ];
}

export function networkUpload({ api, network, openNetwork }) {
  const upload = ({ file, network: id, ...options }) =>
    applyWithPreview(
      (query) => api.within(id).put("", file, { query: { ...options, ...query } }),
      () => openNetwork(id),
    );
  const number = (name) =>
    input(t(`benchmark.${name}`), { type: "number", name, step: "any", min: 0 });
  const zone = input(t("benchmark.timezone"), { name: "timezone", placeholder: "Europe/Berlin" });
  return form(
    upload,
    fileInput(t("network.file"), ".json"),
    networkName(network),
    h(
      "details",
      h("summary", t("benchmark")),
      h("div.columns", number("speed_kmh"), number("km_per_unit"), zone),
    ),
    submit("primary", icon("upload"), t("upload.apply")),
  );
}
