import { ConfigError, type Entry, effect } from "setpoint";
import { copyOf, find } from "./dom.js";
import { draft, dropFromLink } from "./settings.js";

/** What the page calls each source. A change is an override until it is saved, a moment later. */
const MARKS: Record<string, string> = {
  default: "Default",
  site: "Site",
  storage: "Yours",
  override: "Yours",
  query: "Link",
};

/** "text.size: expected an integer…" as "Expected an integer…": the field is right beside it. */
function wordingOf({ issues }: ConfigError): string {
  return issues
    .map(({ path, message }) => message.replace(`${path}: `, ""))
    .map((message) => message.charAt(0).toUpperCase() + message.slice(1))
    .join(" ");
}

/** Ties a row to an entry or a part, of the store or its fork. Returns a function that unties it. */
export function bindRow(row: HTMLElement, entry: Entry, resetVerb = "Reset"): () => void {
  row.append(copyOf("#row-parts"));
  const inputs = [...row.querySelectorAll("input")];
  const [mark, button, error] = [find(".mark", row), find(".reset", row), find(".error", row)];
  mark.id = `${encodeURIComponent(entry.path)}-mark`;
  error.id = `${encodeURIComponent(entry.path)}-error`;
  button.ariaLabel = button.title = `${resetVerb} ${find(".label", row).textContent}`;
  for (const input of inputs) input.setAttribute("aria-describedby", `${error.id} ${mark.id}`);

  let typedIn: HTMLInputElement | undefined;
  const complain = (problem: string): void => {
    error.textContent = problem;
    for (const input of inputs) {
      input.setCustomValidity(problem);
      input.ariaInvalid = String(!!problem);
    }
  };
  const show = (): void => {
    const text = entry.toText();
    for (const input of inputs) {
      if (input.type === "radio" || input.type === "checkbox") input.checked = input.value === text;
      // Text that is being typed stays, so that "a, " is not tidied to "a".
      else if (input !== typedIn) input.value = text;
    }
    complain("");
  };
  const write = (change: () => void): void => {
    try {
      change();
      dropFromLink(entry.path);
      show();
    } catch (refusal) {
      if (!(refusal instanceof ConfigError)) throw refusal;
      complain(wordingOf(refusal));
    }
  };

  for (const input of inputs) {
    input.addEventListener("input", () => {
      typedIn = input;
      write(() => entry.setText(input.type === "checkbox" ? `${input.checked}` : input.value));
      typedIn = undefined;
    });
  }
  button.addEventListener("click", () => write(() => entry.unset()));
  row.closest("form")?.addEventListener("reset", show);

  const stops = [
    effect(show),
    effect(() => {
      const { source } = entry.origin.value;
      const unsaved = draft.saveStatus.value.unsaved.includes(entry.path);
      mark.textContent = mark.dataset.mark = unsaved ? "Unsaved" : (MARKS[source] ?? source);
    }),
  ];
  return () => {
    for (const stop of stops) stop();
  };
}
