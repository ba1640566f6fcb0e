// Depart or arrive, with a date and a time in the network's zone.

import { ApiError } from "../shared/api.js";
import { HOUR, MINUTE, now } from "../shared/clock.js";
import { input, segmented } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { t } from "./texts.js";

const LEAD = 20 * MINUTE;
const STEP = 5 * MINUTE;

const soonest = (network) => now() + network.notice_minutes * MINUTE;

export function timeFields(network, moment = Math.ceil((soonest(network) + LEAD) / STEP) * STEP) {
  const { clock } = network;
  const days = { min: clock.today(), max: clock.isoDate(now() + network.horizon_days * 24 * HOUR) };
  const kinds = ["depart_after", "arrive_by"].map((kind) => [kind, t(kind)]);
  return [
    segmented(t("timeKind"), "kind", kinds),
    h(
      "div.columns",
      input(t("date"), {
        type: "date",
        name: "date",
        required: true,
        value: clock.isoDate(moment),
        ...days,
      }),
      input(t("time"), { type: "time", name: "time", required: true, value: clock.time(moment) }),
    ),
  ];
}

/** The API reads a time without an offset as the network's local time. */
export function wantedTime(network, { kind, date, time, override_rules }) {
  const { clock } = network;
  const isBefore = (moment) => `${date}T${time}` < `${clock.isoDate(moment)}T${clock.time(moment)}`;
  if (isBefore(now())) throw new ApiError(422, t("invalid.past"));
  return { [kind]: `${date}T${time}:00`, ...(override_rules && { override_rules: true }) };
}
