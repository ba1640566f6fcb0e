// Finds stops by what people type: "muhl", "MUEHL" and "Mühl" all find Mühlbach.

const UMLAUTS = { ä: "ae", ö: "oe", ü: "ue" };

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

const spellings = (text) => [plain(text), spelledOut(text)];

/** 0 is the best match; Infinity is none. */
function rank(name, query) {
  const words = query.split(" ");
  if (name === query) return 0;
  if (name.startsWith(query)) return 1;
  if (words.every((word) => ` ${name}`.includes(` ${word}`))) return 2;
  return words.every((word) => name.includes(word)) ? 3 : Infinity;
}

export function createStopSearch(stops) {
  const byName = new Intl.Collator(undefined, { numeric: true });
  const entries = [...stops]
    .sort((a, b) => byName.compare(a.name, b.name))
    .map((stop) => ({ stop, names: spellings(stop.name) }));

  return (text) => {
    const queries = spellings(text);
    const best = (names) => Math.min(...names.flatMap((n) => queries.map((q) => rank(n, q))));
    return entries
      .map(({ stop, names }) => ({ stop, rank: best(names) }))
      .filter((match) => match.rank < Infinity)
      .sort((a, b) => a.rank - b.rank)
      .map((match) => match.stop);
  };
}
