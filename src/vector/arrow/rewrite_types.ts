// Other Arrow types for the same vectors.
import { type DataType, type Field, Int32 } from "../../types/data_type.ts";

/** With Utf8 and Binary for their views, at any depth. apache-arrow reads views only from version 21. */
export function withoutViews(fields: readonly Field[]): readonly Field[] {
  return rewriteTypes(fields, (type) => {
    const isView = (type.kind === "string" || type.kind === "binary") && type.variant === "view";
    return isView ? { ...type, variant: "standard" } : type;
  });
}

/** With dictionary keys of at least 32 bits, at any depth. */
export function withWideKeys(fields: readonly Field[]): readonly Field[] {
  return rewriteTypes(fields, (type) => {
    const isNarrow = type.kind === "dictionary" && type.key.kind === "int" && type.key.bits < 32;
    return isNarrow ? { ...type, key: Int32 } : type;
  });
}

function rewriteTypes(fields: readonly Field[], rewrite: (type: DataType) => DataType): readonly Field[] {
  const inField = (field: Field): Field => ({ ...field, type: rewrite(inChildren(field.type)) });
  function inChildren(type: DataType): DataType {
    switch (type.kind) {
      case "list":
        return { ...type, item: inField(type.item) };
      case "map":
        return { ...type, entries: inField(type.entries) };
      case "struct":
      case "union":
        return { ...type, fields: type.fields.map(inField) };
      case "dictionary":
        return { ...type, value: rewrite(inChildren(type.value)) };
      default:
        return type;
    }
  }
  return fields.map(inField);
}
