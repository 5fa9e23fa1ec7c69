// Chooses each column's type and spelling from a sample. Where two readings give different values, it stays text.
import { QuernError } from "../../common/errors.ts";
import {
  Bool,
  type DataType,
  Date32,
  type Field,
  field,
  Float64,
  Int64,
  isNumeric,
  Null,
  timestampType,
  timeType,
  Utf8,
} from "../../types/data_type.ts";
import { describeValue } from "../../types/display.ts";
import type { ColumnNote, Doubt } from "../column_note.ts";
import { PERCENT } from "../text/amounts.ts";
import { type DateOrder, inferredUnit, type Spelling } from "../text/spelling.ts";
import { Conventions, ownMark, possibleOrders, type TableConventions } from "./conventions.ts";
import { COMMA, SEMICOLON } from "./detect_dialect.ts";
import { type ColumnEvidence, timePatterns } from "./evidence.ts";
import type { CsvConfig } from "./options.ts";
import {
  ANY_DATE,
  ANY_NUMBER,
  BOOLEAN,
  COMMA_FLOAT,
  COMMA_INTEGER,
  ordersOf,
  POINT_FLOAT,
  POINT_INTEGER,
  TIME,
  VALUE_READINGS,
} from "./readings.ts";

/** What the start of a file shows of its columns. */
export interface FileEvidence {
  readonly file: string;
  readonly names: readonly string[];
  readonly columns: readonly ColumnEvidence[];
  readonly declared: readonly Field[] | undefined;
  readonly delimiter: number;
  /** Whether the sample is all of the file, so that no later value can need a wider type. */
  readonly isWhole: boolean;
}

/** What inference settles for one column. */
export interface InferredColumn {
  readonly field: Field;
  readonly spelling: Spelling;
  readonly note: ColumnNote | undefined;
}

/** A column, and where to look for what its values leave open. */
interface Subject {
  readonly column: ColumnEvidence;
  readonly evidence: FileEvidence;
  readonly options: CsvConfig;
  readonly inFile: Conventions;
  /** In the columns of this name in the table's files. */
  readonly inNamesakes: Conventions;
  readonly inTable: Conventions;
}

/** A convention, or null with any files that disagree on it. */
interface Choice<Finding> {
  readonly chosen: Finding | null;
  readonly rivals?: readonly string[];
}

/** `table` is left out where the file is the only one. */
export function inferColumns(evidence: FileEvidence, options: CsvConfig, table?: TableConventions): InferredColumn[] {
  const inFile = new Conventions();
  const none = new Conventions();
  for (const column of evidence.columns) inFile.add(column, evidence.file);
  const patterns = timePatterns(options);
  const isInferred = !evidence.declared && options.detect !== false;
  return evidence.names.map((name, i) => {
    const column = evidence.columns[i];
    const inNamesakes = table?.of(name) ?? none;
    const subject = { column, evidence, options, inFile, inNamesakes, inTable: table?.all ?? none };
    const [mark, order] = [chooseMark(subject), chooseOrder(subject)];
    const declared = evidence.declared?.[i];
    const isAllText = options.schemaInferMaxRecords === 0;
    if (declared ? isNumeric(declared.type) : !isAllText) checkMark(subject, name, mark);
    const unit = inNamesakes.clashingUnits().length === 0 && column.readings & ANY_NUMBER ? column.unit : "";
    const spelling = {
      decimalComma: mark.chosen,
      dateOrder: order.chosen,
      patterns,
      isInferred,
      hasMarkers: isInferred,
      unit,
    };
    if (declared || isAllText) return { field: declared ?? field(name, Utf8), spelling, note: undefined };

    const doubt = strayDoubt(subject) ?? unitDoubt(subject) ?? markDoubt(subject, mark) ?? orderDoubt(subject, order);
    const type = doubt ? Utf8 : typeOf(subject, mark.chosen, order.chosen) ?? Utf8;
    if (type === Utf8) return { field: field(name, type), spelling, note: doubt && { doubt } };
    return { field: field(name, type), spelling, note: keepsText(subject, type) ? { keepsText: true } : undefined };
  });
}

/** What the nearest columns that show anything show. */
function nearest<Finding>(...findings: readonly ReadonlyMap<Finding, string>[]): Choice<Finding> {
  const found = findings.find(({ size }) => size > 0);
  if (found === undefined) return { chosen: null };
  if (found.size === 1) return { chosen: [...found.keys()][0] };
  const files = [...new Set(found.values())];
  return { chosen: null, rivals: files.length > 1 ? files : undefined };
}

function chooseMark({ column, evidence, options, inFile, inNamesakes, inTable }: Subject): Choice<boolean> {
  if (options.decimalComma !== undefined) return { chosen: options.decimalComma };
  const isAmongCommas = evidence.delimiter === COMMA;
  if (isAmongCommas && (inFile.marks.has(false) || column.withComma === undefined)) return { chosen: false };
  const own = ownMark(column);
  if (own !== undefined) return { chosen: own };
  const choice = nearest(inFile.marks, inNamesakes.marks, inTable.marks);
  // Between commas, `"1,234"` was quoted for its thousands unless the table shows otherwise.
  return isAmongCommas && choice.chosen === null && !choice.rivals ? { chosen: false } : choice;
}

function chooseOrder({ column, options, inFile, inNamesakes, inTable }: Subject): Choice<DateOrder> {
  if (options.dateOrder !== undefined) return { chosen: options.dateOrder };
  const possible = possibleOrders(column);
  if (possible.length === 1) return { chosen: possible[0] };
  const choice = nearest(inNamesakes.orders.size === 1 ? inNamesakes.orders : inFile.orders, inTable.orders);
  return choice.chosen === null || possible.includes(choice.chosen) ? choice : { chosen: null };
}

const MARK_ADVICE = { option: "decimal_comma", hint: 'Say whether a comma marks decimals with "decimal_comma".' };
const ORDER_ADVICE = {
  option: "date_order",
  hint: 'Set the option "date_order" to day_first, month_first or year_first.',
};

function shown(text: string): string {
  return describeValue(text, Utf8);
}

function disagreement({ rivals }: Choice<unknown>): string {
  return rivals ? `, and ${rivals[0]} and ${rivals[1]} disagree` : "";
}

/** Alone, `1.250` has a decimal point. Beside files of both kinds, that would be a guess. */
function checkMark({ column, evidence }: Subject, name: string, mark: Choice<boolean>): void {
  if (!mark.rivals || !(column.readings & ANY_NUMBER) || column.withGroupingPoint === undefined) return;
  const reason = `The point in ${shown(column.withGroupingPoint)} may mark thousands or decimals${disagreement(mark)}`;
  throw new QuernError("data", reason, { ...MARK_ADVICE, file: evidence.file, column: name });
}

function strayDoubt({ column: { stray }, evidence: { file } }: Subject): Doubt | undefined {
  if (stray === undefined) return undefined;
  const hint = 'If that stands for NULL, set the option "null_value". TRY_CAST gives NULL for all that does not fit.';
  const details = { file, line: stray.line, option: "null_value", hint };
  return { kind: "value", cause: `it holds ${shown(stray.text)}`, details };
}

function unitDoubt({ inNamesakes }: Subject): Doubt | undefined {
  const units = inNamesakes.clashingUnits().map(([unit, file]) => `${unit || "bare numbers"} in ${file}`);
  if (units.length === 0) return undefined;
  return { kind: "value", cause: `it has ${units[0]}, but ${units[1]}`, details: { hint: "Read the files apart." } };
}

function markDoubt({ column, evidence: { file, delimiter } }: Subject, mark: Choice<boolean>): Doubt | undefined {
  // A bare `1.125` is taken for a decimal. Between semicolons, `1.250` is as likely 1250.
  const isPointInDoubt = column.unit !== "" || (delimiter === SEMICOLON && column.hasRoundGroup);
  const example = column.withComma ?? (isPointInDoubt ? column.withGroupingPoint : undefined);
  if (mark.chosen !== null || example === undefined || !(column.readings & ANY_NUMBER)) return undefined;
  const cause = `the mark in ${shown(example)} may set off thousands or decimals${disagreement(mark)}`;
  return { kind: "decimalMark", cause, details: { ...MARK_ADVICE, file } };
}

function orderDoubt({ column, evidence: { file } }: Subject, order: Choice<DateOrder>): Doubt | undefined {
  if (column.withOrder === undefined) return undefined;
  if (order.chosen !== null && ordersOf(column.readings).includes(order.chosen)) return undefined;
  const cause = order.chosen === null
    ? `the order of day and month is ambiguous in dates such as ${shown(column.withOrder)}${disagreement(order)}`
    : `some of its dates do not fit the order ${order.chosen}`;
  return { kind: "dateOrder", cause, details: { ...ORDER_ADVICE, file } };
}

function typeOf(subject: Subject, decimalComma: boolean | null, dateOrder: DateOrder | null): DataType | undefined {
  const { column, evidence: { isWhole }, inNamesakes } = subject;
  const { readings, fractionDigits } = column;
  if (!column.hasValues) return isWhole ? Null : undefined;
  if (readings === VALUE_READINGS) return isWhole && column.hasMarkers && inNamesakes.hasValues ? Null : undefined;
  if (readings & ANY_NUMBER) {
    if (column.hasOnlyLabels && column.isLoose) return undefined;
    if (readings & (decimalComma ? COMMA_INTEGER : POINT_INTEGER) && column.unit !== PERCENT) return Int64;
    return readings & (decimalComma ? COMMA_FLOAT : POINT_FLOAT) ? Float64 : undefined;
  }
  if (readings & BOOLEAN) return Bool;
  const unit = inferredUnit(Math.max(0, fractionDigits), isWhole);
  if (readings & TIME) return unit && timeType(unit);
  if (!(readings & ANY_DATE) || (dateOrder !== null && !ordersOf(readings).includes(dateOrder))) return undefined;
  if (fractionDigits < 0) return Date32;
  return unit === undefined || (unit === "ns" && column.isBeyondNanoseconds) ? undefined : timestampType(unit);
}

/** Whether its own values, read strictly, would have left the column text. */
function keepsText({ column, options, evidence, inFile }: Subject, type: DataType): boolean {
  if (column.isLoose || column.hasMarkers || (column.hasNaN && type !== Float64)) return true;
  if (column.withOrder !== undefined) return options.dateOrder === undefined && possibleOrders(column).length > 1;
  const isMarkBorrowed = options.decimalComma === undefined && evidence.delimiter !== COMMA && inFile.marks.size === 0;
  return column.withComma !== undefined && isMarkBorrowed;
}
