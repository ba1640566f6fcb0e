// The page's language. Each text stands once, as [English, German].

import { recall, remember } from "./storage.js";

const LANGUAGES = ["en", "de"];
const wanted = [recall("language"), ...navigator.languages.map((tag) => tag.slice(0, 2))];

export const language = wanted.find((code) => LANGUAGES.includes(code)) ?? "en";
export const otherLanguage = LANGUAGES.find((code) => code !== language);
export const locale = { en: "en-GB", de: "de-DE" }[language];

document.documentElement.lang = language;

export function switchLanguage() {
  remember("language", otherLanguage);
  location.reload();
}

/**
 * Makes t(key, values). "{name}" is filled from `values`, and "one|many" is chosen by
 * `values.count`. A key that the API has gained since is shown as plain words.
 */
export function translator(texts) {
  return (key, values = {}) => {
    const text = texts[key]?.[LANGUAGES.indexOf(language)];
    if (text === undefined) return key.split(".").at(-1).replaceAll("_", " ");
    const [one, many = one] = text.split("|");
    return (values.count === 1 ? one : many).replace(/\{(\w+)\}/g, (_, name) => values[name]);
  };
}

export const formatNumber = (value, digits = 0) =>
  value?.toLocaleString(locale, { maximumFractionDigits: digits }) ?? "–";

export const formatShare = (value) => value?.toLocaleString(locale, { style: "percent" }) ?? "–";
