// Where the reviewer is, and what a decision there would do.

const MOST_CHOICES = 9;

class Cursor {
  /**
   * `scope` is "one" for the occurrence alone, or "all" for its group.
   * `pane` is "words", "occurrences" or "text", and decides where the arrow keys lead.
   */
  constructor(review, { occurrence, scope, pane }) {
    Object.assign(this, { review, occurrence, scope, pane });
    // Exceptions that were decided singly outlast a decision for all. Once none is open, all can be changed again.
    this.whole = occurrence.group.filter((one) => !one.isCovered);
    const open = this.whole.filter((one) => one.isOpen);
    this.forAll = open.length ? open : this.whole;
    this.targets = scope === "all" ? this.forAll : [occurrence];
    this.sample = sampleOf(this.targets) ?? occurrence;
  }

  get place() {
    return { occurrence: this.occurrence, scope: this.scope, pane: this.pane };
  }

  /** What Clear would reach. */
  get decided() {
    return (this.scope === "all" ? this.whole : this.targets).filter((one) => one.form !== null);
  }

  /** The occurrence that could merge with the next word, if the cursor is on just one. */
  get mergeable() {
    const [only, ...others] = this.targets;
    return only && !others.length && only.passage.endWithNext(only) !== null ? only : null;
  }

  /** The model's forms, those chosen elsewhere for this word, the runners-up, and last the suggestions. */
  get choices() {
    const { targets, sample } = this;
    const { lang } = this.review.head;
    const { edited, leftAlone, suggestions } = sample.type;
    const like = (form) => withCapitalsOf(sample.old, form, lang);
    // A form from a capitalized occurrence has capitals that this one may not need.
    const elsewhere = (one) =>
      shapeOf(one.old) > shapeOf(sample.old) ? one.result.toLocaleLowerCase(lang) : one.result;
    const forms = [
      ...distinctForms(targets, (one) => one.edit?.form, sample),
      ...new Set([...edited, ...leftAlone].filter((one) => one.result !== one.old).map(elsewhere)),
      ...new Set([sample, ...targets].flatMap((one) => one.edit?.alternatives ?? [])),
      ...suggestions,
    ];
    const byWord = new Map();
    for (const form of forms) if (!byWord.has(fold(form))) byWord.set(fold(form), form);
    if (fold(sample.edit?.form ?? "") !== sample.type.folded) byWord.delete(sample.type.folded);
    return [...byWord.values()].slice(0, MOST_CHOICES).map((form) => (this.#isProposed(form) ? form : like(form)));
  }

  #isProposed(form) {
    const { edit } = this.sample;
    return Boolean(edit) && (edit.form === form || edit.alternatives.includes(form));
  }

  /** [occurrence, form] for each target. `form` was given for the sample; the others keep their own capitals. */
  pairsFor(form) {
    const { sample } = this;
    const shape = shapeOf(sample.old);
    return this.targets.map((one) => {
      if (form === sample.old) return [one, one.old];
      if (one.edit && form === sample.edit.form && fold(one.edit.form) === fold(form)) return [one, one.edit.form];
      return [one, shapeOf(one.old) === shape ? form : withCapitalsOf(one.old, form, this.review.head.lang)];
    });
  }

  /** The next word of the text if `step` is 1, and the one before if it is -1. */
  wordAfter(step) {
    const { passages } = this.review;
    const { passage, start, end } = this.occurrence;
    for (let index = passage.index; passages[index]; index += step) {
      const words = passages[index].standing();
      const isOwn = index === passage.index;
      const isBeyond = (one) => !isOwn || (step > 0 ? one.start >= end : one.end <= start);
      const found = step > 0 ? words.find(isBeyond) : words.findLast(isBeyond);
      if (found) return found;
    }
    return this.occurrence;
  }

  /** The edit so many edits on in the text, or the last that there is. */
  editAfter(steps) {
    const edits = this.review.edits.filter((one) => !one.isCovered);
    const next = bisect(edits, (one) => inTextOrder(one, this.occurrence) >= (steps > 0 ? 1 : 0));
    const reachable = steps > 0 ? edits.slice(next) : edits.slice(0, next).reverse();
    return reachable[Math.min(Math.abs(steps), reachable.length) - 1] ?? this.occurrence;
  }

  /** The first open one of `occurrences` after the cursor, starting again at the top. */
  nextOpen(occurrences) {
    const open = occurrences.filter((one) => one.isOpen);
    return open.find((one) => inTextOrder(one, this.occurrence) > 0) ?? open[0];
  }
}
