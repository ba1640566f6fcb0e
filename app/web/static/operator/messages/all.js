// @ts-check
// Teaches the dispatcher's page the errors and notes that only it can meet.

import { addMessages } from "../../shared/explain.js";
import { dispatchMessages } from "./dispatch.js";
import { feedMessages } from "./feeds.js";
import { noteMessages } from "./notes.js";
import { tableMessages } from "./tables.js";
import { tripTableMessages } from "./trip-tables.js";

[dispatchMessages, feedMessages, noteMessages, tableMessages, tripTableMessages].forEach(addMessages);
