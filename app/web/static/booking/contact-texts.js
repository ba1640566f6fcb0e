// @ts-check
import { translator } from "../shared/i18n.js";

export const t = translator({
  "phone.digits": ["A phone number with its area code", "Eine Telefonnummer mit Vorwahl"],
  email: ["Email (optional)", "E-Mail (freiwillig)"],
  note: ["Note for the driver", "Hinweis für das Fahrpersonal"],
  language: ["Language", "Sprache"],
  "told.mail": [
    "We send the confirmation and any delay by email.",
    "Bestätigung und Verspätungen schicken wir per E-Mail.",
  ],
  "told.sms": [
    "We send the confirmation and any delay to your mobile phone.",
    "Bestätigung und Verspätungen schicken wir auf Ihr Handy.",
  ],
  "told.mail.sms": [
    "We send the confirmation and any delay by email or to your mobile phone.",
    "Bestätigung und Verspätungen schicken wir per E-Mail oder auf Ihr Handy.",
  ],
  legal: ["Legal information", "Rechtliches"],
  imprint_url: ["Imprint", "Impressum"],
  privacy_url: ["Privacy notice", "Datenschutz"],
  terms_url: ["Terms", "Beförderungsbedingungen"],
});
