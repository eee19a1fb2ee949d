import { find } from "./dom.js";

/** Shows a problem that belongs to no one field. */
export function showNotice(message: string): void {
  const notices = find("#notices");
  if ([...notices.children].some(({ textContent }) => textContent === message)) return;
  notices.append(
    Object.assign(document.createElement("p"), { className: "notice", textContent: message }),
  );
}
