// Signatures of list functions, whose lists and elements must agree on one item type.
import { commonType } from "../../types/coercion.ts";
import { type DataType, Int64, listType, Null, sameType, type TypeOf, valueType } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import type { Signature } from "../function.ts";
import type { TypeClass } from "../signature.ts";
import { BIGINT, typeClass } from "../type_classes.ts";

/** A list as a row function sees it. */
export type List = readonly Value[];

/** Any list, as it is. */
export const LIST: TypeClass = typeClass("List", (type) => type.kind === "list", listType(Null));

/** A list of strings, as it is. */
export const STRINGS: TypeClass = {
  label: "List",
  coerce: (type) => type.kind === "list" && type.item.type.kind === "string" ? type : undefined,
};

/** The type of the items of the first argument, which is a list. */
export function firstItemType(types: readonly DataType[]): DataType {
  return (types[0] as TypeOf<"list">).item.type;
}

/** A list of `item` of any length, which is large if any of the `sources` is. */
export function listLike(sources: readonly DataType[], item: DataType): TypeOf<"list"> {
  const large = sources.some((type) => type.kind === "list" && type.variant.startsWith("large"));
  return listType(item, large ? "large" : "standard");
}

/** The type of a list made of some of the items of the first argument. */
export function sublistType(types: readonly DataType[]): DataType {
  return { ...listLike(types.slice(0, 1), Null), item: (types[0] as TypeOf<"list">).item };
}

/** How many lists deep a type is. */
export function listDepth(type: DataType): number {
  return type.kind === "list" ? 1 + listDepth(type.item.type) : 0;
}

/** The type of the values at the bottom of nested lists. */
export function leafType(type: DataType): DataType {
  return type.kind === "list" ? leafType(type.item.type) : type;
}

type Role = "List" | "Element" | "Integer";

/** Casts the lists' items and the elements to their common type. Without `returns`, the result is a list of it. */
export function listSignature(
  parameters: Readonly<Record<string, Role>>,
  { optional = 0, returns }: { readonly optional?: number; readonly returns?: DataType } = {},
): Signature {
  const parameterNames = Object.keys(parameters);
  const roles = Object.values(parameters);
  const required = roles.length - optional;
  return {
    forms: [parameterNames.map((name, i) => `${name}${i < required ? "" : "?"}: ${roles[i]}`).join(", ")],
    parameterNames,
    resolve(args) {
      if (args.length < required || args.length > roles.length) return undefined;
      const given = args.map((arg) => valueType(arg.type));
      const items: DataType[] = [];
      for (const [i, type] of given.entries()) {
        if (roles[i] === "Element") items.push(type);
        else if (roles[i] === "List" && type.kind === "list") items.push(type.item.type);
        else if ((roles[i] === "List" ? LIST : BIGINT).coerce(type) === undefined) return undefined;
      }
      const item = items.length === 0 ? Null : commonType(items);
      if (item === undefined) return undefined;
      const list = listLike(given.filter((_, i) => roles[i] === "List"), item);
      const types = given.map((type, i) => {
        if (roles[i] !== "List") return roles[i] === "Element" ? item : Int64;
        return type.kind === "list" && sameType(type.item.type, item) ? type : list;
      });
      return { args: types, returns: returns ?? list };
    },
  };
}
