import type { Result } from "../answers.ts";
import type { Case } from "../generator/case.ts";
import type { Dialect } from "../generator/dialect.ts";

/** A database, or one way of using it, that cases are run on. */
export interface Engine {
  readonly name: string;
  readonly dialect: Dialect;
  /** Quern over this database's tables. */
  readonly attached?: Engine;
  execute(statements: readonly string[]): Promise<void>;
  run(given: Case): Promise<Result>;
  close(): Promise<void> | void;
}
