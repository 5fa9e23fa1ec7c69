// Making maps, whose keys must be distinct and not NULL.
import { QuernError } from "../../common/errors.ts";
import { commonType } from "../../types/coercion.ts";
import { mapType, memberTypes, Null, type TypeOf, valueType } from "../../types/data_type.ts";
import { displayValue } from "../../types/display.ts";
import { orderingOf } from "../../types/ordering.ts";
import type { Value, ValueKey } from "../../types/value.ts";
import { defineScalar, type RowFunction } from "../define_scalar.ts";
import type { Argument, CallSite, Resolution, ScalarFunction } from "../function.ts";
import { firstItemType, type List } from "../list/list_signature.ts";

const PAIRS_FORM = "key: Any, value: Any, ...";

export const map: ScalarFunction = defineScalar({
  name: "map",
  signature: {
    forms: ["keys: List, values: List", PAIRS_FORM],
    resolve(args) {
      if (!areTwoLists(args)) return args.length === 0 ? undefined : resolvePairs(args);
      const lists = args.map((arg) => valueType(arg.type));
      return { args: lists, returns: mapType(firstItemType([lists[0]]), firstItemType([lists[1]])) };
    },
  },
  strict: false,
  doc: "A map from a list of keys and a list of values, or from keys and values in turn. `MAP {k: v}` makes one too.",
  examples: [{ sql: "map(['a', 'b'], [1, 2])", result: "{a: 1, b: 2}" }],
  prepare(site) {
    if (!areTwoLists(site.args)) return fromPairs(site);
    return (keys: List | null, values: List | null) => keys && values && entriesOf(keys, values, site);
  },
});

export const makeMap: ScalarFunction = defineScalar({
  name: "make_map",
  signature: { forms: [PAIRS_FORM], resolve: resolvePairs },
  strict: false,
  doc: "A map from keys and values in turn.",
  examples: [{ sql: "make_map('a', 1, 'b', 2)", result: "{a: 1, b: 2}" }],
  prepare: fromPairs,
});

function areTwoLists(args: readonly Argument[]): boolean {
  return args.length === 2 && args.every((arg) => valueType(arg.type).kind === "list");
}

function everyOther<Item>(items: readonly Item[], first: 0 | 1): Item[] {
  return items.filter((_, i) => i % 2 === first);
}

function resolvePairs(args: readonly Argument[]): Resolution | undefined {
  if (args.length % 2 !== 0) return undefined;
  if (args.length === 0) return { args: [], returns: mapType(Null, Null) };
  const types = args.map((arg) => arg.type);
  const key = commonType(everyOther(types, 0));
  const value = commonType(everyOther(types, 1));
  return key && value && { args: types.map((_, i) => i % 2 === 0 ? key : value), returns: mapType(key, value) };
}

function fromPairs(site: CallSite): RowFunction {
  return (...pairs: Value[]) => entriesOf(everyOther(pairs, 0), everyOther(pairs, 1), site);
}

function entriesOf(keys: List, values: List, { returns }: CallSite): Value {
  if (keys.length !== values.length) {
    throw new QuernError("execution", `A map needs a value for each key: got ${keys.length} and ${values.length}`);
  }
  const [keyType] = memberTypes((returns as TypeOf<"map">).entries.type);
  const ordering = orderingOf(keyType);
  const seen = new Set<ValueKey>();
  return keys.map((key, i) => {
    if (key === null) throw new QuernError("execution", "The key of a map cannot be NULL");
    if (seen.add(ordering.key(key)).size === i + 1) return [key, values[i]];
    throw new QuernError("execution", `A map cannot have the key ${displayValue(key, keyType)} twice`);
  });
}

export const mapFromEntries: ScalarFunction = defineScalar({
  name: "map_from_entries",
  signature: {
    forms: ["entries: List"],
    resolve(args) {
      const list = args.length === 1 ? valueType(args[0].type) : undefined;
      if (list?.kind !== "list" || list.item.type.kind !== "struct") return undefined;
      const members = memberTypes(list.item.type);
      return members.length === 2 ? { args: [list], returns: mapType(members[0], members[1]) } : undefined;
    },
  },
  doc: "A map from a list of structs that each hold a key and a value.",
  examples: [{ sql: "map_from_entries([('a', 1), ('b', 2)])", result: "{a: 1, b: 2}" }],
  prepare: (site) => (entries: readonly (List | null)[]) =>
    entriesOf(entries.map((entry) => entry && entry[0]), entries.map((entry) => entry && entry[1]), site),
});

export const mapConcat: ScalarFunction = defineScalar({
  name: "map_concat",
  signature: {
    forms: ["map: Map, ..."],
    resolve(args) {
      const type = args.length === 0 ? undefined : commonType(args.map((arg) => arg.type));
      return type?.kind === "map" ? { args: args.map(() => type), returns: type } : undefined;
    },
  },
  strict: false,
  doc: "The entries of all the maps that are not NULL. Of those with one key, the last is kept.",
  examples: [{ sql: "map_concat(MAP {'a': 1, 'b': 2}, MAP {'b': 3})", result: "{a: 1, b: 3}" }],
  prepare({ returns }) {
    const ordering = orderingOf(memberTypes((returns as TypeOf<"map">).entries.type)[0]);
    return (...maps: (readonly List[] | null)[]) => {
      if (maps.every((map) => map === null)) return null;
      const entries = maps.flatMap((map) => map ?? []);
      return [...new Map(entries.map((entry) => [ordering.key(entry[0]!), entry])).values()];
    };
  },
});
