// The list of word types.

const DOUBTFUL_BELOW = 0.7;
const LISTS = {
  edited: {
    has: (type) => type.edited.length,
    empty: "The model changed nothing. Click a word in the text to correct it.",
  },
  unknown: { has: (type) => type.isUnknown, empty: "The model knows every word that it left alone." },
  decided: { has: (type) => type.hasDecision, empty: "Nothing is decided yet." },
  all: { has: () => true, empty: "The text has no word that could change." },
};

/** The occurrence that speaks for others: one with the fewest capitals, since those can be added but not taken off. */
function sampleOf(occurrences) {
  const withShape = (shape) => occurrences.find((one) => shapeOf(one.old) === shape);
  return withShape(LOWER) ?? withShape(TITLE) ?? occurrences[0];
}

/** The distinct forms, commonest first, whatever their capitals. Each is written as `sample` would have it. */
function distinctForms(occurrences, formOf, sample) {
  const found = new Map();
  for (const occurrence of [sample, ...occurrences]) {
    const form = formOf(occurrence);
    if (found.has(form)) found.get(form).count++;
    else if (form) found.set(form, { form, count: occurrence === sample ? 0 : 1, shape: shapeOf(occurrence.old) });
  }
  const byWord = new Map();
  for (const { form, count } of [...found.values()].sort((one, other) => one.shape - other.shape)) {
    const known = byWord.get(fold(form)) ?? { form, count: 0 };
    byWord.set(fold(form), { ...known, count: known.count + count });
  }
  return [...byWord.values()].sort((one, other) => other.count - one.count).map(({ form }) => form);
}

class WordList {
  /** Where to go on from, also while the cursor is on a word that is not listed. */
  index = -1;
  #rows = new Map();

  constructor(review, onPick, onRelist) {
    this.review = review;
    this.list = new VirtualList(byId("words"), (type) => this.#row(type), onPick);
    this.search = byId("search");
    const relist = () => {
      this.relist();
      onRelist();
    };
    this.shown = new Switch("shown", () => {
      this.search.value = "";
      relist();
    });
    this.order = new Switch("order", relist);
    this.search.addEventListener("input", relist);
    this.relist();
  }

  get types() {
    return this.list.items;
  }

  relist() {
    const query = fold(this.search.value);
    const becomesMatch = (occurrence) => fold(occurrence.result).includes(query);
    const matches = (type) =>
      type.folded.includes(query) ||
      type.edited.some(becomesMatch) ||
      (type.hasDecision && type.leftAlone.some(becomesMatch));
    const types = this.review.types.filter(query ? matches : LISTS[this.shown.value].has);
    const { compare } = new Intl.Collator(this.review.head.lang);
    if (this.order.value === "count") types.sort((one, other) => other.main.length - one.main.length);
    if (this.order.value === "alphabet") types.sort((one, other) => compare(one.folded, other.folded));
    if (query) types.sort((one, other) => (other.folded === query) - (one.folded === query));
    this.list.emptyText = query ? "No word matches." : LISTS[this.shown.value].empty;
    this.list.setItems(types);
    this.index = -1;
  }

  reset(list = "edited") {
    this.search.value = "";
    this.shown.set(list);
    this.relist();
  }

  /** Goes to a list that has the word, unless this one does. */
  reveal(type) {
    if (!this.types.includes(type)) this.reset(Object.keys(LISTS).find((name) => LISTS[name].has(type)));
  }

  show(type, { follows }) {
    const index = this.types.indexOf(type);
    if (index >= 0 && follows) this.index = index;
    this.list.select(index);
  }

  /** The first after the present one that is not fully reviewed, starting again at the top. */
  nextOpen() {
    return (
      this.types.find((type, index) => index > this.index && type.isOpen) ?? this.types.find((type) => type.isOpen)
    );
  }

  /** A row sums up all of a word's occurrences, which may be thousands, so it is made again only after a change. */
  #row(type) {
    if (this.#rows.get(type)?.version !== type.version) {
      this.#rows.set(type, { version: type.version, row: this.#newRow(type) });
    }
    return this.#rows.get(type).row;
  }

  #newRow(type) {
    const { main } = type;
    const sample = sampleOf(main);
    const verdicts = new Set(main.filter((one) => !one.isCovered).map((one) => one.verdict));
    const mixed = verdicts.has("unreviewed") ? "partly reviewed" : "reviewed";
    const isDoubtful = type.isFlagged || type.confidence < DOUBTFUL_BELOW;
    const pair = element(
      "span",
      "pair",
      ...pairNodes(
        sample.old,
        distinctForms(main, (one) => one.result, sample),
      ),
    );
    pair.title = pair.textContent;
    return element(
      "div",
      "",
      mark(verdicts.size === 1 ? [...verdicts][0] : mixed),
      pair,
      element("small", "", `${grouped(main.length)}×`),
      element("small", isDoubtful ? "doubt" : "", type.edited.length ? percent(type.confidence) : ""),
    );
  }
}
