// Starts the page, and binds the keys and the buttons.

const data = JSON.parse(byId("data").textContent);
Object.assign(FOLDED_LETTERS, data.foldedLetters);
const app = new App(data);

const openFile = () => byId("file").click();

function openHelp() {
  byId("keys").showModal();
  byId("keys-title").focus();
}

/** These need a text with words. */
const MOVING_KEYS = {
  arrowdown: () => app.move(1),
  arrowup: () => app.move(-1),
  j: () => app.move(1),
  k: () => app.move(-1),
  pagedown: () => app.movePage(1),
  pageup: () => app.movePage(-1),
  end: () => app.move(Infinity),
  home: () => app.move(-Infinity),
  arrowleft: () => app.moveAcross(-1),
  t: () => app.enter(app.cursor.pane === "text" ? "words" : "text"),
  escape: () => (app.hasWord ? app.enter("words") : leaveSearch("escape")),
  n: () => app.nextOpen(),
};
/** These need a word under the cursor. */
const WORD_KEYS = {
  arrowright: () => app.moveAcross(1),
  " ": () => app.toggleScope(),
  a: () => app.accept(),
  r: () => app.reject(),
  e: () => app.startTyping(),
  m: () => app.merge(),
  c: () => app.clear(),
  ...Object.fromEntries([..."123456789"].map((digit) => [digit, () => app.setForm(app.cursor.choices[digit - 1])])),
};
const PAGE_KEYS = {
  z: (event) => (event.shiftKey ? app.redo() : app.undo()),
  y: () => app.redo(),
  s: () => app.save(),
  o: openFile,
  "?": openHelp,
  "/": () => {
    app.enter("words");
    byId("search").select();
    byId("search").focus();
  },
};
/** These work with Ctrl or Cmd as well. */
const USUAL_SHORTCUTS = ["z", "y", "s", "o"];
/** Holding one of these down must not decide on words that nobody has seen. */
const NEVER_REPEATED = /^[acrs1-9]$/;

/** On a keyboard with another alphabet, letters go by their place. */
function keyOf(event) {
  const isOtherLetter = /^(?!\p{Script=Latin})\p{L}$/u.test(event.key) && event.code.startsWith("Key");
  return (isOtherLetter ? event.code.slice("Key".length) : (event.key ?? "")).toLowerCase();
}

function commandFor(event) {
  const [key, { target }] = [keyOf(event), event];
  const isTyping = target.matches("input");
  if (document.querySelector("dialog[open]") || event.isComposing || event.altKey) return null;
  if (event.ctrlKey || event.metaKey)
    return USUAL_SHORTCUTS.includes(key) && (!isTyping || key === "s") && PAGE_KEYS[key];
  if (target === byId("search")) return ["escape", "enter", "arrowdown"].includes(key) && (() => leaveSearch(key));
  if (isTyping) return key === "escape" && (() => app.stopTyping());
  if (key === " " && target.matches("button")) return null;
  if (event.repeat && NEVER_REPEATED.test(key)) return null;
  if (WORD_KEYS[key] && !app.hasWord) return () => app.say("No word is selected. Choose one in the list or the text.");
  return PAGE_KEYS[key] ?? WORD_KEYS[key] ?? (app.cursor && MOVING_KEYS[key]);
}

function leaveSearch(key) {
  if (key === "escape" && byId("search").value) {
    byId("search").value = "";
    app.refresh();
  }
  app.enter("words");
}

document.addEventListener("keydown", (event) => {
  const command = commandFor(event);
  if (!command) return;
  event.preventDefault();
  command(event);
});

const BUTTONS = {
  undo: "z",
  redo: "y",
  save: "s",
  load: "o",
  help: "?",
  accept: "a",
  reject: "r",
  clear: "c",
  join: "m",
};
for (const [id, key] of Object.entries(BUTTONS)) byId(id).addEventListener("click", PAGE_KEYS[key] ?? WORD_KEYS[key]);
byId("restart").addEventListener("click", () => {
  byId("restart-count").textContent = counted(app.review.decided.size, "decision");
  byId("restarting").showModal();
});
byId("restart-now").addEventListener("click", () => {
  byId("restarting").close();
  app.startOver();
});

// The first click of a double click has moved on to the next word, which the second must not decide unseen.
let isClickOnDecision = false;
document.addEventListener(
  "click",
  (event) => {
    if (event.detail < 2) {
      isClickOnDecision = Boolean(event.target.closest("#panel .buttons button"));
    } else if (isClickOnDecision) {
      event.preventDefault();
      event.stopPropagation();
    }
  },
  { capture: true },
);

// A click leaves the focus where the keys work.
document.addEventListener("mousedown", (event) => event.target.closest("button") && event.preventDefault());
for (const pane of ["words", "occurrences", "text"]) {
  byId(pane).addEventListener("keyup", (event) => event.key === "Tab" && app.cursor?.pane !== pane && app.enter(pane));
}

byId("file").addEventListener("change", ({ target }) => {
  if (target.files.length) app.load(target.files[0]);
  target.value = "";
});
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  app.load(event.dataTransfer.files[0]);
});

addEventListener("storage", (event) => {
  if (event.key === app.store.key) app.followOtherTab();
});
addEventListener("pagehide", () => app.store.flush());
addEventListener("blur", () => app.store.flush());
addEventListener("beforeunload", (event) => {
  app.store.flush();
  if (app.store.hasFailed && app.store.isAheadOfFile) event.preventDefault();
});

function describe({ files, head }) {
  const [{ name }, ...others] = files;
  const title = baseName(name) + (others.length ? ` and ${grouped(others.length)} more` : "");
  byId("title").textContent = title;
  document.title = `${title}: spelling review`;
  byId("commands").textContent = data.commands.join("\n");
  byId("model").textContent = `blocknorm · ${head.model}`;
  for (const id of ["text", "word", "choices"]) byId(id).lang = head.lang;
}

describe(app.review);
app.say(
  app.review.decided.size
    ? `Going on with ${counted(app.review.decided.size, "decision")}.`
    : "A accepts, R rejects, and ? shows all the keys.",
);
