// Spellings and their capitals.

/** A long text has the same few thousand words over and over. */
function cached(compute) {
  const known = new Map();
  return (word) => known.get(word) ?? known.set(word, compute(word)).get(word);
}

/** Letters that stand for others. The language may add its own, as Turkish does for `I`. */
const FOLDED_LETTERS = { "’": "'", İ: "i" };

/** As `Language.fold` in blockseg: what makes occurrences one word type. */
const fold = cached((text) => {
  const letters = Array.from(text.normalize("NFC"), (letter) => FOLDED_LETTERS[letter] ?? letter);
  return tidy(letters.join("").toLowerCase().normalize("NFC"));
});

/** A typed or pasted form, without what no document could hold. */
function tidy(text) {
  return text.replace(/[\s\p{Cc}\p{Cs}\ufffe\uffff]+/gu, " ").trim();
}

const [LOWER, TITLE, UPPER] = [0, 1, 2];

const shapeOf = cached((word) => {
  const letters = word.match(/[\p{Lu}\p{Ll}]/gu) ?? [];
  const isCapital = (letter) => /\p{Lu}/u.test(letter);
  if (letters.length > 1 && letters.every(isCapital)) return UPPER;
  return letters.length && isCapital(letters[0]) ? TITLE : LOWER;
});

/** Whether its first word has a capital, as `New York` and `iPhone` do. */
const hasOwnCapitals = (form) => /^\S*\p{Lu}/u.test(form);

/** `form` with at least the capitals of `word`: `love` is `Love` for `Loue`, and `John` stays for `iohn`. */
function withCapitalsOf(word, form, lang) {
  const shape = shapeOf(word);
  if (shape === UPPER) return form.toLocaleUpperCase(lang);
  if (shape === LOWER || hasOwnCapitals(form)) return form;
  return form.replace(/\p{L}/u, (letter) => letter.toLocaleUpperCase(lang));
}
