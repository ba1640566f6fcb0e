// @ts-check
// What an input says about text that it cannot take.

import { translator } from "./i18n.js";

export const t = translator({
  missing: ["Please fill this in.", "Bitte füllen Sie dieses Feld aus."],
  number: [
    "Enter a number from {min} to {max}.",
    "Geben Sie eine Zahl von {min} bis {max} ein.",
  ],
  whole: [
    "Enter a whole number from {min} to {max}.",
    "Geben Sie eine ganze Zahl von {min} bis {max} ein.",
  ],
});
