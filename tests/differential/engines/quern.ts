// Quern as it is by default, and other ways of running it that must not change an answer.
import { type DataFrame, type RemoteDatabase, SessionContext, type SessionOptions } from "../../../mod.ts";
import { buildCast } from "../../../src/plan/builder/cast.ts";
import { withFreshIds } from "../../../src/plan/copy_plan.ts";
import { columnExpr } from "../../../src/plan/expr.ts";
import type { Plan, ScanPlan } from "../../../src/plan/plan.ts";
import { rewriteExpr } from "../../../src/plan/walk_expr.ts";
import { mapExprs, mapInputs } from "../../../src/plan/walk_plan.ts";
import type { Result } from "../answers.ts";
import { Dice } from "../dice.ts";
import type { Case } from "../generator/case.ts";
import { TABLES } from "../generator/tables.ts";
import type { Engine } from "./engine.ts";

/** Gives a frame that should have the same rows. */
type Rewrite = (frame: DataFrame, context: SessionContext, given: Case) => Promise<DataFrame>;

export class QuernEngine implements Engine {
  readonly name: string;
  readonly dialect = "quern";
  readonly #context: SessionContext;
  readonly #rewrite: Rewrite | undefined;

  constructor(name = "Quern", options: SessionOptions = {}, rewrite?: Rewrite) {
    this.name = name;
    this.#context = new SessionContext(options);
    this.#rewrite = rewrite;
  }

  async execute(statements: readonly string[]): Promise<void> {
    for (const statement of statements) await this.#context.sql(statement);
  }

  /** The case's query in PostgreSQL's dialect, from the plan as it was built or as it was optimized. */
  async translate(given: Case, plan: "built" | "optimized"): Promise<string> {
    const built = await this.#frameOf(given);
    const frame = plan === "optimized" ? await this.#context.executeLogicalPlan(built.optimizedPlan()) : built;
    return frame.toSql({ dialect: "postgresql" });
  }

  async run(given: Case): Promise<Result> {
    await this.execute(given.setup ?? []);
    const changed = given.change && (await (await this.#context.sql(given.change)).toStrings())[0][0];
    const frame = await this.#frameOf(given);
    return { changed, rows: await (await this.#rewrite?.(frame, this.#context, given) ?? frame).toStrings() };
  }

  close(): void {}

  #frameOf({ frame, query }: Case): Promise<DataFrame> {
    return frame?.(this.#context) ?? this.#context.sql(query);
  }
}

export function quernVariants(): Engine[] {
  return [
    new QuernEngine("optimizer off", { settings: { "optimizer.enabled": false } }),
    new QuernEngine("small batches, no generated code", {
      batchSize: 2,
      settings: { "execution.code_generation": false },
    }),
    new QuernEngine("random statistics", {}, (frame, context, { query }) => {
      const plan = withRandomStatistics(frame.logicalPlan(), new Dice(query.length));
      return context.executeLogicalPlan(plan);
    }),
    new QuernEngine("toSql", {}, (frame, context) => context.sql(frame.toSql())),
  ];
}

export interface AttachedOptions {
  /** The tables that are read here instead, for the case in hand. */
  localTables?(): readonly string[];
  onFrame?(frame: DataFrame): void;
}

/** Quern over the same tables in a schema of another database, which is sent all that it can compute. */
export function attachedVariant(database: RemoteDatabase, schema: string, options: AttachedOptions = {}): Engine {
  return new QuernEngine("attached", {}, async (frame, context) => {
    if (!context.catalogNames().includes("far")) await context.attach("far", database);
    const remotes = new Map<string, Plan>();
    for (const name of TABLES) remotes.set(name, (await context.table(`far.${schema}.${name}`)).logicalPlan());
    const attached = await context.executeLogicalPlan(mapScans(frame.logicalPlan(), (scan) => {
      const remote = remotes.get(scan.table.table);
      if (!remote || options.localTables?.().includes(scan.table.table)) return scan;
      // The other database may lack a type, as PostgreSQL does the unsigned ones.
      const input = withFreshIds(remote);
      const exprs = scan.schema.map(({ type }, i) => buildCast(columnExpr(input.schema[scan.projection[i]]), type));
      return { kind: "project", schema: scan.schema, input, exprs };
    }));
    options.onFrame?.(attached);
    return attached;
  });
}

/** No answer may depend on statistics, and false ones lead small tables down the paths meant for large ones. */
function withRandomStatistics(plan: Plan, dice: Dice): Plan {
  return mapScans(plan, (scan) => {
    const { source } = scan;
    const columns = source.fields.map(() => ({ distinctCount: 10 ** dice.between(0, 4) }));
    const statistics = { rowCount: 10 ** dice.between(1, 7), columns };
    return {
      ...scan,
      source: { fields: source.fields, statistics: () => statistics, scan: (request) => source.scan(request) },
    };
  });
}

function mapScans(plan: Plan, change: (scan: ScanPlan) => Plan): Plan {
  if (plan.kind === "scan") return change(plan);
  return mapExprs(
    mapInputs(plan, (input) => mapScans(input, change)),
    (expr) =>
      rewriteExpr(expr, (part) => part.kind === "subquery" ? { ...part, plan: mapScans(part.plan, change) } : part),
  );
}
