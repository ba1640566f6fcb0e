"""Finds what no longer fits on a page when its text is twice as large."""

_SPILLS = """() => {
  const root = document.documentElement;
  root.style.cssText = "font-size: 200%";
  document.body.style.fontFamily = "DejaVu Sans";
  const shown = [...document.querySelectorAll("header *, main *")]
    .filter((element) => !element.closest(".map, .unseen, svg"));
  const isOutside = (element) => element.getBoundingClientRect().right > root.clientWidth + 1;
  const isWrappedTime = (element) => element.matches("time") && element.getClientRects().length > 1;
  const found = shown.filter((element) => isOutside(element) || isWrappedTime(element));
  root.style.cssText = "";
  return found.map((element) => element.outerHTML.slice(0, 120));
}"""


def spills_in_large_text(page):
    return page.evaluate(_SPILLS)
