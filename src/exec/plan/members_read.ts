// Which members of its structs a plan reads, so that a scan can leave the others out.
import type { FunctionRegistry } from "../../functions/registry.ts";
import type { CallExpr, Column, ColumnId, Expr } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { operandsOf } from "../../plan/walk_expr.ts";
import { exprsOf, inputsOf } from "../../plan/walk_plan.ts";
import type { DataType } from "../../types/data_type.ts";
import { type Members, mergeMembers, NO_MEMBERS } from "../../types/members.ts";

/** Functions that look only at the lengths and NULLs of their first argument. */
const SHAPE_FUNCTIONS: ReadonlySet<string> = new Set([
  "is null",
  "is not null",
  "array_length",
  "cardinality",
  "empty",
]);

export class MembersRead {
  readonly #functions: FunctionRegistry;
  readonly #byColumn: Map<ColumnId, Members> = new Map();

  constructor(root: Plan, functions: FunctionRegistry) {
    this.#functions = functions;
    for (const column of root.schema) this.#add(column, "all");
    this.#visit(root);
  }

  of({ id, type }: Column): Members {
    return hasMembers(type) ? this.#byColumn.get(id) ?? NO_MEMBERS : "all";
  }

  /** Top down, so all that is read of a node's columns is known by the time that it is reached. */
  #visit(plan: Plan): void {
    const inputs = inputsOf(plan);
    exprsOf(plan).forEach((expr, i) => this.#read(expr, plan.kind === "project" ? this.of(plan.schema[i]) : "all"));
    if (plan.kind === "unnest") {
      const items = plan.schema.slice(plan.input.schema.length);
      plan.lists.forEach((list, i) => this.#add(plan.input.schema.find(({ id }) => id === list)!, this.of(items[i])));
    } else if (plan.kind === "union") {
      for (const { schema } of inputs) schema.forEach((column, i) => this.#add(column, this.of(plan.schema[i])));
    } else if (plan.kind === "with" || plan.kind === "recursive") {
      const stored = plan.kind === "with" ? [plan.definition] : inputs;
      for (const column of stored.flatMap(({ schema }) => schema)) this.#add(column, "all");
    }
    for (const input of inputs) this.#visit(input);
  }

  /** Notes that `members` of the expression's value are read. */
  #read(expr: Expr, members: Members): void {
    if (expr.kind === "column") return this.#add(expr.column, members);
    operandsOf(expr).forEach((operand, i) => {
      const isContainer = i === 0 && expr.kind === "call" && hasMembers(operand.type);
      this.#read(operand, isContainer ? this.#readOfFirstArgument(expr, members) : "all");
    });
  }

  #readOfFirstArgument({ name, args: [container, ...keys] }: CallExpr, ofResult: Members): Members {
    if (this.#functions.isUserDefined("scalar", name)) return "all";
    if (name === "get_field") return membersAtPath(container.type, keys, ofResult);
    if (name === "array_element") return ofResult;
    return SHAPE_FUNCTIONS.has(name) ? NO_MEMBERS : "all";
  }

  #add(column: Column, members: Members): void {
    if (hasMembers(column.type)) this.#byColumn.set(column.id, mergeMembers(this.of(column), members));
  }
}

/** A file's structs answer to the table's by name, except within maps and lists of a fixed size. */
function hasMembers(type: DataType): boolean {
  return type.kind === "struct" || (type.kind === "list" && type.variant !== "fixed" && hasMembers(type.item.type));
}

/** What is read of a value, given what is read at the end of a path into it. */
function membersAtPath(type: DataType, [key, ...rest]: readonly Expr[], atEnd: Members): Members {
  if (!hasMembers(type)) return "all";
  if (key === undefined) return atEnd;
  if (type.kind !== "struct" || key.kind !== "literal") return "all";
  // A name in lower case may stand for one that is not.
  const member = type.fields.find(({ name }) => name === key.value) ??
    type.fields.find(({ name }) => name.toLowerCase() === key.value);
  return member ? new Map([[member.name, membersAtPath(member.type, rest, atEnd)]]) : "all";
}
