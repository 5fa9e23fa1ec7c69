// Whether values of one type may be turned into another: on request, or unasked.
import { type DataType, itemType, memberTypes, sameType, type TypeOf, valueType } from "./data_type.ts";

type Kind = DataType["kind"];

const NUMBERS: readonly Kind[] = ["int", "float", "decimal"];

/** What each kind of type that does not nest can be cast to, besides strings and its own kind. */
const CAST_TARGETS: Readonly<Partial<Record<Kind, readonly Kind[]>>> = {
  boolean: ["int", "float"],
  int: [...NUMBERS, "boolean", "binary", "date", "time", "timestamp", "duration", "interval"],
  float: [...NUMBERS, "boolean", "timestamp", "duration"],
  decimal: [...NUMBERS, "timestamp", "duration"],
  string: [...NUMBERS, "boolean", "binary", "fixedBinary", "date", "time", "timestamp", "duration", "interval"],
  binary: ["fixedBinary"],
  fixedBinary: ["binary"],
  date: ["int", "timestamp"],
  time: ["int", "duration", "interval"],
  timestamp: [...NUMBERS, "date", "time"],
  duration: [...NUMBERS, "interval"],
  interval: ["duration"],
};

/** Whether `CAST` takes this pair of types. It may still refuse single values. */
export function canCast(source: DataType, target: DataType): boolean {
  const [from, to] = [valueType(source), valueType(target)];
  if (from.kind === "null" || to.kind === "null" || sameType(from, to)) return true;
  if (from.kind === "union") return unionMemberFor(from, to) >= 0;
  if (to.kind === "string") return true;
  if (to.kind === "list") return canCastToList(from, to);
  switch (from.kind) {
    case "list":
      return from.size === 1 && canCast(from.item.type, to);
    case "struct":
      return to.kind === "struct" && canCastStruct(from, to);
    case "map": {
      if (to.kind !== "map") return false;
      const targets = memberTypes(itemType(to));
      return memberTypes(itemType(from)).every((member, i) => canCast(member, targets[i]));
    }
    case "fixedBinary":
      return to.kind === "binary";
    case "int":
      if (to.kind === "interval") return from.bits === 32 && to.unit === "yearMonth";
  }
  return from.kind === to.kind || (CAST_TARGETS[from.kind]?.includes(to.kind) ?? false);
}

function canCastToList(from: DataType, to: TypeOf<"list">): boolean {
  if (from.kind !== "list") return (to.size ?? 1) === 1 && canCast(from, to.item.type);
  return (from.size === null || to.size === null || from.size === to.size) && canCast(from.item.type, to.item.type);
}

function canCastStruct(from: TypeOf<"struct">, to: TypeOf<"struct">): boolean {
  const sources = structSources(from, to);
  return sources.some((source) => source >= 0) &&
    to.fields.every(({ type, nullable }, i) => sources[i] < 0 ? nullable : canCast(from.fields[sources[i]].type, type));
}

/** For each member of `to`, the position of the member of `from` that has its name; -1 makes it NULL. */
export function structSources(from: TypeOf<"struct">, to: TypeOf<"struct">): number[] {
  return to.fields.map(({ name }, i) =>
    from.fields[i]?.name === name ? i : from.fields.findIndex((member) => member.name === name)
  );
}

/** The position of the member that a cast of a union reads: the nearest in type. -1 if none can be cast. */
export function unionMemberFor({ fields }: TypeOf<"union">, to: DataType): number {
  const tests = [sameType, (from: DataType) => from.kind === to.kind, canCast];
  const positions = tests.map((test) => fields.findIndex(({ type }) => test(type, to) && canCast(type, to)));
  return positions.find((position) => position >= 0) ?? -1;
}

/** Whether an argument of one type is cast, unasked, to a parameter of another. */
export function canCoerce(source: DataType, target: DataType): boolean {
  const [from, to] = [valueType(source), valueType(target)];
  if (from.kind === "null" || sameType(from, to)) return true;
  switch (to.kind) {
    case "int":
    case "string":
      return from.kind === to.kind;
    case "float":
      if (from.kind === "float") return from.bits <= to.bits;
      return from.kind === "int" || (from.kind === "decimal" && to.bits === 64);
    case "decimal":
      return from.kind === "int" || from.kind === "decimal";
    case "binary":
      return from.kind === "binary" || from.kind === "fixedBinary" || from.kind === "string";
    case "timestamp":
      return from.kind === "timestamp" || from.kind === "date" || from.kind === "string";
    case "date":
    case "time":
    case "duration":
    case "interval":
      return from.kind === to.kind || from.kind === "string";
    case "list":
      return from.kind === "list" && canCast(from, to) && canCoerce(from.item.type, to.item.type);
    case "struct":
    case "map":
      return from.kind === to.kind && canCast(from, to);
    default:
      return false;
  }
}
