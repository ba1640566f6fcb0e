// Reporting that a scheduled trip of a journey is late or cancelled.

import { checkbox, field, form, input, select, submit } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { t } from "./texts.js";

export function trainDelayForm({ api, clock }, journey, onReported) {
  const trips = journey.legs.filter((leg) => leg.kind === "scheduled");
  const choices = trips.map((leg, index) => [
    index,
    `${clock.time(leg.depart)} ${leg.line ?? ""} ${leg.origin.name}`,
  ]);

  async function report({ trip, minutes, cancelled }) {
    const news = cancelled ? { cancelled: true } : { delay_seconds: minutes * 60 };
    await api.post("/timetable/delays", {
      trip: trips[trip].trip,
      date: trips[trip].service_date,
      ...news,
    });
    onReported();
  }
  const fields = h(
    "div.columns",
    field(t("train.trip"), select({ name: "trip" }, choices)),
    input(t("train.minutes"), {
      type: "number",
      name: "minutes",
      min: 0,
      value: 10,
      required: true,
    }),
  );
  const cancelled = checkbox(t("train.cancelled"), { name: "cancelled" });
  return (
    trips.length > 0 &&
    h(
      "details",
      h("summary", t("train.title")),
      form(report, fields, cancelled, submit("primary", t("train.report"))),
    )
  );
}
