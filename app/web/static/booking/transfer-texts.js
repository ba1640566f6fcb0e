// @ts-check
// The words for staying aboard, for a limit on changes, and for when to be at the stop.

import { translator } from "../shared/i18n.js";

export const t = translator({
  stayAboard: ["Stay on board", "Bleiben Sie sitzen"],
  maxTransfers: ["Changes", "Umstiege"],
  "maxTransfers.any": ["As needed", "Wenn nötig"],
  "maxTransfers.none": ["No change", "Ohne Umstieg"],
  "maxTransfers.most": ["At most {count}", "Höchstens {count}"],
  "maxTransfers.hint": [
    "You limited the number of changes. With more of them, a ride may be possible.",
    "Sie haben die Umstiege begrenzt. Mit mehr Umstiegen ist die Fahrt vielleicht möglich.",
  ],
  beAtStop: ["Be at the stop", "An der Haltestelle sein"],
  beThereFirm: [
    "Be at the stop by {time}. This time is now firm.",
    "Seien Sie um {time} an der Haltestelle. Diese Zeit steht jetzt fest.",
  ],
});
