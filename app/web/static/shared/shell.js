// The bar at the top of every page.

import { h } from "./dom.js";
import { otherLanguage, switchLanguage } from "./i18n.js";

const LANGUAGE_NAMES = { en: "English", de: "Deutsch" };

export function topBar(title, home, ...controls) {
  document.title = title ? `${title} · Rufbus` : "Rufbus";
  const logo = h("img", { src: "/assets/logo.svg", alt: "", width: 30, height: 30 });
  const language = { lang: otherLanguage, onclick: switchLanguage };
  return h(
    "header.top-bar",
    h("a.brand", { href: home }, logo, h("strong", "Rufbus"), h("span", title)),
    controls,
    h("button.quiet", language, LANGUAGE_NAMES[otherLanguage]),
  );
}

/** What follows the # in the address. Tokens travel there, because browsers never send it. */
export const fragment = () => new URLSearchParams(location.hash.slice(1));
