// Where the reviewer is, and what a decision there would do.

const MOST_CHOICES = 9;

/**
 * Those of a group that a decision for all reaches: the open ones, or else those that were decided together. Only if
 * every one was decided singly does it reach them too.
 */
function reachedByAll(group) {
  const open = group.filter((one) => one.isOpen);
  if (open.length) return open;
  const together = group.filter((one) => !one.isSingle);
  if (together.length < group.length) return together.length ? together : group;
  // A file need not say which decisions were single. Those that differ from the rest must have been.
  const alike = new Map([[null, group.filter((one) => one.verdict === "accepted")]]);
  for (const one of group) (alike.get(fold(one.form)) ?? alike.set(fold(one.form), []).get(fold(one.form))).push(one);
  return [...alike.values()].reduce((most, some) => (some.length > most.length ? some : most));
}

class Cursor {
  /**
   * `scope` is "one" for the occurrence alone, or "all" for its group.
   * `pane` is "words", "occurrences" or "text", and decides where the arrow keys lead.
   */
  constructor(review, { occurrence, scope, pane }) {
    Object.assign(this, { review, occurrence, scope, pane });
    this.whole = occurrence.group.filter((one) => !one.isCovered);
    this.forAll = reachedByAll(this.whole);
    this.targets = scope === "all" ? this.forAll : [occurrence];
    this.sample = sampleOf(this.targets) ?? occurrence;
  }

  get place() {
    return { occurrence: this.occurrence, scope: this.scope, pane: this.pane };
  }

  /** What Clear would reach. For all, it takes back single decisions only once no others are left. */
  get decided() {
    const decided = (this.scope === "all" ? this.whole : this.targets).filter((one) => one.form !== null);
    return reachedByAll(decided);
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
    const isRefused = (form) => targets.every((one) => one.refuses(form));
    const offered = [...byWord.values()].map((form) => (this.#isProposed(form) ? form : like(form)));
    return offered.filter((form) => !isRefused(form)).slice(0, MOST_CHOICES);
  }

  #isProposed(form) {
    const { edit } = this.sample;
    return Boolean(edit) && (edit.form === form || edit.alternatives.includes(form));
  }

  /**
   * What a typed form stands for: `crow` is `Crow` for `Croe`. It stays as typed if it has capitals of its own, or if
   * capitals are all that it changes in the word or in the reviewer's earlier form.
   */
  meaningOf(typed) {
    const { old, form, edit } = this.sample;
    const isAboutCapitals = [old, form ?? old].some((other) => fold(other) === fold(typed));
    const isAsTyped = hasOwnCapitals(typed) || isAboutCapitals || typed === edit?.form;
    return isAsTyped ? typed : withCapitalsOf(old, typed, this.review.head.lang);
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
