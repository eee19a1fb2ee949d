import { effect } from "setpoint";
import { find } from "./dom.js";
import { draft } from "./settings.js";

const { theme, text, name, highlights, swaps } = draft.entries;

/** A word of the article as the reader wants it: replaced, and in a `<mark>`. */
function shown(word: string): Node | string {
  const key = word.toLowerCase();
  const textContent = swaps.at(key).value || word;
  return highlights.value.some((wanted) => wanted.toLowerCase() === key)
    ? Object.assign(document.createElement("mark"), { textContent })
    : textContent;
}

/** Keeps the page and its sample article in step. Each effect runs only for what it reads. */
export function startPreview(): void {
  const article = find("article");

  effect(() => {
    document.documentElement.dataset.theme = theme.value;
  });
  effect(() => {
    article.style.fontFamily = `var(--${text.font.value})`;
    article.style.fontSize = `${text.size.value}px`;
    article.style.textAlign = text.justify.value ? "justify" : "start";
  });
  effect(() => {
    article.style.lineHeight = find("#spacing-value").textContent = text.spacing.value.toFixed(1);
  });
  effect(() => {
    find("#greeting").textContent = `Picked for ${name.value.trim() || "you"}`;
  });
  for (const paragraph of article.querySelectorAll("p")) {
    const words = (paragraph.textContent ?? "").split(/(\p{L}+)/u);
    effect(() => paragraph.replaceChildren(...words.map(shown)));
  }
}
