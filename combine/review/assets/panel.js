// The panel that shows what the cursor is on, with a button for each decision.

class Panel {
  #hasEdit = false;

  constructor(review, { onScope, onChoice, onTyped }) {
    this.review = review;
    this.field = byId("form");
    this.scope = new Switch("scope", onScope);
    byId("typing").addEventListener("submit", (event) => {
      event.preventDefault();
      if (this.typed) onTyped();
    });
    this.field.addEventListener("input", () => this.#nameAccept());
    byId("choices").addEventListener("click", (event) => {
      const button = event.target.closest("button");
      if (button) onChoice(button.value);
    });
  }

  /** The form in the field, which is not set yet. */
  get typed() {
    return tidy(this.field.value);
  }

  /** Empties the field, and returns what was in it. */
  takeTyped() {
    const { typed } = this;
    this.field.value = "";
    this.#nameAccept();
    return typed;
  }

  showNoWord() {
    byId("panel").inert = true;
    byId("word").textContent = "No word is selected";
    byId("facts").textContent = "Choose one in the list or in the text.";
    byId("scope").hidden = byId("evidence").hidden = true;
    byId("choices").replaceChildren();
  }

  show(cursor) {
    byId("panel").inert = false;
    const { occurrence, scope, targets, sample, forAll, whole } = cursor;
    byId("word").replaceChildren(
      ...pairNodes(
        sample.old,
        distinctForms(targets, (one) => one.result, sample),
      ),
    );
    byId("facts").textContent = this.#facts(cursor);
    byId("evidence").textContent = occurrence.type.evidence;
    byId("evidence").hidden = !occurrence.type.evidence;
    const [all, one] = this.scope.buttons;
    all.textContent =
      forAll.length < whole.length ? `The other ${grouped(forAll.length)}` : `All ${grouped(whole.length)}`;
    one.textContent = "This one";
    this.scope.set(scope);
    byId("scope").hidden = occurrence.group.length === 1;
    this.#hasEdit = Boolean(occurrence.edit);
    this.#nameAccept();
    byId("reject").disabled = !occurrence.edit;
    byId("clear").disabled = !cursor.decided.length;
    byId("join").disabled = !cursor.mergeable;
    const choice = (value, index) =>
      Object.assign(element("button", "", element("kbd", "", index + 1), " ", element("bdi", "", value)), { value });
    byId("choices").replaceChildren(...cursor.choices.map(choice));
  }

  startTyping(form) {
    this.field.value = form;
    this.field.focus();
    this.field.select();
    this.#nameAccept();
  }

  #nameAccept() {
    byId("accept").lastChild.textContent = this.#hasEdit || this.typed ? "Accept" : "Keep";
  }

  #facts({ occurrence, scope, targets }) {
    const { edit, type, passage } = occurrence;
    const facts = scope === "one" ? [lineName(passage, this.review)] : [];
    if (edit && targets.length) {
      const confidences = targets.map((one) => one.edit.confidence).sort((one, other) => one - other);
      facts.push(`${[...new Set([confidences[0], confidences.at(-1)].map(percent))].join(" to ")} sure`);
      if (targets.some((one) => one.edit.isFlagged)) facts.push("marked for review");
      if (type.leftAlone.length) facts.push(`left alone in ${counted(type.leftAlone.length, "other place")}`);
    } else if (occurrence.isOwnMerge) {
      facts.push("not merged by the model");
    } else if (!edit) {
      facts.push(type.isUnknown ? "unknown to the model, and left alone" : "left alone by the model");
    }
    if (scope === "one" && occurrence.form !== null) facts.push(occurrence.verdict);
    if (targets.some((one) => one.refuses(one.form) || one.mayRefuse(one.form))) facts.unshift("may not fit the file");
    return facts.join(" · ");
  }
}
