// @ts-check
// The words for a bus that changes line.

import { translator } from "../shared/i18n.js";

export const t = translator({
  line: ["Line {id}", "Linie {id}"],
  stay: ["Stay on board", "Bleiben sitzen"],
});
