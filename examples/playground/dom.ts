/// <reference lib="dom" />
/// <reference lib="dom.iterable" />

/** The element of the page with this id. */
export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

/** A new element. Strings among the children become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  children: Iterable<Node | string> = [],
): HTMLElementTagNameMap[Tag] {
  const parent = Object.assign(document.createElement(tag), properties);
  for (const child of children) parent.append(child);
  return parent;
}
