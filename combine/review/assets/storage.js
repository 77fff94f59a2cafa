// Keeps the work in the browser, so that it survives a reload and is the same in every tab.

const STORE_AFTER_MS = 300;
/** Steps to undo are stored up to so many changes in all, since browsers give a page about 5 MB. */
const MOST_STORED_CHANGES = 20_000;

class Store {
  /** There are decisions that no saved file has. */
  isAheadOfFile = false;
  /** The browser refuses to store, or has no room. */
  hasFailed = false;
  /** Where the reviewer is: {occurrence, scope, pane}. */
  place = null;
  #timer = null;

  constructor(review, id, onWrite) {
    Object.assign(this, { review, key: `blocknorm-review-${id}`, onWrite });
  }

  /** Takes over what is stored, if anything is. */
  read() {
    const { review } = this;
    const occurrenceOf = ([index, start, end]) => review.occurrenceAt(review.passages[index], start, end);
    const placeOf = (place) => place && { ...place, occurrence: occurrenceOf(place.occurrence) };
    try {
      const stored = JSON.parse(localStorage.getItem(this.key));
      if (!stored) return;
      const forms = stored.forms.map((row) => [occurrenceOf(row), ...row.slice(3)]);
      review.done = stored.done.map(({ label, changes, place }) => ({
        label,
        changes: changes.map((row) => {
          const [before, after, wasSingle, isSingle] = row.slice(3);
          return { occurrence: occurrenceOf(row), before, after, wasSingle, isSingle };
        }),
        place: placeOf(place),
      }));
      review.undone = [];
      for (const occurrence of review.decided) review.setForm(occurrence, null);
      for (const decision of forms) review.setForm(...decision);
      this.isAheadOfFile = stored.isAheadOfFile;
      this.place = placeOf(stored.place);
    } catch {
      this.hasFailed = true;
    }
  }

  writeSoon() {
    this.#timer ??= setTimeout(() => this.flush(), STORE_AFTER_MS);
  }

  cancel() {
    clearTimeout(this.#timer);
    this.#timer = null;
  }

  flush() {
    if (this.#timer === null) return;
    this.cancel();
    this.hasFailed = !(this.#write(this.#recentSteps()) || this.#write([]));
    this.onWrite();
  }

  #recentSteps() {
    const { done } = this.review;
    let first = done.length;
    for (let size = 0; first && (size += done[first - 1].changes.length) <= MOST_STORED_CHANGES;) first--;
    return done.slice(first);
  }

  #write(steps) {
    const row = ({ passage, start, end }, ...rest) => [passage.index, start, end, ...rest];
    const placeRow = (place) => place && { ...place, occurrence: row(place.occurrence) };
    const stored = {
      forms: Array.from(this.review.decided, (one) => row(one, one.form, Number(one.isSingle))),
      done: steps.map(({ label, changes, place }) => ({
        label,
        changes: changes.map(({ occurrence, before, after, wasSingle, isSingle }) =>
          row(occurrence, before, after, wasSingle ? 1 : 0, isSingle ? 1 : 0),
        ),
        place: placeRow(place),
      })),
      isAheadOfFile: this.isAheadOfFile,
      place: placeRow(this.place),
    };
    try {
      localStorage.setItem(this.key, JSON.stringify(stored));
      return true;
    } catch {
      return false;
    }
  }
}
