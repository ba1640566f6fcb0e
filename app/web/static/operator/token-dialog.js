// Issues a token, and shows it this once.

import { copyField } from "../shared/controls.js";
import { openDialog } from "../shared/dialog.js";
import { h } from "../shared/dom.js";
import { load, notice } from "../shared/states.js";
import { t as shared } from "../shared/texts.js";
import { t } from "./texts.js";

const LOOPBACK = ["127.0.0.1", "localhost", "[::1]"];

async function signInLink(api, role, token) {
  const link = `${location.origin}/${role}#token=${token}`;
  const { image } = await api.post("/v1/qr-codes", { text: link });
  return [
    h("img.qr-code", { src: image, alt: t("qrCode") }),
    copyField(t("signInLink"), link),
    LOOPBACK.includes(location.hostname) && notice("info", t("linkIsLocal")),
  ];
}

export function issueToken({ api, network }, wanted, onIssued) {
  const area = h("div.stack");
  let issued; // a retry after a failed QR code must not issue a second token
  openDialog(wanted.label || shared(`role.${wanted.role}`), () => area);
  load(area, async () => {
    issued ??= await api.post("/v1/tokens", { ...wanted, network: network.id });
    onIssued?.();
    const { role, token } = issued;
    const shown =
      role === "partner" ? copyField(t("token"), token) : await signInLink(api, role, token);
    return [shown, h("p.fine", t("shownOnce"))];
  });
}
