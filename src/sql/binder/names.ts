// How a written name is matched with those that exist.
import { closestName } from "../../common/closest_name.ts";
import { QuernError } from "../../common/errors.ts";
import type { Settings } from "../../common/settings.ts";
import type { Identifier } from "../ast.ts";

/** The name that an identifier stands for. */
export function normalizeIdentifier({ text, quoted }: Identifier, settings: Settings): string {
  return quoted || !settings["sql_parser.enable_ident_normalization"] ? text : text.toLowerCase();
}

/** Whether the identifier means `name` or, where `loosely` is set and allowed, differs from it only in case. */
export function matchesName(identifier: Identifier, name: string, settings: Settings, loosely: boolean): boolean {
  if (normalizeIdentifier(identifier, settings) === name) return true;
  const mayFold = loosely && !identifier.quoted && settings["sql_parser.case_insensitive_fallback"];
  return mayFold && identifier.text.toLowerCase() === name.toLowerCase();
}

/** The items that have this name or, if none has, those whose name differs only in case. */
export function findByName<Item>(
  identifier: Identifier,
  items: readonly Item[],
  nameOf: (item: Item) => string,
  settings: Settings,
): Item[] {
  const find = (loosely: boolean): Item[] =>
    items.filter((item) => matchesName(identifier, nameOf(item), settings, loosely));
  const exact = find(false);
  return exact.length > 0 ? exact : find(true);
}

/** The one item that has this name. `what` says what it is, as in "column". */
export function getByName<Item extends { readonly name: string }>(
  identifier: Identifier,
  items: readonly Item[],
  what: string,
  settings: Settings,
): Item {
  const found = findByName(identifier, items, ({ name }) => name, settings);
  if (found.length === 1) return found[0];
  const { text, span } = identifier;
  if (found.length > 1) throw new QuernError("plan", `The ${what} "${text}" is ambiguous`, { span });
  const suggestion = closestName(text, items.map(({ name }) => name));
  throw new QuernError("plan", `Cannot find ${what} "${text}"`, { span, suggestion });
}
