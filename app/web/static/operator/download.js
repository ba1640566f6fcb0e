import { form, submit } from "../shared/controls.js";
import { h, icon } from "../shared/dom.js";

/** A button, not a link: a link cannot send the token. */
export function downloadButton(label, name, respond) {
  async function download() {
    const href = URL.createObjectURL(await (await respond()).blob());
    h("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
  return form(download, h("div", submit("small", icon("download"), label)));
}
