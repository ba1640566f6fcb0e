// What an edit would do to accepted rides.

import { notice } from "../shared/states.js";
import { t } from "./texts.js";

const OUTCOMES = { moved: "info", late: "warn", needs_dispatcher: "bad" };

export function effects(rides) {
  return Object.entries(OUTCOMES).map(([outcome, tone]) => {
    const count = rides.filter((ride) => ride.outcome === outcome).length;
    return count > 0 && notice(tone, t(`impact.${outcome}`, { count }));
  });
}
