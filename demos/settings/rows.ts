import { signal } from "@preact/signals-core";
import { ConfigError, type Entry, effect } from "setpoint";
import { controlOf } from "./controls.js";
import { settings } from "./settings.js";

/** What the page calls each source. A change is an override until it is saved, a moment later. */
const MARKS: Record<string, string> = {
  default: "Default",
  site: "Site",
  storage: "Yours",
  override: "Yours",
  query: "Link",
};

/** Counts the user's actions: one can change where a value comes from, yet not the value. */
const actions = signal(0);

/** Takes a setting out of the address, where it would outrank the user's choice at the next visit. */
function dropFromLink(path: string): void {
  const address = new URL(location.href);
  if (!address.searchParams.has(path)) return;
  address.searchParams.delete(path);
  history.replaceState(null, "", address);
  void settings.reload();
}

/** "text.size: expected an integer…" as "Expected an integer…": the field is right beside it. */
function wordingOf({ issues }: ConfigError): string {
  return issues
    .map(({ path, message }) => message.replace(`${path}: `, ""))
    .map((message) => message.charAt(0).toUpperCase() + message.slice(1))
    .join(" ");
}

/** Ties a row of the form to its entry. Returns a function that resets it. */
export function bindRow(entry: Entry): () => void {
  const row = document.querySelector(`[data-path="${entry.path}"]`) as HTMLElement;
  const label = row.querySelector(".label") as HTMLElement;
  const inputs = [...row.querySelectorAll("input")];
  const control = controlOf(inputs);

  row.append((document.querySelector("#row-parts") as HTMLTemplateElement).content.cloneNode(true));
  const mark = row.querySelector(".mark") as HTMLElement;
  const button = row.querySelector(".reset") as HTMLButtonElement;
  const error = row.querySelector(".error") as HTMLElement;
  mark.id = `${entry.path}-mark`;
  error.id = `${entry.path}-error`;
  button.ariaLabel = `Reset ${label.textContent}`;
  for (const input of inputs) input.setAttribute("aria-describedby", `${error.id} ${mark.id}`);

  const problem = signal("");

  const act = (write: () => void): void => {
    try {
      write();
      problem.value = "";
      dropFromLink(entry.path);
      actions.value++;
    } catch (refusal) {
      if (!(refusal instanceof ConfigError)) throw refusal;
      problem.value = wordingOf(refusal);
    }
  };
  const reset = (): void => {
    act(() => entry.unset());
    control.show(entry.peek());
  };
  row.addEventListener("input", () => act(() => entry.set(control.read())));
  button.addEventListener("click", reset);

  entry.subscribe((value) => {
    control.show(value);
    problem.value = "";
  });
  effect(() => {
    // `explain` subscribes to nothing, so these say when to ask again.
    void [entry.value, actions.value, settings.status.value];
    const { source } = entry.explain();
    mark.textContent = mark.dataset.mark = MARKS[source] ?? source;
    error.textContent = problem.value;
    for (const input of inputs) input.ariaInvalid = String(!!problem.value);

    // Not `disabled`, which would drop the focus of a keyboard that has just pressed it.
    const idle = !problem.value && (source === "default" || source === "site");
    button.ariaDisabled = String(idle);
    button.tabIndex = idle ? -1 : 0;
  });
  return reset;
}
