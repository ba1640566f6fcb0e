// Finds stops by what people type: "muhl", "MUEHL" and "Mühl" all find Mühlbach.

import { wordDistance } from "./near-words.js";

const UMLAUTS = { ä: "ae", ö: "oe", ü: "ue" };
// What people write, and the word that it stands for.
const SAME_WORDS = new Map(
  Object.entries({
    sankt: ["st", "saint"],
    bahnhof: ["bf", "bhf"],
    hauptbahnhof: ["hbf"],
    busbahnhof: ["zob"],
    klinik: ["klinikum", "kliniken", "krankenhaus", "kh", "hospital", "spital"],
    platz: ["pl"],
    abzweig: ["abzw", "abzweigung"],
  }).flatMap(([word, others]) => others.map((other) => [other, word])),
);

const plain = (text) =>
  text
    .toLowerCase()
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replaceAll("ß", "ss")
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim();

const spelledOut = (text) =>
  plain(
    text
      .normalize()
      .toLowerCase()
      .replace(/[äöü]/g, (umlaut) => UMLAUTS[umlaut]),
  );

const inFull = (text) =>
  text
    .split(" ")
    .map((word) => SAME_WORDS.get(word) ?? word.replace(/str$/, "strasse"))
    .join(" ");

const spellings = (text) => [...new Set([plain(text), spelledOut(text)])];
const withFullWords = (texts) => [...new Set([...texts, ...texts.map(inFull)])];

/** 0 is the best match; Infinity is none. */
function rank(name, query) {
  const words = query.split(" ");
  if (name === query) return 0;
  if (name.startsWith(query)) return 1;
  if (words.every((word) => ` ${name}`.includes(` ${word}`))) return 2;
  return words.every((word) => name.includes(word)) ? 3 : Infinity;
}

/** Like rank, for a query with slips in it. */
function guessRank(name, query) {
  const words = [...name.split(" "), name.replaceAll(" ", "")];
  const nearest = (typed) => Math.min(...words.map((word) => wordDistance(typed, word)));
  const byWord = query.split(" ").reduce((sum, typed) => sum + nearest(typed), 0);
  return Math.min(byWord, wordDistance(query.replaceAll(" ", ""), words.at(-1)));
}

/** Only where no name matches does the search guess, and `guess: false` stops that too. */
export function createStopSearch(stops) {
  const byName = new Intl.Collator(undefined, { numeric: true });
  const entries = [...stops]
    .sort((a, b) => byName.compare(a.name, b.name))
    .map((stop) => {
      const names = [stop.name, ...(stop.other_names ?? [])].flatMap(spellings);
      return { stop, names: withFullWords(names) };
    });

  function ranked(queries, rankOf) {
    const best = (names) => Math.min(...names.flatMap((n) => queries.map((q) => rankOf(n, q))));
    return entries
      .map(({ stop, names }) => ({ stop, rank: best(names) }))
      .filter((match) => match.rank < Infinity)
      .sort((a, b) => a.rank - b.rank)
      .map((match) => match.stop);
  }

  return (text, { guess = true } = {}) => {
    const typed = spellings(text);
    const queries = withFullWords(typed);
    const found = [...new Set([...ranked(typed, rank), ...ranked(queries, rank)])];
    return found.length || !guess ? found : ranked(queries, guessRank);
  };
}
