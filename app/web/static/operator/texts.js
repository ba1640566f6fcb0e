import { translator } from "../shared/i18n.js";
import { deskTexts } from "./texts/desk.js";
import { dispatchTexts } from "./texts/dispatch.js";
import { fileTexts } from "./texts/files.js";
import { passengerTexts } from "./texts/passengers.js";
import { planningTexts } from "./texts/planning.js";

export const t = translator({ ...deskTexts, ...dispatchTexts, ...fileTexts, ...passengerTexts, ...planningTexts });
