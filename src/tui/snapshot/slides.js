"use strict";

// A mark is [screens, look, path], or [screens, look, text, x, y, width].
// Its screens are pairs: the first that shows it, and the first that no longer does.
const { sentences, looks, marks } = JSON.parse(document.getElementById("film").textContent);
const [sentence, back, slider, counter, next] =
  ["sentence", "back", "slider", "counter", "next"].map((id) => document.getElementById(id));
const picture = document.querySelector("svg");
const backdrop = picture.firstElementChild;
let shown = 0;

function element(name, attributes) {
  const made = document.createElementNS(picture.namespaceURI, name);
  for (const [attribute, value] of Object.entries(attributes)) made.setAttribute(attribute, value);
  return made;
}

function draw(screen) {
  const paths = looks.map(() => "");
  const words = [];
  for (const [screens, look, text, x, y, width] of marks) {
    if (screens.filter((edge) => edge <= screen).length % 2 === 0) continue;
    if (x === undefined) {
      paths[look] += text;
      continue;
    }
    const isAscii = /^[ -~]+$/.test(text);
    const place = isAscii ? { x, y, textLength: width } : { x: x + width / 2, y, "text-anchor": "middle" };
    const word = element("text", { ...looks[look], ...place });
    word.textContent = text;
    words.push(word);
  }
  const shapes = paths.flatMap((d, look) => (d ? [element("path", { ...looks[look], d })] : []));
  picture.replaceChildren(backdrop, ...shapes, ...words);
}

// What stands between backticks is code.
function say(text) {
  const parts = text.split("`");
  if (parts.length % 2 === 0) return sentence.replaceChildren(text);
  sentence.replaceChildren(...parts.map((part, index) => {
    const span = document.createElement(index % 2 === 0 ? "span" : "code");
    span.textContent = part;
    return span;
  }));
}

function show(screen) {
  shown = Math.max(0, Math.min(screen, sentences.length - 1));
  draw(shown);
  say(sentences[shown]);
  slider.value = shown + 1;
  counter.textContent = `${shown + 1} / ${sentences.length}`;
  back.disabled = shown === 0;
  next.disabled = shown === sentences.length - 1;
}

function showNumberInAddress() {
  show((parseInt(location.hash.slice(1), 10) || 1) - 1);
}

back.addEventListener("click", () => show(shown - 1));
next.addEventListener("click", () => show(shown + 1));
slider.addEventListener("input", () => show(slider.value - 1));
window.addEventListener("hashchange", showNumberInAddress);
document.addEventListener("keydown", (event) => {
  // A presenter's remote control sends PageUp and PageDown.
  const moves = { ArrowLeft: -1, ArrowUp: -1, PageUp: -1, ArrowRight: 1, ArrowDown: 1, PageDown: 1, Home: -Infinity, End: Infinity };
  if (!(event.key in moves) || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  show(shown + moves[event.key]);
});
showNumberInAddress();
