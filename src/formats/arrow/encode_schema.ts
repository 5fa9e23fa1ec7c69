// Fields as the schema table of an IPC message or footer.
import { unreachable } from "../../common/errors.ts";
import { type DataType, type Field, valueType } from "../../types/data_type.ts";
import { byteWidth } from "../../vector/arrow/fixed_width.ts";
import { DATE_BITS, FLOAT_BITS, hasLargeOffsets, INTERVAL_UNITS, TIME_UNITS } from "../../vector/arrow/numbering.ts";
import { integer, type Slots, structs, table, tables, text } from "./flat_writer.ts";
import { TYPE_TAGS, type TypeTag } from "./type_tags.ts";

/** Dictionaries are numbered from 0, each before any within its values. List views are written as lists. */
export function encodeSchema(fields: readonly Field[]): Slots {
  let dictionaryCount = 0;

  function encodeField({ name, type, nullable, metadata }: Field): Slots {
    const encoding = type.kind === "dictionary"
      ? table([integer(8, dictionaryCount++), table(encodeType(type.key).details)])
      : undefined;
    const { tag, details, children = [] } = encodeType(type);
    return [
      text(name),
      integer(1, nullable),
      integer(1, TYPE_TAGS.indexOf(tag)),
      table(details),
      encoding,
      tables(children.map(encodeField)),
      metadata?.size ? tables([...metadata].map((pair) => pair.map(text))) : undefined,
    ];
  }

  return [undefined, tables(fields.map(encodeField))];
}

const STRING_TAGS = { standard: "Utf8", large: "LargeUtf8", view: "Utf8View" } as const;
const BINARY_TAGS = { standard: "Binary", large: "LargeBinary", view: "BinaryView" } as const;

function encodeType(type: DataType): { tag: TypeTag; details: Slots; children?: readonly Field[] } {
  switch (type.kind) {
    case "null":
      return { tag: "Null", details: [] };
    case "boolean":
      return { tag: "Bool", details: [] };
    case "int":
      return { tag: "Int", details: [integer(4, type.bits), integer(1, type.signed)] };
    case "float":
      return { tag: "FloatingPoint", details: [integer(2, FLOAT_BITS.indexOf(type.bits))] };
    case "decimal":
      return { tag: "Decimal", details: [integer(4, type.precision), integer(4, type.scale), integer(4, type.bits)] };
    case "string":
      return { tag: STRING_TAGS[type.variant], details: [] };
    case "binary":
      return { tag: BINARY_TAGS[type.variant], details: [] };
    case "fixedBinary":
      return { tag: "FixedSizeBinary", details: [integer(4, type.size)] };
    case "date":
      return { tag: "Date", details: [integer(2, DATE_BITS.indexOf(type.bits))] };
    case "time":
      return { tag: "Time", details: [integer(2, TIME_UNITS.indexOf(type.unit)), integer(4, 8 * byteWidth(type))] };
    case "timestamp": {
      const zone = type.zone === null ? undefined : text(type.zone);
      return { tag: "Timestamp", details: [integer(2, TIME_UNITS.indexOf(type.unit)), zone] };
    }
    case "duration":
      return { tag: "Duration", details: [integer(2, TIME_UNITS.indexOf(type.unit))] };
    case "interval":
      return { tag: "Interval", details: [integer(2, INTERVAL_UNITS.indexOf(type.unit))] };
    case "list":
      if (type.size !== null) return { tag: "FixedSizeList", details: [integer(4, type.size)], children: [type.item] };
      return { tag: hasLargeOffsets(type) ? "LargeList" : "List", details: [], children: [type.item] };
    case "struct":
      return { tag: "Struct", details: [], children: type.fields };
    case "map":
      return { tag: "Map", details: [integer(1, type.sorted)], children: [type.entries] };
    case "union": {
      const details = [integer(2, type.dense), structs(4, type.typeIds.map((id) => [id]))];
      return { tag: "Union", details, children: type.fields };
    }
    case "dictionary":
      return encodeType(valueType(type));
    default:
      return unreachable(type);
  }
}
