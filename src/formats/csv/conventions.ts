// The decimal marks and date orders that columns show beyond doubt, for those that fit several to follow.
import { PERCENT } from "../text/amounts.ts";
import type { DateOrder } from "../text/spelling.ts";
import type { ColumnEvidence } from "./evidence.ts";
import { ANY_NUMBER, COMMA_NUMBER, ordersOf, POINT_NUMBER, VALUE_READINGS, YEAR_FIRST } from "./readings.ts";

/** Whether its numbers have a decimal comma, if they fit only one mark. */
export function ownMark({ readings }: ColumnEvidence): boolean | undefined {
  const fitsComma = (readings & COMMA_NUMBER) !== 0;
  return fitsComma === ((readings & POINT_NUMBER) !== 0) ? undefined : fitsComma;
}

/** The orders that its dates may have. */
export function possibleOrders({ readings, mayBeYearFirst }: ColumnEvidence): readonly DateOrder[] {
  const yearLast = ordersOf(readings & ~YEAR_FIRST);
  return mayBeYearFirst || yearLast.length === 0 ? ordersOf(readings) : yearLast;
}

/** What some columns show. Each finding is kept with the first file that showed it. */
export class Conventions {
  /** True stands for the decimal comma. */
  readonly marks: Map<boolean, string> = new Map();
  readonly orders: Map<DateOrder, string> = new Map();
  /** Currencies and percent signs. The empty one is for bare numbers. */
  readonly units: Map<string, string> = new Map();
  /** Whether any has more than missing-value markers. */
  hasValues: boolean = false;

  add(column: ColumnEvidence, file: string): void {
    if (column.readings === VALUE_READINGS) return;
    this.hasValues = true;
    const mark = ownMark(column);
    if (mark !== undefined) keepFirst(this.marks, mark, file);
    const orders = possibleOrders(column);
    if (orders.length === 1) keepFirst(this.orders, orders[0], file);
    if (column.readings & ANY_NUMBER && (column.unit !== "" || column.hasBareNumber)) {
      keepFirst(this.units, column.unit, file);
    }
  }

  /** The units that cannot share a column, with their files. Bare numbers may be money, but not percentages. */
  clashingUnits(): [unit: string, file: string][] {
    if (this.units.size < 2) return [];
    const units = [...this.units].filter(([unit]) => unit !== "" || this.units.has(PERCENT));
    return units.length > 1 ? units : [];
  }
}

function keepFirst<Finding>(findings: Map<Finding, string>, finding: Finding, file: string): void {
  if (!findings.has(finding)) findings.set(finding, file);
}

/** The conventions of a table's files. */
export class TableConventions {
  readonly all: Conventions = new Conventions();
  readonly #byName: Map<string, Conventions> = new Map();

  add(name: string, column: ColumnEvidence, file: string): void {
    this.all.add(column, file);
    this.of(name).add(column, file);
  }

  /** Those of one column. */
  of(name: string): Conventions {
    if (!this.#byName.has(name)) this.#byName.set(name, new Conventions());
    return this.#byName.get(name)!;
  }
}
