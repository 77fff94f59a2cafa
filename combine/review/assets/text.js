// The whole text with its edits.
//
// It is cut into blocks. Those near the view have an element for each word. The others hold plain text, which costs
// little and which the browser's own search still finds. The blocks lie on sheets, and the browser lays out only the
// sheets in view.

/** In characters. A longer passage is cut between two words. */
const BLOCK_LENGTH = 800;
const BLOCKS_IN_SHEET = 10;
/** For guessing a sheet's height before it has been seen. */
const [LINE_LENGTH, LINE_HEIGHT] = [55, 32];

class TextView {
  #blocks = [];
  #near = new Set();
  #around = [];
  #occurrences = new WeakMap();
  #current = null;

  constructor(review, onPick) {
    const box = (this.box = byId("text"));
    const blockOf = new Map();
    const observer = new IntersectionObserver(
      (entries) => entries.forEach(({ target, isIntersecting }) => this.#setNear(blockOf.get(target), isIntersecting)),
      { root: box, rootMargin: "300px 0px" },
    );
    for (const file of review.files) {
      if (review.files.length > 1) box.append(element("h3", "", file.name));
      const blocks = blocksOf(file.passages).map((pieces) => ({ pieces, element: plainBlock(pieces) }));
      for (let first = 0; first < blocks.length; first += BLOCKS_IN_SHEET) {
        box.append(sheetOf(blocks.slice(first, first + BLOCKS_IN_SHEET)));
      }
      for (const block of blocks) {
        this.#blocks.push(block);
        blockOf.set(block.element, block);
        observer.observe(block.element);
      }
    }
    box.addEventListener("click", (event) => {
      const occurrence = this.#occurrences.get(event.target.closest(".word"));
      const isDoubleClick = event.detail > 1;
      // Dragging over the text selects it, to be copied.
      if (occurrence && (isDoubleClick || getSelection().isCollapsed)) onPick(occurrence, isDoubleClick);
    });
    new ResizeObserver(() => this.show(this.#current)).observe(box);
    new Switch("view", (view) => {
      box.dataset.view = view;
      this.show(this.#current);
    });
  }

  show(occurrence) {
    this.#current = occurrence;
    if (!occurrence) return;
    const index = bisect(this.#blocks, ({ pieces }) => inTextOrder(pieces[0], occurrence) > 0) - 1;
    const around = this.#blocks.slice(Math.max(0, index - 1), index + 2);
    // Sheets that are skipped have only a guessed height, which would put the word in the wrong place.
    for (const block of this.#around) block.element.parentNode.style.contentVisibility = "";
    for (const block of around) block.element.parentNode.style.contentVisibility = "visible";
    this.#around = around;
    for (const block of new Set([...this.#near, ...around])) this.#draw(block);
    const shown = this.#blocks[index].element.querySelector(".current") ?? this.#blocks[index].element;
    const [word, view] = [shown, this.box].map((one) => one.getBoundingClientRect());
    if (word.top < view.top || word.bottom > view.bottom) this.box.scrollTop += word.top - view.top - view.height / 3;
  }

  #setNear(block, isNear) {
    if (isNear) {
      this.#near.add(block);
      this.#draw(block);
    } else {
      this.#near.delete(block);
    }
  }

  #draw(block) {
    const version = block.pieces.reduce((sum, { passage }) => sum + passage.version, 0);
    if (block.version !== version)
      block.element.replaceChildren(...block.pieces.map((piece) => this.#paragraph(piece)));
    block.version = version;
    const current = this.#current;
    for (const word of block.element.querySelectorAll(".word")) {
      const { type, passage, start, end } = this.#occurrences.get(word);
      word.classList.toggle("alike", type === current?.type);
      word.classList.toggle("current", passage === current?.passage && start < current.end && current.start < end);
    }
  }

  #paragraph({ passage, start, end }) {
    const paragraph = element("p");
    paragraph.dir = "auto";
    if (!start) paragraph.dataset.line = passage.line;
    let position = start;
    for (const occurrence of passage.standing(start, end)) {
      // A merge may have begun in the piece before.
      const word = element("span", "word", ...(occurrence.start >= start ? standingNodes(occurrence) : []));
      this.#occurrences.set(word, occurrence);
      paragraph.append(passage.text.slice(position, occurrence.start), word);
      position = occurrence.end;
    }
    paragraph.append(passage.text.slice(position, end));
    return paragraph;
  }
}

/** Lists of pieces, each {passage, start, end}. */
function blocksOf(passages) {
  const blocks = [];
  let length = Infinity;
  for (const passage of passages) {
    const starts = [0];
    for (const { start } of passage.words) if (start - starts.at(-1) > BLOCK_LENGTH) starts.push(start);
    starts.forEach((start, index) => {
      const end = starts[index + 1] ?? passage.text.length;
      if (length > BLOCK_LENGTH) {
        blocks.push([]);
        length = 0;
      }
      blocks.at(-1).push({ passage, start, end });
      length += Math.max(end - start, LINE_LENGTH);
    });
  }
  return blocks;
}

function plainBlock(pieces) {
  return element("div", "block", pieces.map(({ passage, start, end }) => passage.text.slice(start, end)).join("\n"));
}

function sheetOf(blocks) {
  const sheet = element("div", "sheet", ...blocks.map((block) => block.element));
  const pieces = blocks.flatMap((block) => block.pieces);
  const lines = pieces.reduce((sum, { start, end }) => sum + Math.ceil((end - start) / LINE_LENGTH), 0);
  sheet.style.containIntrinsicBlockSize = `auto ${lines * LINE_HEIGHT}px`;
  return sheet;
}
