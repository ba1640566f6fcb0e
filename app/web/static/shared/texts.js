import { translator } from "./i18n.js";

export const t = translator({
  loading: ["Loading …", "Wird geladen …"],
  retry: ["Try again", "Erneut versuchen"],
  close: ["Close", "Schließen"],
  back: ["Back", "Zurück"],
  copy: ["Copy", "Kopieren"],
  copied: ["Copied", "Kopiert"],
  fewer: ["{what}: fewer", "{what}: weniger"],
  more: ["{what}: more", "{what}: mehr"],
  minutes: ["{count} min", "{count} Min."],
  late: ["{count} min late", "{count} Min. später"],
  people: ["1 person|{count} people", "1 Person|{count} Personen"],
  wheelchairs: ["1 wheelchair|{count} wheelchairs", "1 Rollstuhl|{count} Rollstühle"],
  bus: ["Bus {id}", "Bus {id}"],
  reconnecting: [
    "No connection. What you see may be out of date.",
    "Keine Verbindung. Die Anzeige ist vielleicht nicht aktuell.",
  ],
  "error.offline": ["The service cannot be reached.", "Der Dienst ist nicht erreichbar."],
  "error.server": [
    "The service did not answer properly.",
    "Der Dienst hat nicht richtig geantwortet.",
  ],
  "role.driver": ["Driver", "Fahrdienst"],
  "role.operator": ["Dispatch", "Leitstelle"],
  "role.partner": ["Partner app", "Partner-App"],
  "role.contractor": ["Contractor", "Auftragnehmer"],
  signIn: ["Sign in", "Anmelden"],
  signOut: ["Sign out", "Abmelden"],
  "signIn.token": ["Token or sign-in link", "Zugangscode oder Anmeldelink"],
  "signIn.help.driver": [
    "Scan the QR code from your dispatcher with the phone's camera, or paste the link here.",
    "Scannen Sie den QR-Code der Leitstelle mit der Kamera, oder fügen Sie den Link hier ein.",
  ],
  "signIn.help.operator": [
    "Enter an operator token. The service prints one at its first start.",
    "Geben Sie einen Zugangscode der Leitstelle ein. Der Dienst zeigt ihn beim ersten Start an.",
  ],
  "signIn.help.contractor": [
    "Open the link that the network's dispatcher gave your company, or paste it here.",
    "Öffnen Sie den Link, den die Leitstelle Ihrem Unternehmen gegeben hat, oder fügen Sie ihn hier ein.",
  ],
  "signIn.refused.contractor": [
    "This is not a valid contractor's token. Ask the dispatcher for a new link.",
    "Das ist kein gültiger Zugang für Auftragnehmer. Bitten Sie die Leitstelle um einen neuen Link.",
  ],
  "signIn.refused.driver": [
    "This is not a valid driver's token. Ask your dispatcher for a new link.",
    "Das ist kein gültiger Zugang für den Fahrdienst. Bitten Sie die Leitstelle um einen neuen Link.",
  ],
  "signIn.refused.operator": [
    "This is not a valid operator token.",
    "Das ist kein gültiger Zugangscode der Leitstelle.",
  ],
  "stop.placeholder": ["Name of a stop", "Name der Haltestelle"],
  "stop.choose": ["Choose a stop from the list.", "Wählen Sie eine Haltestelle aus der Liste."],
  "stop.none": ["No stop has that name.", "Keine Haltestelle heißt so."],
  map: ["Map of the lines", "Karte der Linien"],
  "map.none": ["The stops have no coordinates.", "Die Haltestellen haben keine Koordinaten."],
  "map.zoomIn": ["Zoom in", "Vergrößern"],
  "map.zoomOut": ["Zoom out", "Verkleinern"],
});

export const partyText = ({ passengers, wheelchairs }) =>
  [t("people", { count: passengers }), wheelchairs && t("wheelchairs", { count: wheelchairs })]
    .filter(Boolean)
    .join(", ");

/**
 * A vehicle by its name, or else as a bus with its number.
 * @param {{ id: string, name?: string }} vehicle
 */
export const vehicleLabel = ({ id, name }) => (name && name !== id ? name : t("bus", { id }));
