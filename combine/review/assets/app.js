// Ties the parts together: every command that a key or a button can give.

class App {
  /** Null only if the text has no word that could change. */
  cursor = null;
  /** Where the reviewer was before a merge that is not set yet. */
  #beforeMerge = null;

  constructor(data) {
    this.fileName = data.fileName;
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
    this.panel = new Panel(review, {
      onScope: (scope) => this.go({ scope }, { takesFocus: !this.panel.typed }),
      onChoice: (form) => this.setForm(form),
      onTyped: () => this.accept(),
    });
    this.panes = new Switch("panes", (pane) => this.enter(pane));

    const first = this.words.nextOpen() ?? review.types[0];
    const place = this.store.place ?? (first && { occurrence: firstOpen(first.main), scope: "all", pane: "words" });
    byId("panel").hidden = !place;
    if (this.store.place) this.#returnTo(place);
    else if (place) this.go(place);
    else this.words.list.draw();
    this.#showProgress();
  }

  // Moving

  /** What `place` leaves out stays as it is. */
  go(place, { takesFocus = true } = {}) {
    const before = this.cursor;
    const cursor = (this.cursor = new Cursor(this.review, { ...before?.place, ...place }));
    if (this.panel.typed && !(this.hasWord && cursor.occurrence.type === before.occurrence.type)) {
      this.warn(`“${this.panel.takeTyped()}” was not set for ${before.sample.old}. Enter sets a typed form.`);
    }
    if (cursor.occurrence.type !== before?.occurrence.type) this.#beforeMerge = null;
    document.body.dataset.pane = cursor.pane;
    this.panes.set(cursor.pane);
    this.words.show(cursor.occurrence.type, { follows: cursor.pane !== "text" });
    this.text.show(cursor.occurrence);
    if (this.hasWord) {
      this.occurrences.show(cursor);
      this.panel.show(cursor);
    } else {
      this.occurrences.clear();
      this.panel.showNoWord();
    }
    if (takesFocus) this.focus();
    this.store.place = cursor.place;
    this.store.writeSoon();
  }

  /** False if the cursor is among the words, but on none that is listed. Nothing can be decided then. */
  get hasWord() {
    const { cursor } = this;
    return Boolean(cursor) && (cursor.pane !== "words" || this.words.types.includes(cursor.occurrence.type));
  }

  #returnTo(place) {
    if (place?.pane === "words") this.words.reveal(place.occurrence.type);
    if (this.cursor || place) this.go(place);
  }

  focus() {
    byId(this.cursor?.pane ?? "words").focus({ preventScroll: true });
  }

  #goToType(type, pane = "words") {
    if (!this.cursor) return this.words.list.select(-1);
    const place = {
      occurrence: type ? firstOpen(type.main) : this.cursor.occurrence,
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

  /** Takes the typed form if there is one, and else the model's. */
  accept(options) {
    const { cursor } = this;
    if (this.panel.typed) return this.setForm(cursor.meaningOf(this.panel.typed), options);
    // Keeping two words apart says nothing against the edits of each.
    if (cursor.occurrence.isOwnMerge) {
      this.clear();
      return this.say("The words stay apart, each with its own edit. E types a form for both.");
    }
    this.#decide(
      cursor.targets.map((one) => [one, one.edit?.form ?? one.old]),
      cursor.occurrence.edit ? "Accepted" : "Kept",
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

  setForm(form, options) {
    if (form !== undefined) this.#decide(this.cursor.pairsFor(form), "Set", options);
  }

  clear() {
    this.#decide(
      this.cursor.decided.map((one) => [one, null]),
      "Cleared",
      { advances: false },
    );
  }

  startTyping() {
    this.panel.startTyping(this.panel.typed || this.cursor.sample.result);
  }

  /** Drops the typed form, and the merge that it was for. */
  stopTyping() {
    this.panel.takeTyped();
    this.go(this.#beforeMerge ?? {});
  }

  startOver() {
    const cleared = Array.from(this.review.decided, (one) => [one, null]);
    const label = `Started over, clearing ${counted(cleared.length, "decision")}`;
    if (!this.review.decide(cleared, label, this.cursor.place)) return;
    this.panel.takeTyped();
    this.words.reset();
    this.#goToType(this.words.types[0]);
    this.#changed(label);
  }

  merge() {
    const { mergeable, pane, place } = this.cursor;
    if (!mergeable) return this.say("Choose one occurrence that has a word right after it, with no markup between.");
    const occurrence = this.review.withNext(mergeable);
    const parts = occurrence.passage.standing(occurrence.start, occurrence.end);
    this.go({ occurrence, scope: "one", pane: pane === "text" ? pane : "occurrences" });
    this.#beforeMerge = place;
    this.panel.startTyping(parts.map((part) => part.result).join(""));
  }

  #decide(wanted, verb, { advances = true } = {}) {
    if (!wanted.length) return;
    const { sample, place, occurrence, pane, scope } = this.cursor;
    const pairs = wanted.filter(([one, form]) => !one.refuses(form));
    const form = verb === "Set" ? wanted.find(([one]) => one === sample)[1] : sample.edit?.form;
    const label = `${verb} ${sample.old}${form ? ` → ${form}` : ""} in ${counted(pairs.length, "place")}`;
    const replaced = scope === "all" ? pairs.filter(([one, to]) => one.isSingle && to && to !== one.form).length : 0;
    const decisions = pairs.map((pair) => [...pair, scope === "one"]);
    this.panel.takeTyped();
    this.#beforeMerge = null;
    if (this.review.decide(decisions, label, place)) this.#changed(label);
    if (replaced) this.warn(`${label}. That replaced ${counted(replaced, "single decision")}; Undo takes it back.`);
    const doubt = this.#doubtAbout(wanted);
    if (doubt) this.warn(`${pairs.length ? `${label}. ` : ""}${doubt}.`);
    // After a correction in the text, or a merge, the reviewer wants to see it and read on from there.
    const isAside = !occurrence.edit && (pane === "text" || !this.words.types.includes(occurrence.type));
    if (advances && !isAside && !doubt) this.nextOpen();
    else this.go({});
  }

  /** A sentence on the forms that the file cannot take or may not, if there are any. */
  #doubtAbout(decisions) {
    const about = (some) => {
      const [[{ passage }, form]] = some;
      const others = some.length > 1 ? ` and in ${counted(some.length - 1, "other place")}` : "";
      return `“${form}” on ${lineName(passage, this.review)}${others}, because of its markup or encoding`;
    };
    const refused = decisions.filter(([one, form]) => one.refuses(form));
    if (refused.length) return `The file cannot take ${about(refused)}; change it in the file itself`;
    const unsure = decisions.filter(([one, form]) => one.mayRefuse(form));
    return unsure.length ? `The file may not take ${about(unsure)}; writing the document will tell` : "";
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
    this.#returnTo(step.place);
  }

  #changed(message) {
    this.store.isAheadOfFile = true;
    const { progress } = this.review;
    const { edits, openEdits } = progress;
    this.#showProgress(progress);
    this.say(edits && !openEdits ? `${message}. Every edit is reviewed; save the decisions.` : message);
  }

  // Files

  save() {
    const address = URL.createObjectURL(new Blob([decisionsText(this.review)], { type: "application/json" }));
    Object.assign(element("a"), { href: address, download: this.fileName }).click();
    setTimeout(() => URL.revokeObjectURL(address), 60_000);
    this.store.isAheadOfFile = false;
    this.store.writeSoon();
    this.#showKeeping();
    const saved = `Saved ${counted(this.review.decided.size, "decision")} as ${this.fileName}`;
    if (this.panel.typed) this.warn(`${saved}. “${this.panel.typed}” is not among them, since it is not set yet.`);
    else this.say(`${saved}. Help has the next commands.`);
  }

  /** Adds the file's decisions to those on the page. Where they differ the file wins, and Undo takes all back. */
  load(file) {
    // Unlike `file.text()`, this heeds a byte-order mark of UTF-16.
    const reader = new FileReader();
    reader.onerror = () => this.warn(`${file.name} could not be read.`);
    reader.onload = () => {
      try {
        this.#take(file.name, readDecisions(this.review, reader.result));
      } catch (error) {
        if (!(error instanceof LoadError)) throw error;
        this.warn(`${file.name} ${error.message}. Nothing was loaded.`);
      }
    };
    reader.readAsText(file);
  }

  #take(name, { decisions, lost, otherFiles }) {
    const taken = decisions.filter(([one, form]) => !one.refuses(form));
    const differing = taken.filter(([one, form]) => one.form !== null && one.form !== form).length;
    const label = `Loaded ${counted(taken.length, "decision")} from ${name}`;
    if (this.review.decide(taken, label, this.cursor?.place)) this.#changed(label);
    if (taken.length) this.refresh();
    const problems = [
      lost && `${grouped(lost)} did not fit, since the text has changed; combine review --decisions looks for them`,
      otherFiles.length && `It is also about ${listed(otherFiles)}, which this page does not have`,
      this.#doubtAbout(decisions),
    ].filter(Boolean);
    const notes = [label, differing && `${grouped(differing)} of yours changed, which Undo takes back`, ...problems];
    this[problems.length ? "warn" : "say"](`${notes.filter(Boolean).join(". ")}.`);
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

  say(message) {
    Object.assign(byId("status"), { textContent: message, className: "" });
  }

  warn(message) {
    Object.assign(byId("status"), { textContent: message, className: "problem" });
  }

  #showProgress({ edits, openEdits, types, openTypes } = this.review.progress) {
    Object.assign(byId("progress"), { max: edits || 1, value: edits - openEdits });
    const share = (all, open, noun) => `${grouped(all - open)} of ${counted(all, noun)}`;
    byId("counts").textContent = `${share(types, openTypes, "word")} · ${share(edits, openEdits, "edit")} reviewed`;
    byId("undo").disabled = !this.review.done.length;
    byId("restart").disabled = !this.review.decided.size;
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
