// The state of a review, which knows nothing of the screen.
//
// A file has passages, a passage has occurrences, and each occurrence belongs to a word type. All that the reviewer
// decides is the `form` of occurrences, singly or for all; verdicts and progress follow from that. Offsets count UTF-16
// units here, and code points in what Python writes and reads.

/** The first index at which `isPast` holds, in a list in which it holds from there on. */
function bisect(items, isPast) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isPast(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

const inTextOrder = (one, other) => one.passage.index - other.passage.index || one.start - other.start;

class Occurrence {
  /** The model's {form, confidence, isFlagged, alternatives}, or null if it left the word alone. */
  edit = null;
  /** What the reviewer wants here, or null. */
  form = null;
  /** The form was given for this occurrence alone, so a decision for all passes it over. */
  isSingle = false;
  /** Where the file cannot take every form: a Map of those that were tried, and whether it takes each. */
  tried = null;
  /** Whether the file would let it merge with the next word. */
  joins = false;

  constructor(passage, start, end, type) {
    this.passage = passage;
    this.start = start;
    this.end = end;
    this.type = type;
    this.old = passage.text.slice(start, end);
  }

  get result() {
    return this.form ?? this.edit?.form ?? this.old;
  }

  get verdict() {
    if (this.form === null) return "unreviewed";
    if (this.form === this.old) return this.edit ? "rejected" : "kept";
    return this.form === this.edit?.form ? "accepted" : "corrected";
  }

  /** A decision on an overlapping stretch, such as a merge, has taken its place. */
  get isCovered() {
    const { passage } = this;
    return (
      this.form === null && passage.extras.length > 0 && passage.overlapping(this).some((one) => one.form !== null)
    );
  }

  get isOpen() {
    return this.form === null && !this.isCovered;
  }

  /** Several words that the reviewer, and not the model, has put together. */
  get isOwnMerge() {
    return !this.edit && this.passage.wordsIn(this.start, this.end).length > 1;
  }

  /** The file is known not to take the form here. */
  refuses(form) {
    return form !== this.old && this.tried?.get(form) === false;
  }

  /** Nobody knows if the file takes the form here, since it has markup in the word or lacks some letters. */
  mayRefuse(form) {
    if (form === null || form === this.old || form === this.edit?.form) return false;
    if (this.tried) return !this.tried.has(form);
    const { letters } = this.passage.file;
    return Boolean(letters) && [...form].some((letter) => letter > "~" && !letters.includes(letter));
  }

  /** Those that a decision for all reaches: a word's edits, or the places where it was left alone. */
  get group() {
    return this.edit ? this.type.edited : this.type.leftAlone;
  }
}

class Passage {
  /** In order, and without overlap. */
  words = [];
  /** Occurrences with other bounds: merges, and decisions from a page that another model made. */
  extras = [];
  /** Counts the changes to its forms, so that a view can tell when to draw it again. */
  version = 0;
  #units = null;

  constructor(file, index, line, text) {
    Object.assign(this, { file, index, number: file.passages.length, line, text });
    if (/[\ud800-\udbff]/.test(text)) {
      this.#units = [0];
      for (const character of text) this.#units.push(this.#units.at(-1) + character.length);
    }
  }

  unitAt(codePoint) {
    return this.#units ? this.#units[codePoint] : codePoint;
  }

  codePointAt(unit) {
    return this.#units ? bisect(this.#units, (other) => other >= unit) : unit;
  }

  wordsIn(start, end) {
    return this.words.slice(
      bisect(this.words, (word) => word.end > start),
      bisect(this.words, (word) => word.start >= end),
    );
  }

  overlapping(occurrence) {
    if (!this.extras.length) return [];
    const { start, end } = occurrence;
    const extras = this.extras.filter((extra) => extra.start < end && start < extra.end);
    return [...this.wordsIn(start, end), ...extras].filter((other) => other !== occurrence);
  }

  /** The occurrences that make the text from `start` to `end` as it now stands. */
  standing(start = 0, end = this.text.length) {
    const extras = this.extras.filter((extra) => extra.form !== null && extra.start < end && start < extra.end);
    return [...this.wordsIn(start, end).filter((word) => !word.isCovered), ...extras].sort(inTextOrder);
  }

  /** Where an occurrence would end if it took in the next word, or null if it cannot. */
  endWithNext({ end }) {
    const next = bisect(this.words, (word) => word.start >= end);
    return this.words[next - 1]?.joins && this.words[next - 1].end === end ? this.words[next].end : null;
  }
}

class WordType {
  edited = [];
  leftAlone = [];
  /** That of its least certain edit. */
  confidence = 1;
  isFlagged = false;
  /** As that of a passage. */
  version = 0;

  constructor(folded, isUnknown = false, suggestions = [], evidence = "") {
    Object.assign(this, { folded, isUnknown: Boolean(isUnknown), suggestions, evidence });
  }

  /** The occurrences that the list of words stands for. */
  get main() {
    return this.edited.length ? this.edited : this.leftAlone;
  }

  get isOpen() {
    return this.main.some((occurrence) => occurrence.isOpen);
  }

  get hasDecision() {
    return [this.edited, this.leftAlone].some((group) => group.some((occurrence) => occurrence.form !== null));
  }
}

class Review {
  files = [];
  passages = [];
  edits = [];
  decided = new Set();
  /** The steps to undo and to redo. Each has a `label`, its `changes`, and the `place` where it was taken. */
  done = [];
  undone = [];

  /** `data` is what combine/review/page.py writes. */
  constructor(data) {
    this.head = data.head;
    this.types = data.types.map((row) => new WordType(...row));
    this.typeByName = new Map(this.types.map((type) => [type.folded, type]));
    for (const { name, sha256, letters, passages } of data.files) {
      const file = { name, sha256, letters, passages: [] };
      this.files.push(file);
      for (const row of passages) this.#addPassage(file, ...row);
    }
    data.files.forEach(({ decided }, fileNumber) => {
      for (const [number, start, end, form, isSingle] of decided) {
        const passage = this.files[fileNumber].passages[number];
        this.setForm(this.occurrenceAt(passage, passage.unitAt(start), passage.unitAt(end)), form, isSingle);
      }
    });
  }

  #addPassage(file, line, text, numbers, edits, tried = []) {
    const passage = new Passage(file, this.passages.length, line, text);
    for (let index = 0, end = 0; index < numbers.length; index += 4) {
      const start = end + numbers[index];
      end = start + numbers[index + 1];
      const word = new Occurrence(passage, passage.unitAt(start), passage.unitAt(end), this.types[numbers[index + 2]]);
      word.joins = Boolean(numbers[index + 3]);
      passage.words.push(word);
    }
    for (const [index, form, confidence, isFlagged, alternatives] of edits) {
      const word = passage.words[index];
      word.edit = { form, confidence, isFlagged, alternatives };
      word.type.confidence = Math.min(word.type.confidence, confidence);
      word.type.isFlagged ||= Boolean(isFlagged);
      this.edits.push(word);
    }
    for (const [index, forms] of tried) passage.words[index].tried = new Map(forms);
    for (const word of passage.words) word.group.push(word);
    file.passages.push(passage);
    this.passages.push(passage);
  }

  /** The occurrence with just these bounds, which is made if there is none. */
  occurrenceAt(passage, start, end) {
    const hasBounds = (occurrence) => occurrence.start === start && occurrence.end === end;
    const known = passage.wordsIn(start, end).find(hasBounds) ?? passage.extras.find(hasBounds);
    if (known) return known;
    const folded = fold(passage.text.slice(start, end));
    if (!this.typeByName.has(folded)) {
      this.types.push(new WordType(folded));
      this.typeByName.set(folded, this.types.at(-1));
    }
    const extra = new Occurrence(passage, start, end, this.typeByName.get(folded));
    passage.extras.push(extra);
    extra.type.version++;
    extra.group.splice(
      bisect(extra.group, (other) => inTextOrder(other, extra) > 0),
      0,
      extra,
    );
    return extra;
  }

  /** An occurrence together with the next word. All its like are found too, so that one decision can reach them. */
  withNext(occurrence) {
    const textWithNext = (one) => one.passage.text.slice(one.start, one.passage.endWithNext(one) ?? one.start);
    const extended = (one) => this.occurrenceAt(one.passage, one.start, one.passage.endWithNext(one));
    const wanted = fold(textWithNext(occurrence));
    const { edited, leftAlone } = occurrence.type;
    [...edited, ...leftAlone].filter((other) => fold(textWithNext(other)) === wanted).forEach(extended);
    return extended(occurrence);
  }

  /** Takes [occurrence, form or null, isSingle] for each, as one step. False if nothing changes. */
  decide(decisions, label, place) {
    const changes = [];
    const change = (occurrence, after, isSingle) => {
      const { form: before, isSingle: wasSingle } = occurrence;
      if (before !== after || wasSingle !== isSingle) changes.push({ occurrence, before, after, wasSingle, isSingle });
      this.setForm(occurrence, after, isSingle);
    };
    for (const [occurrence, form, isSingle = false] of decisions) {
      if (form !== null) occurrence.passage.overlapping(occurrence).forEach((other) => change(other, null, false));
      change(occurrence, form, isSingle && form !== null);
    }
    if (!changes.length) return false;
    this.done.push({ label, changes, place });
    this.undone = [];
    return true;
  }

  undo() {
    const step = this.done.pop();
    if (!step) return null;
    for (const { occurrence, before, wasSingle } of [...step.changes].reverse()) this.setForm(occurrence, before, wasSingle);
    this.undone.push(step);
    return step;
  }

  redo() {
    const step = this.undone.pop();
    if (!step) return null;
    for (const { occurrence, after, isSingle } of step.changes) this.setForm(occurrence, after, isSingle);
    this.done.push(step);
    return step;
  }

  setForm(occurrence, form, isSingle = false) {
    occurrence.form = form;
    occurrence.isSingle = Boolean(isSingle);
    occurrence.passage.version++;
    for (const { type } of [occurrence, ...occurrence.passage.overlapping(occurrence)]) type.version++;
    if (form === null) this.decided.delete(occurrence);
    else this.decided.add(occurrence);
  }

  get progress() {
    const types = this.types.filter((type) => type.edited.length);
    return {
      edits: this.edits.length,
      openEdits: this.edits.filter((occurrence) => occurrence.isOpen).length,
      types: types.length,
      openTypes: types.filter((type) => type.isOpen).length,
    };
  }
}
