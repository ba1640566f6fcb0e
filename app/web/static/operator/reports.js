// @ts-check
// The dispatcher and the drivers' reports: settling them, making them, and who has been heard.

import { path } from "../shared/api.js";
import { HOUR, now } from "../shared/clock.js";
import { badge, button, field, form, input, select, submit } from "../shared/controls.js";
import { openDialog } from "../shared/dialog.js";
import { h } from "../shared/dom.js";
import { t } from "../shared/report-texts.js";
import { confirmReport, reportText, takeBackReport } from "../shared/reports.js";
import { empty, load } from "../shared/states.js";

/** @typedef {import("../shared/reports.js").Report} Report */

const DELAY_MINUTES = [5, 10, 20, 30, 60];
const OFFERED_VISITS = 3;

/** @param {Report} report */
function statusBadge({ status, open, failed }) {
  if (failed) return badge("bad", t("status.failed"));
  if (status === "held") {
    return open ? badge("warn", t("status.held")) : badge("plain", t("status.overtaken"));
  }
  return status !== "standing" && badge("plain", t(`status.${status}`));
}

/** One report, with what can be done about it. @param {any} network @param {Report} report @param {() => void} onDone */
export function reportEntry(network, report, onDone, { withBus = true } = {}) {
  const action = (/** @type {typeof confirmReport} */ call, /** @type {string} */ label) =>
    form(() => call(network.api, report).then(onDone), submit("small", t(label)));
  const bus = withBus && network.vehicleName(report.vehicle);
  const words = [network.clock.time(report.at), bus, reportText(report)];
  const status = statusBadge(report);
  return h(
    report.open ? "li.stack.tight" : "li.row.apart",
    report.open && h("p.row", status),
    h("p", words.filter(Boolean).join(" · ")),
    report.open && h("p.fine", t(report.failed ? "failed" : `reason.${report.reason}`)),
    report.open
      ? h(
        "div.row",
        !report.failed && action(confirmReport, "confirm"),
        action(takeBackReport, "dismiss"),
      )
      : status || action(takeBackReport, "takeBack"),
  );
}

/** What a driver may phone in, as [event, words]. @param {any} schedule @returns {[object, string][]} */
function possibleReports(schedule) {
  /** @type {any[]} */
  const visits = schedule.visits;
  const first = schedule.reporting ? 0 : 1; // the clock may have run ahead of the bus
  const next = visits.findIndex((visit) => visit.id === schedule.next_visit);
  const start = Math.max(0, (next < 0 ? visits.length : next) - first);
  const atStops = visits.slice(start, start + OFFERED_VISITS).flatMap((visit) => {
    const at = (/** @type {string} */ type) => reportText({ type, stop_name: visit.stop_name });
    const absent = (/** @type {string} */ booking) => {
      const { contact, number } = schedule.bookings[booking] ?? {};
      return [{ type: "no_show", booking }, `${at("no_show")}, ${contact?.name || `#${number}`}`];
    };
    return [
      ...(visit.arrived_at ? [] : [[{ type: "arrived", visit: visit.id }, at("arrived")]]),
      [{ type: "departed", visit: visit.id, boarded: visit.board }, at("departed")],
      ...visit.board.map(absent),
    ];
  });
  const delays = DELAY_MINUTES.map((minutes) => ({ type: "delay", seconds: 60 * minutes }));
  return [...atStops, ...delays.map((delay) => [delay, reportText(delay)])];
}

/** @param {any} desk @param {string} vehicle @param {string} title @param {() => void} onChanged */
export function openReports({ network }, vehicle, title, onChanged) {
  const [area, url] = [h("div.stack"), path`/vehicles/${vehicle}`];

  function onDone() {
    load(area, read, { quiet: true });
    onChanged();
  }

  async function read() {
    const schedule = await network.api.get(`${url}/schedule`);
    const { events } = await network.api.get(`${url}/events`, { date: schedule.date });
    const choices = possibleReports(schedule);

    /** @param {{choice: string, time: string}} values */
    async function send({ choice, time }) {
      const anHourAgo = now() - HOUR; // just after midnight, a late time means yesterday
      const day = network.clock.isoDate(time > network.clock.time(now()) ? anHourAgo : now());
      const at = time ? `${day}T${time}` : undefined;
      await network.api.post(`${url}/events`, { ...choices[Number(choice)][0], at });
      onDone();
    }

    const options = choices.map(([, words], index) => [index, words]);
    const entry = (/** @type {Report} */ report) =>
      reportEntry(network, report, onDone, { withBus: false });
    return [
      form(
        send,
        h("h3", t("forDriver")),
        field(t("what"), select({ name: "choice" }, options)),
        h(
          "div.columns",
          input(t("when"), { name: "time", type: "time" }),
          submit("primary", t("send")),
        ),
      ),
      h("h3", t("reports")),
      events.length ? h("ul.entries", events.toReversed().map(entry)) : empty(t("noReports")),
    ];
  }
  openDialog(`${title}: ${t("reports")}`, () => area).classList.add("growing");
  load(area, read);
}

/** Says where the riders of a broken-down bus are. @param {any} network @param {any} ride @param {() => void} onDone */
export function nameStopButton(network, ride, onDone) {
  const stops = ride.near.map((/** @type {string} */ stop) => [stop, network.stopName(stop)]);
  const ask = (/** @type {() => void} */ close) =>
    form(
      async (/** @type {{stop: string}} */ { stop }) => {
        const event = { type: "breakdown", stop, date: ride.date };
        await network.api.post(path`/vehicles/${ride.vehicle}/events`, event);
        close();
        onDone();
      },
      h("p", t("setDownHint")),
      field(t("whereAreRiders"), select({ name: "stop" }, stops)),
      h("div.actions", submit("primary", t("send"))),
    );
  const title = network.vehicleName(ride.vehicle);
  return h("div", button("small", () => openDialog(title, ask), t("nameStop")));
}

/** When a vehicle was last heard, and whether its driver has the schedule. @param {any} clock @param {any} vehicle */
export function lastHeard(clock, { last_heard_at: at, schedule_seen: seen }) {
  if (!at) return "–";
  const isToday = clock.isoDate(at) === clock.isoDate(now());
  return h(
    "span.row",
    h("time", isToday ? clock.time(at) : clock.dayAndTime(at)),
    seen !== null && badge(seen ? "plain" : "warn", t(seen ? "scheduleSeen" : "scheduleUnseen")),
  );
}

/** Whether a ride's pickup and arrival were seen, or only assumed. @param {any} booking */
export function evidence(booking) {
  const known = ["pickup", "arrival"].filter((step) => booking[`${step}_basis`]);
  const shown = (/** @type {string} */ step) => {
    const basis = booking[`${step}_basis`];
    return badge(basis === "reported" ? "good" : "plain", t(`${step}.${basis}`));
  };
  return known.length > 0 && h("p.row", known.map(shown));
}
