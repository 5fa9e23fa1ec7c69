// ALTER TABLE and ALTER VIEW.
import type { AlterTable, ColumnChange, RenameTable, TableConstraint } from "../ast.ts";
import { parseColumn } from "./create.ts";
import { parseType } from "./data_type.ts";
import type { Parser } from "./parser.ts";

const RECREATE = "Make the table anew, with CREATE OR REPLACE TABLE.";

/** Begins after `ALTER`. */
export function parseAlter(parser: Parser): AlterTable | RenameTable {
  const object = parser.acceptOneOf({ TABLE: "table", VIEW: "view" } as const) ??
    parser.refuse({ feature: `ALTER ${parser.peek().key}`, hint: "Only a table or a view can be altered." });
  const ifExists = parser.accept("IF", "EXISTS");
  const table = parser.objectName();
  if (object === "view") parser.expect("RENAME", "TO");
  if (object === "view" || parser.accept("RENAME", "TO")) {
    return { kind: "renameTable", object, table, ifExists, newName: parser.identifier("the new name") };
  }
  return { kind: "alterTable", table, ifExists, changes: parser.list(parseChange) };
}

function parseChange(parser: Parser): ColumnChange {
  const verb = parser.acceptOneOf({ ADD: "add", DROP: "drop", RENAME: "rename", ALTER: "alter" } as const) ??
    parser.expected("ADD, DROP, RENAME or ALTER");
  if (["CONSTRAINT", "PRIMARY", "FOREIGN", "UNIQUE", "CHECK"].includes(parser.peek().key)) {
    parser.refuse({ feature: "Changing a table's constraints", hint: RECREATE });
  }
  parser.accept("COLUMN");
  if (verb === "add") return parseAddition(parser);
  const ifExists = verb === "drop" && parser.accept("IF", "EXISTS");
  const column = parser.identifier("a column name");
  if (verb === "drop") {
    if (!parser.accept("CASCADE")) parser.accept("RESTRICT");
    return { kind: "dropColumn", column, ifExists };
  }
  if (verb === "rename") {
    parser.expect("TO");
    return { kind: "renameColumn", column, newName: parser.identifier("the new name") };
  }
  if (parser.accept("SET", "DEFAULT")) return { kind: "setDefault", column, value: parser.expression() };
  if (parser.accept("DROP", "DEFAULT")) return { kind: "setDefault", column };
  if (parser.accept("SET", "NOT", "NULL")) return { kind: "setNullable", column, nullable: false };
  if (parser.accept("DROP", "NOT", "NULL")) return { kind: "setNullable", column, nullable: true };
  if (!parser.accept("SET", "DATA", "TYPE") && !parser.accept("SET", "TYPE")) parser.expect("TYPE");
  const type = parseType(parser);
  return { kind: "setType", column, type, using: parser.accept("USING") ? parser.expression() : undefined };
}

function parseAddition(parser: Parser): ColumnChange {
  const ifNotExists = parser.accept("IF", "NOT", "EXISTS");
  const constraints: TableConstraint[] = [];
  const definition = parseColumn(parser, constraints);
  if (constraints.length > 0) {
    parser.refuse({ feature: "A constraint on an added column", hint: RECREATE }, constraints[0].span);
  }
  return { kind: "addColumn", definition, ifNotExists };
}
