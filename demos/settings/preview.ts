import { effect } from "setpoint";
import { settings } from "./settings.js";

/** Text as nodes, with each of the words in a `<mark>`. */
function highlighted(text: string, words: readonly string[]): (Node | string)[] {
  const wanted = new Set(words.map((word) => word.toLowerCase()));
  return text
    .split(/(\p{L}+)/u)
    .map((part) =>
      wanted.has(part.toLowerCase())
        ? Object.assign(document.createElement("mark"), { textContent: part })
        : part,
    );
}

/** Keeps the page and its sample article in step. Each effect runs only for what it reads. */
export function startPreview(): void {
  const { theme, text, name, highlights } = settings.entries;
  const article = document.querySelector("article") as HTMLElement;
  const greeting = document.querySelector("#greeting") as HTMLElement;
  const spacing = document.querySelector("#spacing-value") as HTMLElement;

  effect(() => {
    document.documentElement.dataset.theme = theme.value;
  });
  effect(() => {
    article.style.fontFamily = `var(--${text.font.value})`;
    article.style.fontSize = `${text.size.value}px`;
    article.style.textAlign = text.justify.value ? "justify" : "start";
  });
  effect(() => {
    article.style.lineHeight = spacing.textContent = text.spacing.value.toFixed(1);
  });
  effect(() => {
    greeting.textContent = `Picked for ${name.value.trim() || "you"}`;
  });
  effect(() => {
    for (const paragraph of article.querySelectorAll("p")) {
      paragraph.replaceChildren(...highlighted(paragraph.textContent ?? "", highlights.value));
    }
  });
}
