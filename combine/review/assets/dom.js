// What the parts of the page share. The user's text enters the page only as text nodes and attribute values.

const byId = (id) => document.getElementById(id);
const grouped = (count) => count.toLocaleString("en");
const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
const listed = (names) => names.slice(0, 3).join(", ") + (names.length > 3 ? ` and ${names.length - 3} more` : "");
/** Rounded down, as on the page of changes, so that nothing less sure shows as 100%. */
const percent = (share) => `${Math.floor(share * 100 + 1e-9)}%`;
const baseName = (path) => String(path).split(/[\\/]/).pop();
const MARKS = { accepted: "✓", kept: "✓", reviewed: "✓", rejected: "✗", corrected: "✎", "partly reviewed": "◐" };

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function mark(verdict) {
  return Object.assign(element("span", "mark", MARKS[verdict] ?? ""), { title: verdict });
}

/** An occurrence as it now stands: the old spelling struck out before the new, or the word that stays. */
function standingNodes({ old, result, verdict }) {
  if (result !== old) return [element("del", "", old), element("ins", verdict, result)];
  return [verdict === "unreviewed" ? old : element("span", verdict, old)];
}

function pairNodes(old, forms) {
  const changed = forms.length && !(forms.length === 1 && forms[0] === old);
  return [element("bdi", "", old), ...(changed ? [element("i", "", " → "), element("bdi", "", forms.join(", "))] : [])];
}

/** A row of buttons of which one is pressed. */
class Switch {
  constructor(id, onChoice) {
    this.buttons = [...byId(id).querySelectorAll("button")];
    this.set(this.buttons[0].value);
    for (const button of this.buttons) {
      button.addEventListener("click", () => {
        this.set(button.value);
        onChoice(button.value);
      });
    }
  }

  set(value) {
    this.value = value;
    for (const button of this.buttons) button.setAttribute("aria-pressed", button.value === value);
  }
}

const ROW_HEIGHT = 30;
const SPARE_ROWS = 4;

/** A list of any length, of which only the rows in view exist. */
class VirtualList {
  items = [];
  selected = -1;
  emptyText = "";
  #drawnAt = 0;

  constructor(box, rowOf, onClick) {
    Object.assign(this, { box, rowOf });
    box.addEventListener("scroll", () => box.scrollTop !== this.#drawnAt && this.draw());
    box.addEventListener("click", (event) => {
      const row = event.target.closest(".row");
      if (row) onClick(this.items[row.getAttribute("aria-posinset") - 1], event);
    });
    new ResizeObserver(() => this.select(this.selected)).observe(box);
    this.rows = box.appendChild(element("div"));
    this.note = box.appendChild(element("p"));
  }

  get pageLength() {
    return Math.max(1, Math.floor(this.box.clientHeight / ROW_HEIGHT) - 1);
  }

  setItems(items) {
    this.items = items;
    this.rows.style.height = `${items.length * ROW_HEIGHT}px`;
    this.box.scrollTop = 0;
  }

  /** Scrolls to the row, with a look ahead unless the pointer is over the list, where rows should hold still. */
  select(index) {
    const { box } = this;
    this.selected = index;
    if (index >= 0) {
      const margin = box.matches(":hover") ? 0 : Math.min(2, Math.floor(this.pageLength / 3));
      const [top, bottom] = [(index - margin) * ROW_HEIGHT, (index + 1 + margin) * ROW_HEIGHT];
      box.scrollTop = Math.min(top, Math.max(box.scrollTop, bottom - box.clientHeight));
    }
    this.draw();
  }

  draw() {
    const { box, items } = this;
    this.#drawnAt = box.scrollTop;
    const first = Math.max(0, Math.floor(box.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const rows = items.slice(first, first + this.pageLength + 2 + 2 * SPARE_ROWS).map((item, shift) => {
      const [row, index] = [this.rowOf(item), first + shift];
      row.id = `${box.id}-${index}`;
      row.classList.add("row");
      Object.assign(row.style, { top: `${index * ROW_HEIGHT}px`, height: `${ROW_HEIGHT}px` });
      row.setAttribute("role", "option");
      row.setAttribute("aria-selected", index === this.selected);
      row.setAttribute("aria-posinset", index + 1);
      row.setAttribute("aria-setsize", items.length);
      return row;
    });
    this.rows.replaceChildren(...rows);
    this.note.textContent = this.emptyText;
    this.note.hidden = items.length > 0;
    box.setAttribute("aria-activedescendant", this.selected < 0 ? "" : `${box.id}-${this.selected}`);
  }
}
