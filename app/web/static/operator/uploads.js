// Uploads. Each file is checked first, and nothing changes until the dispatcher has seen the result.

import { checkbox, field, form, input, select, submit } from "../shared/controls.js";
import { dateText } from "../shared/dates.js";
import { confirmThen } from "../shared/dialog.js";
import { fill, h, icon } from "../shared/dom.js";
import { explainNote } from "../shared/explain.js";
import { language } from "../shared/i18n.js";
import { notice } from "../shared/states.js";
import { routeChoice } from "./changes/feed-routes.js";
import { asPreviewed, changeList, consent, reviewThenApply } from "./changes/review.js";
import { bookingRows, shiftWarnings } from "./changes/upload-results.js";
import { uploadTarget } from "./changes/upload-target.js";
import { downloadButton } from "./download.js";
import "./messages/all.js";
import { fleetFields } from "./shared-fleet.js";
import { t } from "./texts.js";
import { t as words } from "./texts/changes.js";
import { t as tripWords } from "./texts/trips.js";

export const fileInput = (label, accept, required = true) =>
  input(label, { type: "file", name: "file", accept, required });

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

/** `send(values, options)` uploads; `describe` shows an answer; `onImported` may follow it. */
function twoSteps({ fields, send, describe, onImported }) {
  const outcome = h("div.stack.slot");

  async function check(values) {
    fill(outcome);
    const found = await send(values, { query: { dry_run: true } });
    const editsNetwork = !found.bookings;
    if (found.rows === 0) return fill(outcome, notice("warn", t("table.empty")));
    async function apply() {
      const imported = await send(values, editsNetwork ? asPreviewed(found) : {});
      fill(outcome, notice("good", t("upload.done")), describe(imported));
      onImported?.(values);
    }
    fill(
      outcome,
      notice("info", t("upload.checked")),
      describe(found),
      editsNetwork && changeList(found),
      form(apply, consent(found), submit("primary", icon("upload"), t("upload.apply"))),
    );
  }
  const first = form(check, fields, h("button", { type: "submit" }, t("upload.check")));
  first.addEventListener("input", () => fill(outcome));
  return h("div.stack", first, outcome);
}

export function gtfsUpload({ api, network, openNetwork }) {
  const [file, target] = [fileInput(t("gtfs.file"), ".zip"), uploadTarget(api, network)];
  const readRoutes = (feed) => api.within(network?.id ?? "new").post("/imports/gtfs/routes", feed);
  const number = (name, value) =>
    input(t(`gtfs.${name}`), { type: "number", name, value, min: 1, required: true });
  return twoSteps({
    fields: [
      file,
      routeChoice(file, readRoutes, (id) => Boolean(network?.lines.has(id))),
      target.field,
      network && checkbox(words("update.feed"), { name: "update", value: "true", checked: true }),
      checkbox(tripWords("gtfs.timetabled"), { name: "timetabled", value: "true" }),
      fleetFields(),
      number("seats", 8),
      checkbox(t("gtfs.roadTimes"), { name: "road_times", value: "true" }),
    ],
    send: ({ file, ...options }, { query, headers }) =>
      target.send((networkApi) =>
        networkApi.post("/imports/gtfs", file, { query: { ...options, ...query }, headers }),
      ),
    describe: (found) => [
      h("p", t("upload.size", { ...found, lines: found.lines.length })),
      notes(
        t("column.lines"),
        found.lines.map((line) => line.name || line.id),
      ),
      notes(t("gtfs.assumed"), found.assumed.map(explainNote)),
      notes(t("gtfs.skipped"), found.skipped.map(explainNote)),
    ],
    onImported: () => openNetwork(target.id),
  });
}

export function tableUpload({ network, date, openNetwork }) {
  const kinds = ["bookings", "stops", "shifts", "trips"].map((kind) => [kind, t(`table.${kind}`)]);
  const update = checkbox(words("update.bookings"), { name: "update", value: "true", checked: true });
  const template = h("div");
  const kind = select({ name: "kind", onchange: showKind }, kinds);
  function showKind() {
    const url = `/imports/${kind.value}/template.csv`;
    const read = () => network.api.send("GET", url, { query: { language } });
    fill(template, downloadButton(words("template"), `${t(`table.${kind.value}`)}.csv`, read));
    update.hidden = kind.value !== "bookings";
  }
  showKind();
  return twoSteps({
    fields: [
      field(t("table.kind"), kind),
      template,
      fileInput(t("table.file"), ".csv,.tsv,.txt,.xlsx"),
      update,
    ],
    send: ({ file, kind, update }, { query, headers }) =>
      network.api.post(`/imports/${kind}`, file, {
        query: { ...query, ...(kind === "bookings" && { date, update }) },
        headers,
      }),
    describe: (found) => [
      h("p", t("table.rows", { count: found.rows })),
      found.bookings
        ? bookingRows(network, found.bookings)
        : shiftWarnings(found.warnings, network.vehicleName),
      notes(t("notes"), found.notes.map(explainNote)),
    ],
    onImported: ({ kind }) => kind !== "bookings" && openNetwork(network.id),
  });
}

const timetableSize = ({ trips, first_day, last_day }) =>
  t("timetable.size", { count: trips, first: dateText(first_day), last: dateText(last_day) });

export function timetableUpload({ network, openNetwork }) {
  const { api, timetable } = network;
  const upload = ({ file }) => {
    const replace = () => api.put("/timetable", file).then(() => openNetwork(network.id));
    if (!timetable) return replace();
    const text = t("timetable.replace.question", { size: timetableSize(timetable) });
    confirmThen(replace, { title: t("timetable.replace"), text });
  };
  return [
    timetable && [
      notice("good", timetableSize(timetable)),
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
  const target = uploadTarget(api, network);
  const upload = ({ file, ...options }) =>
    reviewThenApply(
      ({ query, headers }) =>
        target.send((networkApi) =>
          networkApi.put("", file, { query: { ...options, ...query }, headers }),
        ),
      () => openNetwork(target.id),
    );
  const number = (name) =>
    input(t(`benchmark.${name}`), { type: "number", name, step: "any", min: 0 });
  const zone = input(t("benchmark.timezone"), { name: "timezone", placeholder: "Europe/Berlin" });
  return form(
    upload,
    fileInput(t("network.file"), ".json"),
    target.field,
    h(
      "details",
      h("summary", t("benchmark")),
      h("div.columns", number("speed_kmh"), number("km_per_unit"), zone),
    ),
    submit("primary", icon("upload"), t("upload.apply")),
  );
}
