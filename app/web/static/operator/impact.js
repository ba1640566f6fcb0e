// An edit that may touch accepted rides is previewed, and applied only once its effect is known.

import { confirmThen } from "../shared/dialog.js";
import { h } from "../shared/dom.js";
import { notice } from "../shared/states.js";
import { t } from "./texts.js";

const OUTCOMES = { moved: "info", late: "warn", needs_dispatcher: "bad" };

export function effects(rides) {
  return Object.entries(OUTCOMES).map(([outcome, tone]) => {
    const count = rides.filter((ride) => ride.outcome === outcome).length;
    return count > 0 && notice(tone, t(`impact.${outcome}`, { count }));
  });
}

/** `edit(query)` makes the call. `onDone` gets its answer once it has been applied. */
export async function applyWithPreview(edit, onDone) {
  const { rides = [] } = await edit({ preview: true });
  if (!rides.length) return onDone(await edit({}));
  const question = { title: t("impact.title"), text: t("impact.text"), confirm: t("impact.apply") };
  confirmThen(async () => onDone(await edit({ force: true })), {
    ...question,
    fields: h("div.stack.tight", effects(rides)),
  });
}
