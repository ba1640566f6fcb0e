import { badge } from "../shared/controls.js";
import { t as reportText } from "../shared/report-texts.js";
import { t as shared } from "../shared/texts.js";
import { t } from "./texts.js";

const TONES = {
  driving: "good",
  at_stop: "good",
  idle: "info",
  off_duty: "plain",
  broken_down: "bad",
};

const minutesLate = (vehicle) => Math.round(vehicle.delay_seconds / 60);

export const isInTrouble = (vehicle) =>
  vehicle.state === "broken_down" || vehicle.silent || minutesLate(vehicle) > 0;

export function vehicleState(vehicle, { troubleOnly = false } = {}) {
  const state = badge(TONES[vehicle.state] ?? "plain", t(`state.${vehicle.state}`));
  if (vehicle.state === "broken_down") return state;
  const count = minutesLate(vehicle);
  const late = count > 0 && badge("warn", `+${shared("minutes", { count })}`);
  const silent = vehicle.silent && badge("bad", reportText("silent"));
  return troubleOnly ? [silent || late] : [state, silent, late];
}
