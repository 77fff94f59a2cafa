// The panel that shows what the cursor is on, with a button for each decision.

class Panel {
  constructor(review, { onScope, onForm }) {
    this.review = review;
    this.field = byId("form");
    this.scope = new Switch("scope", onScope);
    byId("typing").addEventListener("submit", (event) => {
      event.preventDefault();
      if (tidy(this.field.value)) onForm(tidy(this.field.value));
    });
    byId("choices").addEventListener("click", (event) => {
      const button = event.target.closest("button");
      if (button) onForm(button.value);
    });
  }

  show(cursor) {
    const { occurrence, scope, targets, sample, forAll, whole } = cursor;
    byId("word").replaceChildren(
      ...pairNodes(
        sample.old,
        distinctForms(targets, (one) => one.result, sample),
      ),
    );
    byId("facts").textContent = this.#facts(cursor);
    const [all, one] = this.scope.buttons;
    all.textContent =
      forAll.length < whole.length ? `The other ${grouped(forAll.length)}` : `All ${grouped(whole.length)}`;
    one.textContent = "This one";
    this.scope.set(scope);
    byId("scope").hidden = occurrence.group.length === 1;
    byId("accept").lastChild.textContent = occurrence.edit ? "Accept" : "Keep";
    byId("reject").disabled = !occurrence.edit;
    byId("clear").disabled = !cursor.decided.length;
    byId("join").disabled = !cursor.mergeable;
    const choice = (value, index) =>
      Object.assign(element("button", "", element("kbd", "", index + 1), " ", element("bdi", "", value)), { value });
    byId("choices").replaceChildren(...cursor.choices.map(choice));
    this.field.value = "";
  }

  startTyping(form) {
    this.field.value = form;
    this.field.focus();
    this.field.select();
  }

  #facts({ occurrence, scope, targets }) {
    const { edit, type, passage } = occurrence;
    const facts = scope === "one" ? [lineName(passage, this.review)] : [];
    if (edit && targets.length) {
      const confidences = targets.map((one) => one.edit.confidence).sort((one, other) => one - other);
      facts.push(`${[...new Set([confidences[0], confidences.at(-1)].map(percent))].join(" to ")} sure`);
      if (targets.some((one) => one.edit.isFlagged)) facts.push("marked for review");
      if (type.leftAlone.length) facts.push(`left alone in ${counted(type.leftAlone.length, "other place")}`);
    } else if (passage.wordsIn(occurrence.start, occurrence.end).length > 1) {
      facts.push("not merged by the model");
    } else if (!edit) {
      facts.push(type.isUnknown ? "unknown to the model, and left alone" : "left alone by the model");
    }
    if (scope === "one" && occurrence.form !== null) facts.push(occurrence.verdict);
    return facts.join(" · ");
  }
}
