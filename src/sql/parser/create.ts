// CREATE and DROP.
import type {
  ColumnDefinition,
  CreateExternalTable,
  Drop,
  DropFunctions,
  Expression,
  Identifier,
  OptionEntry,
  OrderItem,
  Statement,
  TableConstraint,
} from "../ast.ts";
import { parseNames } from "./alias.ts";
import { parseOrderItem } from "./call.ts";
import { parseCreateFunction } from "./create_function.ts";
import { parseCollation, parseType } from "./data_type.ts";
import type { Parser } from "./parser.ts";

type Creation = Pick<CreateExternalTable, "name" | "orReplace" | "ifNotExists" | "temporary">;

interface TableElements {
  readonly columns: ColumnDefinition[];
  readonly constraints: TableConstraint[];
}

/** What other databases create, and what to write instead. */
const UNSUPPORTED_OBJECTS: Readonly<Record<string, string>> = {
  INDEX: "Leave it out: there are no indexes.",
  MATERIALIZED: "Write CREATE TABLE ... AS.",
  PROCEDURE: "Write PREPARE, or run a script.",
  ROLE: "Give the context a policy.",
  SEQUENCE: "Number the rows with row_number().",
  TRIGGER: "Run the statements as a script.",
  TYPE: "Write the type itself, or TEXT for an enum.",
  UNIQUE: "Leave it out: there are no indexes.",
  USER: "Give the context a policy.",
};

/** Begins after `CREATE`. */
export function parseCreate(parser: Parser): Statement {
  const orReplace = parser.accept("OR", "REPLACE");
  const unbounded = parser.accept("UNBOUNDED");
  const external = parser.accept("EXTERNAL") || (unbounded && parser.expected("EXTERNAL"));
  const temporary = parser.accept("TEMPORARY") || parser.accept("TEMP");
  const parseName = (): Creation => {
    const ifNotExists = parser.accept("IF", "NOT", "EXISTS");
    return { name: parser.objectName("a name"), orReplace, ifNotExists, temporary };
  };

  if (external) {
    parser.expect("TABLE");
    return parseExternalTable(parser, parseName(), unbounded);
  }
  if (parser.accept("TABLE")) {
    const table = { ...parseName(), ...parseElements(parser) };
    return { kind: "createTable", ...table, query: parser.accept("AS") ? parser.query() : undefined };
  }
  if (parser.accept("FUNCTION") || parser.accept("MACRO")) return parseCreateFunction(parser, orReplace);
  if (parser.accept("VIEW")) {
    const view = { ...parseName(), columns: parser.at("(") ? parseNames(parser) : [] };
    parser.expect("AS");
    return { kind: "createView", ...view, query: parser.query() };
  }
  const kind = !orReplace && !temporary &&
    parser.acceptOneOf({ SCHEMA: "createSchema", DATABASE: "createDatabase" } as const);
  if (!kind) return refuseObject(parser, "CREATE");
  const { name, ifNotExists } = parseName();
  return { kind, name, ifNotExists };
}

/** Begins after `DROP`. */
export function parseDrop(parser: Parser): Drop | DropFunctions {
  if (parser.accept("FUNCTION") || parser.accept("MACRO")) return parseDropFunctions(parser);
  const object =
    parser.acceptOneOf({ TABLE: "table", VIEW: "view", SCHEMA: "schema", DATABASE: "database" } as const) ??
      refuseObject(parser, "DROP");
  const ifExists = parser.accept("IF", "EXISTS");
  const names = parser.list(() => parser.objectName("a name"));
  const cascade = parser.acceptOneOf({ CASCADE: true, RESTRICT: false }) ?? false;
  return { kind: "drop", object, names, ifExists, cascade };
}

/** A name has one function, so the types that may follow it choose nothing. */
function parseDropFunctions(parser: Parser): DropFunctions {
  const ifExists = parser.accept("IF", "EXISTS");
  const names = parser.list(() => {
    const name = parser.identifier("the function's name");
    if (parser.accept("(")) parser.listUntil(")", () => parseType(parser));
    return name;
  });
  return { kind: "dropFunctions", names, ifExists };
}

function refuseObject(parser: Parser, verb: string): never {
  const { key } = parser.peek();
  if (Object.hasOwn(UNSUPPORTED_OBJECTS, key)) {
    parser.refuse({ feature: `${verb} ${key}`, hint: UNSUPPORTED_OBJECTS[key] });
  }
  return parser.expected("TABLE, VIEW, FUNCTION, SCHEMA or DATABASE");
}

function parseElements(parser: Parser): TableElements {
  const elements: TableElements = { columns: [], constraints: [] };
  if (!parser.accept("(")) return elements;
  parser.listUntil(")", () => {
    const constraint = parseConstraint(parser);
    if (constraint) elements.constraints.push(constraint);
    else elements.columns.push(parseColumn(parser, elements.constraints));
  });
  return elements;
}

export function parseColumn(parser: Parser, constraints: TableConstraint[]): ColumnDefinition {
  const { start } = parser.peek();
  const name = parser.identifier("a column name");
  const type = parseType(parser);
  let collation: string | undefined;
  let nullable = true;
  let defaultValue: Expression | undefined;
  for (;;) {
    const constraint = parseConstraint(parser, name);
    if (constraint) constraints.push(constraint);
    else if (parser.accept("NOT", "NULL")) nullable = false;
    else if (parser.accept("COLLATE")) collation = parseCollation(parser);
    else if (parser.accept("DEFAULT")) defaultValue = parser.expression();
    else if (!parser.accept("NULL")) {
      return { name, type, nullable, collation, default: defaultValue, span: parser.spanFrom(start) };
    }
  }
}

/** The constraint that comes next, if one does: of the table, or of the column just defined. */
function parseConstraint(parser: Parser, column?: Identifier): TableConstraint | undefined {
  const { start } = parser.peek();
  if (parser.accept("CONSTRAINT")) parser.identifier("the constraint's name");
  const finish = (kind: TableConstraint["kind"], columns: Identifier[]): TableConstraint => {
    if (kind === "foreignKey") {
      parser.expect("REFERENCES");
      parser.objectName();
      if (parser.at("(")) parseNames(parser);
    }
    return { kind, columns, span: parser.spanFrom(start) };
  };
  const keys = (): Identifier[] => column ? [column] : parseNames(parser);

  if (parser.accept("PRIMARY", "KEY")) return finish("primaryKey", keys());
  if ((column || parser.peek(1).key === "(") && parser.accept("UNIQUE")) return finish("unique", keys());
  if (column ? parser.at("REFERENCES") : parser.accept("FOREIGN", "KEY")) return finish("foreignKey", keys());
  if (!parser.accept("CHECK", "(")) return undefined;
  parser.expression();
  parser.expect(")");
  return finish("check", []);
}

function parseExternalTable(parser: Parser, creation: Creation, unbounded: boolean): CreateExternalTable {
  if (creation.orReplace && creation.ifNotExists) {
    parser.fail("Cannot have both OR REPLACE and IF NOT EXISTS", creation.name.span);
  }
  const elements = parseElements(parser);
  const orders: OrderItem[][] = [];
  const { format, location, partitionedBy = [], options = [] } = parseFileClauses(parser, { elements, orders });
  return {
    kind: "createExternalTable",
    ...creation,
    ...elements,
    unbounded,
    format: format ?? parser.expected("STORED AS"),
    location: location ?? parser.expected("LOCATION"),
    partitionedBy,
    orders,
    options,
  };
}

interface FileClauses {
  format?: string;
  location?: string;
  partitionedBy?: Identifier[];
  options?: OptionEntry[];
}

/** The clauses of `COPY` or, given a table to add to, of `CREATE EXTERNAL TABLE`. They come in any order. */
export function parseFileClauses(
  parser: Parser,
  table?: { readonly elements: TableElements; readonly orders: OrderItem[][] },
): FileClauses {
  const clauses: FileClauses = {};
  const begins = (clause: keyof FileClauses, ...words: string[]): boolean => {
    if (!parser.at(words[0])) return false;
    if (clause in clauses) parser.fail(`${words.join(" ")} is given twice`);
    parser.expect(...words);
    return true;
  };
  const partitionColumn = (): Identifier => {
    if (!table || parser.peek(1).kind !== "word") return parser.identifier("a column name");
    table.elements.columns.push(parseColumn(parser, table.elements.constraints));
    return table.elements.columns.at(-1)!.name;
  };
  for (;;) {
    if (begins("format", "STORED", "AS")) clauses.format = parser.identifier("a file format").text.toLowerCase();
    else if (table && begins("location", "LOCATION")) clauses.location = parser.identifier("a path").text;
    else if (begins("options", "OPTIONS")) clauses.options = parseOptions(parser);
    else if (begins("partitionedBy", "PARTITIONED", "BY")) {
      clauses.partitionedBy = parser.parenthesized(() => parser.list(partitionColumn));
    } else if (parser.at("WITH", "HEADER")) parser.fail("Write OPTIONS ('format.has_header' 'true') for a header");
    else if (table && parser.accept("WITH")) {
      parser.expect("ORDER");
      table.orders.push(parser.parenthesized(() => parser.list(parseOrderItem)));
    } else return clauses;
  }
}

function parseOptions(parser: Parser): OptionEntry[] {
  parser.expect("(");
  return parser.listUntil(")", () => {
    const { start } = parser.peek();
    const key = parser.objectName("an option's name").parts.map(({ text }) => text).join(".");
    return { key, value: parseSettingValue(parser), span: parser.spanFrom(start) };
  });
}

/** A word, a string or a number, as text. */
export function parseSettingValue(parser: Parser): string {
  const sign = parser.acceptOneOf({ "-": "-", "+": "" });
  if (parser.peek().kind === "number") return (sign ?? "") + parser.next().text;
  return sign === undefined ? parser.identifier("a value").text : parser.expected("a number");
}
