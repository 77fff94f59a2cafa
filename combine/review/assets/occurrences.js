// The occurrences of one word type, each in its line: first its edits, then the places where it was left alone.

/** In characters on either side. The style sheet cuts off what does not fit. */
const CONTEXT = 70;

function lineName({ file, line }, review) {
  return review.files.length > 1 ? `${file.name}, line ${line}` : `line ${line}`;
}

class OccurrenceList {
  #type = null;
  #reached = new Set();

  /** `onPick` gets an occurrence, the scope, and the name of the row's button if one was clicked. */
  constructor(review, onPick) {
    this.review = review;
    this.list = new VirtualList(
      byId("occurrences"),
      (item) => (Array.isArray(item) ? this.#heading(item) : this.#row(item)),
      (item, event) => onPick(...this.#placeOf(item), event.target.closest("button")?.value),
    );
  }

  show({ occurrence, scope, targets }) {
    const { type } = occurrence;
    // A group stands in the list as the heading of its occurrences.
    const items = [type.edited, type.leftAlone].flatMap((group) => (group.length ? [group].concat(group) : []));
    if (type !== this.#type || items.length !== this.list.items.length) this.list.setItems(items);
    this.#type = type;
    this.#reached = new Set(scope === "all" ? targets : []);
    this.list.select(items.indexOf(scope === "all" ? occurrence.group : occurrence));
  }

  clear() {
    this.#type = null;
    this.list.setItems([]);
    this.list.select(-1);
  }

  /** The occurrence and the scope so many rows away. */
  placeAfter(steps) {
    const { items, selected } = this.list;
    return this.#placeOf(items[Math.max(0, Math.min(items.length - 1, selected + steps))]);
  }

  #placeOf(item) {
    return Array.isArray(item) ? [firstOpen(item), "all"] : [item, "one"];
  }

  #heading(group) {
    const open = group.filter((one) => one.isOpen).length;
    const title = group[0].edit ? counted(group.length, "edit") : `${grouped(group.length)} left alone`;
    const state = open === group.length ? "" : open ? `${grouped(group.length - open)} reviewed` : "all reviewed";
    return element("div", "group", title, element("span", "", state));
  }

  #row(occurrence) {
    const { passage, start, end, edit, isCovered } = occurrence;
    const oneLine = (text) => text.replace(/\s+/g, " ");
    const before = oneLine(passage.text.slice(Math.max(0, start - CONTEXT), start)).trimStart();
    const after = oneLine(passage.text.slice(end, end + CONTEXT));
    const line = element(
      "span",
      "line",
      element("span", "before", element("span", "", start > CONTEXT ? before.replace(/^\S*/, "…") : before)),
      element(edit || occurrence.form !== null ? "span" : "b", "", ...standingNodes(occurrence)),
      element("span", "after", end + CONTEXT < passage.text.length ? after.replace(/\S*$/, "…") : after),
    );
    line.dir = "auto";
    const button = (value, sign) =>
      Object.assign(element("button", value, sign), { value, title: value, tabIndex: -1 });
    const row = element(
      "div",
      isCovered ? "covered" : this.#reached.has(occurrence) ? "within" : "",
      mark(isCovered ? "part of a merge" : occurrence.verdict),
      Object.assign(element("small", "", passage.line), { title: lineName(passage, this.review) }),
      line,
      ...(edit && !isCovered ? [button("accept", "✓"), button("reject", "✗")] : []),
    );
    if (edit) row.append(element("small", edit.confidence < DOUBTFUL_BELOW ? "doubt" : "", percent(edit.confidence)));
    return row;
  }
}

function firstOpen(occurrences) {
  return occurrences.find((one) => one.isOpen) ?? occurrences[0];
}
