// The columns that a name may mean.
import { closestName } from "../../common/closest_name.ts";
import { QuernError } from "../../common/errors.ts";
import type { Settings } from "../../common/settings.ts";
import type { Column, ColumnId, TableName } from "../../plan/expr.ts";
import { printColumn, printTableName } from "../../plan/print_expr.ts";
import type { Identifier } from "../ast.ts";
import { matchesName } from "./names.ts";
import type { OuterAggregates } from "./outer_aggregates.ts";

/** A column has at most a catalog, a schema and a table before it. */
const MAX_QUALIFIERS = 3;

/** How many columns an error lists. */
const LISTED_COLUMNS = 12;

/** A column, and the names of the struct members that follow it. */
export interface ColumnMatch {
  readonly column: Column;
  readonly members: readonly Identifier[];
}

/** The columns of one `FROM` clause, within those of the queries around it. */
export class Scope {
  readonly columns: readonly Column[];
  readonly outer: Scope | undefined;
  /** Present in the clauses that may hold aggregates. */
  readonly aggregates: OuterAggregates | undefined;
  /** Key columns that `USING` has merged. Only a qualified name reaches them. */
  readonly #hidden: ReadonlySet<ColumnId>;
  #byFoldedName: Map<string, Column[]> | undefined;

  constructor(
    columns: readonly Column[],
    outer?: Scope,
    hidden: ReadonlySet<ColumnId> = new Set(),
    aggregates?: OuterAggregates,
  ) {
    this.columns = columns;
    this.outer = outer;
    this.aggregates = aggregates;
    this.#hidden = hidden;
  }

  /** The same columns, for clauses whose subqueries may hand aggregates to this query. */
  collecting(aggregates: OuterAggregates): Scope {
    const scope = new Scope(this.columns, this.outer, this.#hidden, aggregates);
    scope.#byFoldedName = this.#byFoldedName;
    return scope;
  }

  /** What `*` stands for. */
  visible(): Column[] {
    return this.columns.filter(({ id }) => !this.#hidden.has(id));
  }

  /** What `qualifier.*` stands for. */
  ofRelation(qualifier: readonly Identifier[], settings: Settings): Column[] {
    const find = (loosely: boolean): Column[] =>
      this.columns.filter(({ relation }) => isRelation(qualifier, relation, settings, loosely));
    const exact = find(false);
    return exact.length > 0 ? exact : find(true);
  }

  /** Whether any of the ids is that of one of this scope's own columns or aggregates. */
  hasAny(ids: ReadonlySet<ColumnId>): boolean {
    return this.columns.some(({ id }) => ids.has(id)) || this.aggregates?.hasAny(ids) === true;
  }

  /** This scope and those around it, from the inside out. */
  chain(): Scope[] {
    const scopes: Scope[] = [this];
    for (let scope = this.outer; scope; scope = scope.outer) scopes.push(scope);
    return scopes;
  }

  /** Looks among this scope's own columns. As many parts as can be are taken for the qualifier. */
  find(parts: readonly Identifier[], settings: Settings, loosely: boolean): ColumnMatch | undefined {
    for (let at = Math.min(parts.length - 1, MAX_QUALIFIERS); at >= 0; at--) {
      const qualifier = parts.slice(0, at);
      const found = this.#named(parts[at].text).filter(({ id, name, relation }) =>
        matchesName(parts[at], name, settings, loosely) &&
        (at === 0 ? !this.#hidden.has(id) : isRelation(qualifier, relation, settings, loosely))
      );
      if (found.length === 1) return { column: found[0], members: parts.slice(at + 1) };
      if (found.length > 1) {
        const choices = found.slice(0, LISTED_COLUMNS).map((column) => `"${printColumn(column)}"`).join(" or ");
        throw new QuernError("plan", `Column "${spell(parts)}" is ambiguous: it may be ${choices}`);
      }
    }
    return undefined;
  }

  /** The error for a name that means nothing here. `others` are further names that it might have meant. */
  notFound(parts: readonly Identifier[], others: readonly string[] = []): QuernError {
    const columns = this.chain().flatMap((scope) => scope.columns);
    const names = parts.length > 1 ? columns.map(printColumn) : [...columns.map(({ name }) => name), ...others];
    const suggestion = closestName(spell(parts), names);
    const relations = new Set(this.columns.map(({ relation }) => relation && printTableName(relation)));
    const [only] = relations.size === 1 && parts.length === 1 ? relations : [];
    const listed = names.slice(0, LISTED_COLUMNS).join(", ") + (names.length > LISTED_COLUMNS ? ", ..." : "");
    const hint = suggestion === undefined && names.length > 0 ? `The columns are: ${listed}` : undefined;
    return new QuernError("plan", `Cannot find column "${spell(parts)}"${only ? ` in "${only}"` : ""}`, {
      suggestion,
      hint,
    });
  }

  #named(name: string): readonly Column[] {
    this.#byFoldedName ??= indexByFoldedName(this.columns, (column) => column.name);
    return this.#byFoldedName.get(name.toLowerCase()) ?? [];
  }
}

/** The items by their names in lower case. */
export function indexByFoldedName<Item>(items: readonly Item[], nameOf: (item: Item) => string): Map<string, Item[]> {
  const index = new Map<string, Item[]>();
  for (const item of items) {
    const name = nameOf(item).toLowerCase();
    const namesakes = index.get(name);
    if (namesakes) namesakes.push(item);
    else index.set(name, [item]);
  }
  return index;
}

export function spell(parts: readonly Identifier[]): string {
  return parts.map(({ text }) => text).join(".");
}

/** Only the parts that both names have are compared. */
function isRelation(
  qualifier: readonly Identifier[],
  relation: TableName | null,
  settings: Settings,
  loosely: boolean,
): boolean {
  if (relation === null || qualifier.length > MAX_QUALIFIERS) return false;
  return [relation.table, relation.schema, relation.catalog].every((name, i) => {
    const part = qualifier[qualifier.length - 1 - i];
    return name === undefined || part === undefined || matchesName(part, name, settings, loosely);
  });
}
