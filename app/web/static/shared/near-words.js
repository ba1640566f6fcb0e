// @ts-check
// How far a typed word is from a word of a name.

const MIN_LETTERS = 4; // shorter words are one slip away from too many others
const LONG_WORD_LETTERS = 8;

/**
 * The fewest letters to add, drop, replace or swap so that `typed` begins `word`.
 * @param {string} typed
 * @param {string} word
 */
function slips(typed, word) {
  const rows = [Array.from({ length: word.length + 1 }, (_, column) => column)];
  for (let row = 1; row <= typed.length; row++) {
    const [above, own] = [rows[row - 1], [row]];
    for (let column = 1; column <= word.length; column++) {
      const replaced = above[column - 1] + Number(typed[row - 1] !== word[column - 1]);
      const isSwap = row > 1 && column > 1 && typed[row - 1] === word[column - 2] &&
        typed[row - 2] === word[column - 1];
      const swapped = isSwap ? rows[row - 2][column - 2] + 1 : Infinity;
      own.push(Math.min(replaced, swapped, above[column] + 1, own[column - 1] + 1));
    }
    rows.push(own);
  }
  return Math.min(...rows[typed.length]);
}

/**
 * 0 if `typed` begins `word`, more for a slip or a longer form, and Infinity for another word.
 * @param {string} typed
 * @param {string} word
 */
export function wordDistance(typed, word) {
  if (word.startsWith(typed)) return 0;
  if (typed.length < MIN_LETTERS || /\d/.test(typed)) return Infinity;
  const count = slips(typed, word);
  if (count <= (typed.length < LONG_WORD_LETTERS ? 1 : 2)) return count;
  return word.length >= MIN_LETTERS && typed.startsWith(word) ? 3 : Infinity; // "Marktplatz"
}
