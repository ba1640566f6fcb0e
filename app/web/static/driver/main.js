// The driver's page.

import { confirmThen } from "../shared/dialog.js";
import { fill, h, icon } from "../shared/dom.js";
import { topBar } from "../shared/shell.js";
import { signIn, signOut } from "../shared/sign-in.js";
import { forget } from "../shared/storage.js";
import { t as shared, vehicleLabel } from "../shared/texts.js";
import { cab, savedScheduleName } from "./cab.js";
import { keepPageOffline, keepScreenOn } from "./device.js";
import { POSITION_CONSENT } from "./position.js";
import { t } from "./texts.js";

const session = await signIn("driver");

function leave() {
  forget(savedScheduleName(session)); // it holds names and phone numbers
  forget(POSITION_CONSENT); // the next driver decides anew
  signOut("driver");
}

const onclick = () => confirmThen(leave, { title: shared("signOut"), text: t("signOutUnsent") });
const exit = h("button.quiet", { "aria-label": shared("signOut"), onclick }, icon("log-out"));
const bar = h("div");
const showVehicle = (name) =>
  fill(bar, topBar(vehicleLabel({ id: session.vehicle, name }), "/driver", exit));
showVehicle();
fill(document.body, bar, h("main.cab.stack", cab(session, showVehicle)));
keepScreenOn();
keepPageOffline();
