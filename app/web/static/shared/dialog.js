// Modal dialogs.

import { button, form, submit } from "./controls.js";
import { h, icon } from "./dom.js";
import { t } from "./texts.js";

/** `content` is called with a function that closes the dialog. */
export function openDialog(title, content) {
  const dialog = h("dialog", { "aria-label": title, onclose: () => dialog.remove() });
  const close = () => dialog.close();
  const cross = h("button.quiet", { "aria-label": t("close"), onclick: close }, icon("x"));
  dialog.append(h("div.dialog-head", h("h2", title), cross), h("div.stack", content(close)));
  document.body.append(dialog);
  // After the back button it would stand over a view that it does not belong to.
  addEventListener("hashchange", close, { once: true });
  dialog.addEventListener("close", () => removeEventListener("hashchange", close));
  dialog.showModal();
  dialog.querySelector("input:not([readonly]), select")?.focus();
  return dialog;
}

/** Asks before a step that cannot be undone. The dialog stays open if `action` fails. */
export function confirmThen(action, { title, text, confirm = title, fields }) {
  openDialog(title, (close) =>
    form(
      async (values) => {
        await action(values);
        close();
      },
      h("p", text),
      fields,
      h("div.actions", button("", close, t("back")), submit("danger", confirm)),
    ),
  );
}
