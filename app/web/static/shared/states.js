// The loading, empty and error state of a view.

import { fill, h, icon } from "./dom.js";
import { t } from "./texts.js";

const latestLoad = new WeakMap();

export const loading = (text = t("loading")) =>
  h("div.state", { role: "status" }, h("span.spinner"), h("p", text));

export const empty = (text, symbol = "inbox") => h("div.state", icon(symbol), h("p", text));

export function notice(tone, ...content) {
  const symbol = { good: "circle-check", info: "info" }[tone] ?? "triangle-alert";
  const role = tone === "bad" ? "alert" : "status";
  return h(`div.notice.${tone}`, { role }, icon(symbol), h("div", content));
}

export const failure = (error, retry) =>
  notice(
    "bad",
    h("p", error.message),
    retry && h("button.small", { type: "button", onclick: retry }, t("retry")),
  );

/**
 * Shows what `produce` resolves to, with the states before it. Of two loads into one element the
 * later wins. A quiet load is a refresh: what is shown stays until there is something newer.
 */
export async function load(element, produce, { quiet = false, text } = {}) {
  const turn = Symbol();
  latestLoad.set(element, turn);
  if (!quiet) fill(element, loading(text));
  let content;
  try {
    content = await produce();
  } catch (error) {
    if (error.status === undefined) reportError(error);
    const canRetry = ![409, 413, 422].includes(error.status);
    content = failure(error, canRetry && (() => load(element, produce, { text })));
  }
  if (latestLoad.get(element) === turn) fill(element, content);
}

/** Empties the element, and drops the load that is on its way to it. */
export function clear(element) {
  latestLoad.delete(element);
  fill(element);
}
