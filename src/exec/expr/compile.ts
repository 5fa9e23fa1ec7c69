// Compiles bound expressions into closures over batches.
import { QuernError } from "../../common/errors.ts";
import type { CallSite, Kernel, ScalarFunction } from "../../functions/function.ts";
import type { CallExpr, CastExpr, Column, Expr, InListExpr, LambdaExpr } from "../../plan/expr.ts";
import { argumentOf, isVolatile, mayFail } from "../../plan/expr_properties.ts";
import { operandsOf, someExpr } from "../../plan/walk_expr.ts";
import { Bool, isNumeric, valueType } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import { heap, withScratch } from "../../vector/allocator.ts";
import { castKernel, numericCast } from "../../vector/cast/mod.ts";
import type { NumericForm } from "../../vector/numeric_form.ts";
import { slice } from "../../vector/take.ts";
import { valueAt } from "../../vector/values.ts";
import { type Batch, constantVector, type Vector } from "../../vector/vector.ts";
import { applyLambda, caseEvaluator, coalesceEvaluator, connectiveEvaluator, type Part } from "./conditional.ts";
import { type Evaluator, type ExprContext, type Layout, layoutOf, positionsRead, type Selector } from "./evaluator.ts";
import { Operation, type Term } from "./fused.ts";
import { membershipTest } from "./in_list.ts";
import { perEntry } from "./per_entry.ts";
import { CONNECTIVE_FORMS, connectiveKernel, trueRows } from "./truth.ts";

/** Engines stop inlining in larger functions, so a fused loop holds at most this many operations. */
const MAX_FUSED_OPERATIONS = 24;

/** The value of an expression that reads no column. */
export function evaluateConstant(expr: Expr, context: ExprContext): Value {
  if (expr.kind === "literal") return expr.value;
  return withScratch(heap, () => valueAt(new ExprCompiler([], context).evaluator(expr)({ length: 1, columns: [] }), 0));
}

/** What a function is told of one call. */
export function callSite({ args, type }: Pick<CallExpr, "args" | "type">, { environment }: ExprContext): CallSite {
  const { settings, now, deadline } = environment;
  return { settings, now, deadline, args: args.map(argumentOf), returns: type };
}

/** Compiles expressions over batches with the given columns. */
export class ExprCompiler {
  readonly #columns: readonly Column[];
  readonly #layout: Layout;
  readonly #context: ExprContext;
  /** Set while compiling under an expression that is already evaluated once a dictionary entry. */
  #withinEntries: boolean = false;

  constructor(columns: readonly Column[], context: ExprContext) {
    this.#columns = columns;
    this.#layout = layoutOf(columns);
    this.#context = context;
  }

  /** The positions of the columns that an expression reads. */
  reads(expr: Expr): number[] {
    return positionsRead(expr, this.#layout);
  }

  evaluator(expr: Expr): Evaluator {
    const position = this.#dictionaryInput(expr);
    if (position === undefined) return this.#evaluator(expr);
    this.#withinEntries = true;
    const evaluate = this.#evaluator(expr);
    this.#withinEntries = false;
    return perEntry(evaluate, position);
  }

  selector(expr: Expr): Selector {
    const fused = this.#dictionaryInput(expr) === undefined ? this.#fuse(expr) : undefined;
    if (fused) return (batch) => fused.root.select(fused.inputs(batch), batch.length);
    const evaluate = this.evaluator(expr);
    return (batch) => trueRows(evaluate(batch));
  }

  /** The one column that an expression reads, if its few distinct values may stand for the rows. */
  #dictionaryInput(expr: Expr): number | undefined {
    if (this.#withinEntries || expr.kind === "column" || expr.kind === "literal") return undefined;
    const reads = this.reads(expr);
    if (reads.length !== 1 || reads[0] === undefined) return undefined;
    const { kind } = valueType(this.#columns[reads[0]].type);
    const isSmallInteger = kind === "date" || kind === "int";
    if (kind !== "string" && kind !== "binary" && !(isSmallInteger && someExpr(expr, outweighsLookup))) {
      return undefined;
    }
    const { functions } = this.#context;
    // A user's function should not be shown values that no row holds.
    const callsUser = someExpr(expr, (part) => part.kind === "call" && functions.isUserDefined("scalar", part.name));
    return callsUser || isVolatile(expr, functions) ? undefined : reads[0];
  }

  #evaluator(expr: Expr): Evaluator {
    const fused = this.#fuse(expr);
    if (fused) return (batch) => fused.root.evaluate(fused.inputs(batch), batch.length);
    switch (expr.kind) {
      case "column": {
        const position = this.#layout.get(expr.column.id);
        if (position === undefined) {
          throw new QuernError("internal", `Column "${expr.column.name}" is not in the input`);
        }
        return (batch) => batch.columns[position];
      }
      case "literal":
        return (batch) => constantVector(expr.type, expr.value, batch.length);
      case "call":
      case "cast":
        return this.#call(expr);
      case "and":
      case "or":
        return connectiveEvaluator(
          expr.kind,
          expr.operands.map((operand) => ({ ...this.#part(operand), mayFail: mayFail(operand) })),
        );
      case "case": {
        const branches = expr.branches.map(({ when, then }) => ({
          when: { run: this.selector(when), reads: this.reads(when) },
          then: this.#part(then),
        }));
        return caseEvaluator(expr.type, branches, this.#part(expr.otherwise));
      }
      case "coalesce":
        return coalesceEvaluator(expr.type, expr.operands.map((operand) => this.#part(operand)));
      case "inList":
        return this.#inList(expr);
      case "parameter":
        throw new QuernError("plan", `No value was given for parameter $${expr.name}`);
      case "lambda":
      case "subquery":
      case "aggregate":
      case "window":
        throw new QuernError("plan", `This ${expr.kind} expression cannot be evaluated here`);
    }
  }

  #part(expr: Expr): Part<Evaluator> {
    return { run: this.evaluator(expr), reads: this.reads(expr) };
  }

  #call(expr: CallExpr | CastExpr): Evaluator {
    const operands = operandsOf(expr);
    const args = operands.filter((operand) => operand.kind !== "lambda").map((operand) => this.evaluator(operand));
    const lambda = operands.find((operand) => operand.kind === "lambda");
    const kernel = this.#kernel(expr, lambda === undefined);
    if (lambda === undefined) return (batch) => kernel(args.map((arg) => arg(batch)), batch.length);
    const body = this.#lambdaBody(lambda);
    const width = this.#columns.length;
    return (batch) =>
      kernel(
        args.map((arg) => arg(batch)),
        batch.length,
        (parameters, rows) => applyLambda(body, batch, width, parameters, rows),
      );
  }

  #lambdaBody({ parameters, body }: LambdaExpr): Part<Evaluator> {
    return new ExprCompiler([...this.#columns, ...parameters], this.#context).#part(body);
  }

  /** The general kernel, made on first use. With `foldable`, constant arguments are computed on once. */
  #kernel(expr: CallExpr | CastExpr, foldable: boolean): Kernel {
    const definition = expr.kind === "call" ? this.#function(expr) : undefined;
    const folds = foldable && definition?.volatility !== "volatile";
    let kernel: Kernel | undefined;
    return (args, length, lambda) => {
      if (length === 0 || (definition?.strict && args.some(isNullConstant))) {
        return constantVector(expr.type, null, length);
      }
      kernel ??= withScratch(heap, () => this.#makeKernel(expr));
      if (!folds || !args.every((arg) => arg.kind === "constant")) return kernel(args, length, lambda);
      return constantVector(expr.type, valueAt(kernel(args.map((arg) => slice(arg, 0, 1)), 1), 0), length);
    };
  }

  #makeKernel(expr: CallExpr | CastExpr): Kernel {
    if (expr.kind === "call") return this.#function(expr).kernel(callSite(expr, this.#context));
    const cast = castKernel(expr.operand.type, expr.type, { lenient: expr.lenient, saturating: expr.saturating });
    return ([operand]) => cast(operand);
  }

  #function({ name }: CallExpr): ScalarFunction {
    return this.#context.functions.get("scalar", name);
  }

  #inList({ operand, list }: InListExpr): Evaluator {
    const constants = list.flatMap((item) => item.kind === "literal" ? [item.value] : []);
    const evaluate = this.evaluator(operand);
    const isMember = membershipTest(operand.type, constants);
    if (constants.length === list.length) return (batch) => isMember(evaluate(batch));
    const tests = list.filter((item) => item.kind !== "literal").map((item) => ({
      item: this.evaluator(item),
      equals: this.#kernel({ kind: "call", name: "=", args: [operand, item], type: Bool, nullable: true }, true),
    }));
    const any = connectiveKernel("or");
    return (batch) => {
      const values = evaluate(batch);
      const results = tests.map(({ item, equals }) => equals([values, item(batch)], batch.length));
      return any([isMember(values), ...results], batch.length);
    };
  }

  /** The largest tree of numeric operations at the top of an expression, and the inputs at its leaves. */
  #fuse(top: Expr): { root: Operation; inputs: (batch: Batch) => Vector[] } | undefined {
    if (top.kind === "column" || top.kind === "literal") return undefined;
    const generate = this.#context.environment.settings["execution.code_generation"];
    const leaves: Evaluator[] = [];
    const columnLeaves = new Map<number, number>();
    let operationCount = 0;

    const leaf = (expr: Expr): number => {
      if (expr.kind !== "column") return leaves.push(this.evaluator(expr)) - 1;
      if (!columnLeaves.has(expr.column.id)) columnLeaves.set(expr.column.id, leaves.push(this.evaluator(expr)) - 1);
      return columnLeaves.get(expr.column.id)!;
    };
    const term = (expr: Expr): Term => (this.#dictionaryInput(expr) === undefined && operation(expr)) || leaf(expr);
    const operation = (expr: Expr): Operation | undefined => {
      const form = this.#numericForm(expr);
      if (form === undefined) return undefined;
      const operands = operandsOf(expr);
      const cost = expr.kind === "and" || expr.kind === "or" ? operands.length - 1 : 1;
      if (operationCount + cost > MAX_FUSED_OPERATIONS) return undefined;
      operationCount += cost;
      const terms = operands.map(term);
      if (expr.kind === "call" || expr.kind === "cast") {
        return new Operation(
          { type: expr.type, form, terms, general: this.#kernel(expr, true), strict: true },
          generate,
        );
      }
      const general = connectiveKernel(expr.kind as "and" | "or");
      const connect = (a: Term, b: Term): Term =>
        new Operation({ type: Bool, form, terms: [a, b], general, strict: false }, generate);
      return terms.reduce(connect) as Operation;
    };

    const root = operation(top);
    return root && { root, inputs: (batch) => leaves.map((evaluate) => evaluate(batch)) };
  }

  #numericForm(expr: Expr): NumericForm | undefined {
    if (expr.kind === "cast") return numericCast(expr.operand.type, expr.type);
    if (expr.kind === "call") return this.#function(expr).numeric?.(callSite(expr, this.#context));
    if (expr.kind !== "and" && expr.kind !== "or") return undefined;
    // A fused loop computes every operand for every row, so none that another guards may be able to fail.
    const isEager = expr.operands.length > 1 && !expr.operands.slice(1).some(mayFail);
    return isEager ? CONNECTIVE_FORMS[expr.kind] : undefined;
  }
}

/** Whether a step costs more than looking its result up: any named function does, and any work on text or time. */
function outweighsLookup(expr: Expr): boolean {
  if (expr.kind !== "call" && expr.kind !== "cast") return false;
  const isFunction = expr.kind === "call" && /^[a-z]\w*$/.test(expr.name) && expr.name !== "not" &&
    expr.name !== "negate";
  return isFunction || !(isNumeric(expr.type) || expr.type.kind === "boolean");
}

function isNullConstant(vector: Vector): boolean {
  return vector.kind === "constant" && vector.value === null;
}
