// Ties the parts together: every command that a key or a button can give.

class App {
  /** Null only if the text has no word that could change. */
  cursor = null;

  constructor(data) {
    const review = (this.review = new Review(data));
    this.store = new Store(review, data.id, () => this.#showKeeping());
    this.store.read();
    this.words = new WordList(
      review,
      (type) => this.#goToType(type),
      () => this.#goToType(this.words.types[0], null),
    );
    this.occurrences = new OccurrenceList(review, (occurrence, scope, verdict) => {
      this.go({ occurrence, scope, pane: "occurrences" });
      if (verdict) this[verdict]({ advances: false });
    });
    this.text = new TextView(review, (occurrence, isDoubleClick) => {
      this.go({ occurrence, scope: "one", pane: "text" });
      if (isDoubleClick) this.startTyping();
    });
    this.panel = new Panel(review, { onScope: (scope) => this.go({ scope }), onForm: (form) => this.setForm(form) });
    this.panes = new Switch("panes", (pane) => this.enter(pane));

    const first = this.words.nextOpen() ?? review.types[0];
    const place = this.store.place ?? (first && { occurrence: firstOpen(first.main), scope: "all", pane: "words" });
    byId("panel").hidden = !place;
    if (place) this.go(place);
    else this.words.list.draw();
    this.#showProgress();
  }

  // Moving

  /** What `place` leaves out stays as it is. */
  go(place, { takesFocus = true } = {}) {
    const cursor = (this.cursor = new Cursor(this.review, { ...this.cursor?.place, ...place }));
    document.body.dataset.pane = cursor.pane;
    this.panes.set(cursor.pane);
    this.words.show(cursor.occurrence.type, { follows: cursor.pane !== "text" });
    this.occurrences.show(cursor);
    this.text.show(cursor.occurrence);
    this.panel.show(cursor);
    if (takesFocus) this.focus();
    this.store.place = cursor.place;
    this.store.writeSoon();
  }

  focus() {
    byId(this.cursor?.pane ?? "words").focus({ preventScroll: true });
  }

  #goToType(type, pane = "words") {
    if (!type) return this.words.list.select(-1);
    const place = {
      occurrence: firstOpen(type.main),
      scope: pane === "occurrences" ? "one" : "all",
      pane: pane ?? "words",
    };
    // The search field keeps the focus while its results change.
    this.go(place, { takesFocus: pane !== null || document.activeElement !== this.words.search });
  }

  enter(pane) {
    if (!this.cursor) return this.focus();
    const { occurrence } = this.cursor;
    const isListed = this.words.types.includes(occurrence.type);
    if (pane !== "words") this.go({ pane, scope: "one" });
    else
      this.#goToType(isListed ? occurrence.type : (this.words.types[Math.max(0, this.words.index)] ?? occurrence.type));
  }

  move(steps) {
    const { cursor, words } = this;
    if (cursor.pane === "words") {
      this.#goToType(words.types[Math.max(0, Math.min(words.types.length - 1, words.index + steps))]);
    } else if (cursor.pane === "occurrences") {
      const [occurrence, scope] = this.occurrences.placeAfter(steps);
      this.go({ occurrence, scope });
    } else {
      this.go({ occurrence: cursor.editAfter(steps), scope: "one" });
    }
  }

  movePage(direction) {
    this.move(direction * (this.cursor.pane === "occurrences" ? this.occurrences : this.words).list.pageLength);
  }

  moveAcross(step) {
    if (this.cursor.pane === "text") this.go({ occurrence: this.cursor.wordAfter(step), scope: "one" });
    else this.enter(step > 0 ? "occurrences" : "words");
  }

  toggleScope() {
    this.go({ scope: this.cursor.scope === "all" ? "one" : "all" });
  }

  /** Whoever decides occurrences singly goes on so, and never finds the next key deciding for all. */
  nextOpen() {
    const { cursor } = this;
    const { pane, scope, occurrence } = cursor;
    const next = cursor.nextOpen(pane === "text" ? this.review.edits : scope === "one" ? occurrence.group : []);
    const type = pane === "text" ? null : this.words.nextOpen();
    if (next) this.go({ occurrence: next, scope: "one" });
    else if (type) this.#goToType(type, scope === "one" ? "occurrences" : "words");
    else this.go({});
  }

  // Deciding

  accept(options) {
    const verb = this.cursor.occurrence.edit ? "Accepted" : "Kept";
    this.#decide(
      this.cursor.targets.map((one) => [one, one.edit?.form ?? one.old]),
      verb,
      options,
    );
  }

  reject(options) {
    if (!this.cursor.occurrence.edit) return;
    this.#decide(
      this.cursor.targets.map((one) => [one, one.old]),
      "Rejected",
      options,
    );
  }

  setForm(form) {
    if (form !== undefined) this.#decide(this.cursor.pairsFor(form), "Set");
  }

  clear() {
    this.#decide(
      this.cursor.decided.map((one) => [one, null]),
      "Cleared",
      { advances: false },
    );
  }

  startTyping() {
    this.panel.startTyping(this.cursor.sample.result);
  }

  merge() {
    const { mergeable, pane } = this.cursor;
    if (!mergeable) return this.say("Choose one occurrence that has a word right after it, with no markup between.");
    const occurrence = this.review.withNext(mergeable);
    const parts = occurrence.passage.standing(occurrence.start, occurrence.end);
    this.go({ occurrence, scope: "one", pane: pane === "text" ? pane : "occurrences" });
    this.panel.startTyping(parts.map((part) => part.result).join(""));
  }

  #decide(pairs, verb, { advances = true } = {}) {
    if (!pairs.length) return;
    const { sample, place, occurrence, pane } = this.cursor;
    const form = verb === "Set" ? pairs.find(([one]) => one === sample)[1] : sample.edit?.form;
    const label = `${verb} ${sample.old}${form ? ` → ${form}` : ""} in ${counted(pairs.length, "place")}`;
    if (this.review.decide(pairs, label, place)) this.#changed(label);
    // After a correction in the text, or a merge, the reviewer wants to see it and read on from there.
    const isAside = !occurrence.edit && (pane === "text" || !this.words.types.includes(occurrence.type));
    if (advances && !isAside) this.nextOpen();
    else this.go({});
  }

  undo() {
    this.#afterStep(this.review.undo(), "Undone");
  }

  redo() {
    this.#afterStep(this.review.redo(), "Redone");
  }

  #afterStep(step, word) {
    if (!step) return;
    this.#changed(`${word}: ${step.label}`);
    this.go(step.place);
  }

  #changed(message) {
    this.store.isAheadOfFile = true;
    const { progress } = this.review;
    const { edits, openEdits } = progress;
    this.#showProgress(progress);
    this.say(edits && !openEdits ? `${message}. Every edit is reviewed; save the decisions.` : message);
  }

  // Files

  get fileName() {
    const [{ name }, ...others] = this.review.files;
    const stem = baseName(name)
      .replace(/(?<=.)\.[^.]*$/, "")
      .replaceAll(" ", "-");
    return `${stem}${others.length ? "-and-others" : ""}.decisions.json`;
  }

  save() {
    const address = URL.createObjectURL(new Blob([decisionsText(this.review)], { type: "application/json" }));
    Object.assign(element("a"), { href: address, download: this.fileName }).click();
    setTimeout(() => URL.revokeObjectURL(address), 60_000);
    this.store.isAheadOfFile = false;
    this.store.writeSoon();
    this.#showKeeping();
    this.say(`Saved ${counted(this.review.decided.size, "decision")} as ${this.fileName}. Help has the next commands.`);
  }

  /** Adds the file's decisions to those on the page. Where they differ the file wins, and Undo takes all back. */
  load(file) {
    // Unlike `file.text()`, this heeds a byte-order mark of UTF-16.
    const reader = new FileReader();
    reader.onerror = () => this.say(`${file.name} could not be read.`, { isProblem: true });
    reader.onload = () => {
      try {
        this.#take(file.name, readDecisions(this.review, reader.result));
      } catch (error) {
        this.say(`${file.name}: ${error.message}. Nothing was loaded.`, { isProblem: true });
      }
    };
    reader.readAsText(file);
  }

  #take(name, { pairs, lost }) {
    const differing = pairs.filter(([one, form]) => one.form !== null && one.form !== form).length;
    const label = `Loaded ${counted(pairs.length, "decision")} from ${name}`;
    if (pairs.length && this.review.decide(pairs, label, this.cursor?.place)) this.#changed(label);
    if (pairs.length) this.refresh();
    const notes = [
      label,
      differing && `${grouped(differing)} of yours changed, which Undo takes back`,
      lost && `${grouped(lost)} did not fit, since the text differs; combine review --decisions can carry them over`,
    ];
    this.say(`${notes.filter(Boolean).join(". ")}.`, { isProblem: lost > 0 });
  }

  // The frame

  followOtherTab() {
    this.store.read();
    this.refresh();
    // Writing the same back would set the other tab off in turn.
    this.store.cancel();
  }

  refresh() {
    this.words.relist();
    if (this.cursor) this.go({}, { takesFocus: false });
    this.#showProgress();
  }

  say(message, { isProblem = false } = {}) {
    Object.assign(byId("status"), { textContent: message, className: isProblem ? "problem" : "" });
  }

  #showProgress({ edits, openEdits, types, openTypes } = this.review.progress) {
    Object.assign(byId("progress"), { max: edits || 1, value: edits - openEdits });
    const share = (all, open, noun) => `${grouped(all - open)} of ${counted(all, noun)}`;
    byId("counts").textContent = `${share(types, openTypes, "word")} · ${share(edits, openEdits, "edit")} reviewed`;
    byId("undo").disabled = !this.review.done.length;
    byId("redo").disabled = !this.review.undone.length;
    this.#showKeeping();
  }

  #showKeeping() {
    const { hasFailed, isAheadOfFile } = this.store;
    const usual = isAheadOfFile ? "Kept in this browser; not yet saved to a file" : "";
    const textContent = hasFailed ? "This browser cannot keep your work. Save it before you close the page." : usual;
    Object.assign(byId("keeping"), { textContent, className: hasFailed ? "problem" : "" });
  }
}
