// @ts-check
import { translator } from "../shared/i18n.js";

const t = translator({ first: ["First access", "Erstzugang"] });

/** The token that the first start prints is labelled with its command. @param {string} [label] */
export const tokenLabel = (label) => (label === "serve" ? t("first") : label);
