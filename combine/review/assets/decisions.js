// Writes and reads the decisions file, which combine/review/decisions.py describes.

const VERDICTS = ["accepted", "rejected", "corrected", "kept", "unreviewed"];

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
    ...(verdict === "unreviewed" && { confidence: edit.confidence }),
    passage: passage.number + 1,
    column: passage.codePointAt(occurrence.start) + 1,
  };
}

/** The [occurrence, form] pairs of a saved file, and how many of its decisions have no place on this page. */
function readDecisions(review, text) {
  let saved;
  try {
    saved = JSON.parse(text);
  } catch (error) {
    throw new Error(`not JSON (${error.message})`);
  }
  const isFile = (file) => Array.isArray(file?.edits) && Array.isArray(file.passages);
  if (!saved?.blocknorm_decisions || !Array.isArray(saved.files) || !saved.files.every(isFile)) {
    throw new Error("not a decisions file");
  }
  if (saved.blocknorm_decisions !== review.head.blocknorm_decisions) throw new Error("another release saved it");
  const entries = saved.files.flatMap((file) => {
    const own = fileLike(review, file);
    return file.edits
      .map(checked)
      .filter((entry) => entry.verdict !== "unreviewed")
      .map((entry) => [entry, file, own]);
  });
  const pairs = entries.map(([entry, file, own]) => placed(review, entry, file, own)).filter(Boolean);
  return { pairs, lost: entries.length - pairs.length };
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

function checked(entry) {
  const verdict = String(entry?.verdict).trim().toLowerCase();
  const isSound =
    VERDICTS.includes(verdict) &&
    [entry.old, entry.new].every((form) => typeof form === "string" && tidy(form)) &&
    [entry.passage, entry.column].every((number) => Number.isInteger(number) && number > 0);
  if (!isSound) throw new Error(`this edit is damaged: ${JSON.stringify(entry).slice(0, 120)}`);
  return { ...entry, verdict };
}

function placed(review, entry, saved, own) {
  const passage = own?.passages[entry.passage - 1];
  if (!passage || passage.text !== saved.passages[entry.passage - 1]) return null;
  const start = passage.unitAt(entry.column - 1);
  if (start === undefined || !passage.text.startsWith(entry.old, start)) return null;
  const stays = entry.verdict === "rejected" || entry.verdict === "kept" || entry.new === entry.old;
  return [review.occurrenceAt(passage, start, start + entry.old.length), stays ? entry.old : tidy(entry.new)];
}
