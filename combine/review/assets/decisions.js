// Writes and reads the decisions file, which combine/review/decisions.py describes.

const VERDICTS = ["accepted", "rejected", "corrected", "kept", "unreviewed"];
/** A text is another version of a saved one if it has this share of its runs of three words. */
const LEAST_LIKENESS = 0.5;

/** JSON with an edit or a passage on each line. What was decided comes first. */
function decisionsText(review) {
  const fields = (object) => Object.entries(object).map(([key, value]) => `"${key}": ${JSON.stringify(value)}`);
  const list = (lines, indent) =>
    lines.length ? `[\n${lines.map((line) => indent + line).join(",\n")}\n${indent.slice(1)}]` : "[]";
  const files = review.files.map(({ name, sha256, passages }) => {
    const standing = passages.flatMap((passage) => passage.standing());
    const edits = [
      ...standing.filter((one) => one.form !== null),
      ...standing.filter((one) => one.edit && one.form === null),
    ];
    const parts = [
      ...fields({ name, sha256 }),
      `"edits": ${list(
        edits.map((one) => `{${fields(entryOf(one)).join(", ")}}`),
        "    ",
      )}`,
      `"passages": ${list(
        passages.map(({ text }) => JSON.stringify(text)),
        "    ",
      )}`,
    ];
    return `{\n   ${parts.join(",\n   ")}\n  }`;
  });
  return `{\n ${[...fields(review.head), `"files": ${list(files, "  ")}`].join(",\n ")}\n}\n`;
}

function entryOf(occurrence) {
  const { passage, old, edit, verdict } = occurrence;
  return {
    line: passage.line,
    old,
    new: verdict === "rejected" ? edit.form : occurrence.result,
    verdict,
    ...(occurrence.isSingle && { single: true }),
    ...(verdict === "unreviewed" && { confidence: edit.confidence }),
    passage: passage.number + 1,
    column: passage.codePointAt(occurrence.start) + 1,
  };
}

/** Its message completes a sentence that begins with the file's name. */
class LoadError extends Error {}

/**
 * What a saved file holds for this page: `decisions`, as `Review.decide` takes them; the number `lost` because the text
 * has changed; and the names of the `otherFiles`, which are not on this page.
 */
function readDecisions(review, text) {
  const [decisions, otherFiles] = [[], []];
  const { files } = parsed(text, review.head.blocknorm_decisions);
  let lost = 0;
  for (const file of files) {
    const own = fileLike(review, file);
    const entries = file.edits.filter((entry) => verdictOf(entry) !== "unreviewed");
    const found = entries.map((entry) => placed(review, entry, file, own)).filter(Boolean);
    for (const decision of found) decisions.push(decision);
    if (found.length || review.files.some((one) => isVersionOf(one, file))) lost += entries.length - found.length;
    else if (file.passages.length) otherFiles.push(String(file.name));
  }
  if (otherFiles.length && !decisions.length && !lost) {
    throw new LoadError(`is about another text (${listed(otherFiles)}); load it on the page of that text`);
  }
  return { decisions, lost, otherFiles };
}

function parsed(text, version) {
  // The page has the mark too.
  if (!/^\s*\{/.test(text) || !text.includes('"blocknorm_decisions"')) {
    throw new LoadError("is not a decisions file; choose one that Save made, whose name ends in .decisions.json");
  }
  let saved = null;
  try {
    saved = JSON.parse(text);
  } catch {
    // It is reported with the other kinds of damage.
  }
  if (saved?.blocknorm_decisions > version) {
    throw new LoadError("is from a newer release of blocknorm; make the page again with that release");
  }
  if (saved?.blocknorm_decisions !== version || !Array.isArray(saved.files) || !saved.files.every(isSoundFile)) {
    throw new LoadError("is damaged or cut short; give it to combine review --decisions, which names the line");
  }
  return saved;
}

const verdictOf = (entry) => String(entry?.verdict).trim().toLowerCase();

function isSoundFile(file) {
  const isSound = (entry) =>
    VERDICTS.includes(verdictOf(entry)) &&
    [entry.old, entry.new].every((form) => typeof form === "string" && tidy(form)) &&
    [entry.passage, entry.column].every((number) => Number.isInteger(number) && number > 0) &&
    file.passages[entry.passage - 1]?.includes(entry.old);
  const hasText = Array.isArray(file?.passages) && file.passages.every((text) => typeof text === "string");
  return hasText && Array.isArray(file.edits) && file.edits.every(isSound);
}

function isVersionOf(own, saved) {
  const runsOf = (texts) => {
    const words = texts.join(" ").trim().split(/\s+/);
    return words.slice(0, Math.max(1, words.length - 2)).map((_, first) => words.slice(first, first + 3).join(" "));
  };
  const [present, runs] = [new Set(runsOf(own.passages.map(({ text }) => text))), runsOf(saved.passages)];
  return runs.filter((run) => present.has(run)).length >= LEAST_LIKENESS * runs.length;
}

function fileLike(review, saved) {
  const hasSameText = ({ passages }) =>
    passages.length === saved.passages.length && passages.every(({ text }, number) => text === saved.passages[number]);
  const sameText = review.files.filter(hasSameText);
  const candidates = sameText.length ? sameText : review.files;
  return (
    candidates.find(({ name }) => name === saved.name) ??
    candidates.find(({ name }) => baseName(name) === baseName(saved.name)) ??
    sameText[0]
  );
}

function placed(review, entry, saved, own) {
  const passage = own?.passages[entry.passage - 1];
  if (!passage || passage.text !== saved.passages[entry.passage - 1]) return null;
  const start = passage.unitAt(entry.column - 1);
  if (start === undefined || !passage.text.startsWith(entry.old, start)) return null;
  const stays = ["rejected", "kept"].includes(verdictOf(entry)) || entry.new === entry.old;
  const occurrence = review.occurrenceAt(passage, start, start + entry.old.length);
  return [occurrence, stays ? entry.old : tidy(entry.new), entry.single === true];
}
