/** The first element that matches a selector. The page is known to have one. */
export function find<Found extends Element = HTMLElement>(
  selector: string,
  within: ParentNode = document,
): Found {
  return within.querySelector(selector) as Found;
}

/** A copy of what a `<template>` holds. */
export function copyOf(selector: string): DocumentFragment {
  return document.importNode(find<HTMLTemplateElement>(selector).content, true);
}
