// What SQL may do. Plans are checked here, before any effect; paths are checked by the file systems.
import { QuernError } from "../common/errors.ts";
import { checkOptionNames } from "../common/option_names.ts";
import { isInstance } from "../common/realms.ts";
import type { SettingKey, Settings } from "../common/settings.ts";
import { type Command, isQuery, type LogicalPlan } from "../plan/command.ts";

/** The kinds of statement that are allowed besides queries. Each is, unless set to false. */
export interface SqlPermissions {
  /** `CREATE`, `ALTER`, `DROP` and `SELECT INTO`. */
  readonly allowDdl?: boolean;
  /** `INSERT`, `UPDATE`, `DELETE`, `TRUNCATE` and `COPY`. */
  readonly allowDml?: boolean;
  /** `SET`, `RESET`, `PREPARE`, `EXECUTE` and `DEALLOCATE`. */
  readonly allowStatements?: boolean;
}

/** Limits on all the SQL of a context, which SQL cannot loosen. */
export interface Policy extends SqlPermissions {
  /** The folders, files and URL prefixes that SQL may name for reading. By default, none. */
  readonly read?: readonly (string | URL)[];
  /** Those under which SQL may write. By default, none. */
  readonly write?: readonly (string | URL)[];
  /** How long a statement, or one run of a query, may take. */
  readonly timeoutMs?: number;
  /** A result with more rows than this is an error. */
  readonly maxRows?: number;
}

/** The longest delay that a timer takes. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

type Rule = readonly [expected: string, test: (value: unknown) => boolean];

const FLAG: Rule = ["true or false", (value) => typeof value === "boolean"];
const LOCATIONS: Rule = [
  "a list of paths and URLs",
  (value) =>
    Array.isArray(value) && value.every((item) => isInstance(item, URL) || (typeof item === "string" && item !== "")),
];

const PERMISSION_RULES: Readonly<Record<keyof SqlPermissions, Rule>> = {
  allowDdl: FLAG,
  allowDml: FLAG,
  allowStatements: FLAG,
};

const POLICY_RULES: Readonly<Record<keyof Policy, Rule>> = {
  ...PERMISSION_RULES,
  read: LOCATIONS,
  write: LOCATIONS,
  timeoutMs: [
    `a number from 1 to ${MAX_TIMEOUT_MS}`,
    (value) => typeof value === "number" && value >= 1 && value <= MAX_TIMEOUT_MS,
  ],
  maxRows: ["a whole number", (value) => Number.isSafeInteger(value) && (value as number) >= 0],
};

/** A checked copy, which later changes to the caller's object do not reach. */
export function checkedPolicy(policy: Policy): Policy {
  checkRules(policy, POLICY_RULES, "policy option");
  return { ...policy };
}

/** Refuses a value such as `"false"`, which would otherwise allow what it was meant to forbid. */
export function checkPermissions(permissions: SqlPermissions): void {
  checkRules(permissions, PERMISSION_RULES, "option");
}

function checkRules(given: object, rules: Readonly<Record<string, Rule>>, subject: string): void {
  checkOptionNames(given, Object.keys(rules), subject);
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined || rules[name][1](value)) continue;
    throw new QuernError("config", `The ${subject} ${name} must be ${rules[name][0]}`, { option: name });
  }
}

const PERMISSION_FOR: Readonly<Record<Exclude<Command["kind"], "explain">, keyof SqlPermissions>> = {
  createTable: "allowDdl",
  createExternalTable: "allowDdl",
  createView: "allowDdl",
  createNamespace: "allowDdl",
  dropNamespaces: "allowDdl",
  dropTables: "allowDdl",
  alterTable: "allowDdl",
  renameTable: "allowDdl",
  createFunction: "allowDdl",
  dropFunctions: "allowDdl",
  insert: "allowDml",
  update: "allowDml",
  delete: "allowDml",
  copy: "allowDml",
  prepare: "allowStatements",
  execute: "allowStatements",
  deallocate: "allowStatements",
  set: "allowStatements",
};

const FORBIDDEN: Readonly<Record<keyof SqlPermissions, string>> = {
  allowDdl: "Creating and dropping are not allowed",
  allowDml: "Writing rows is not allowed",
  allowStatements: "Changing settings and using prepared statements are not allowed",
};

/** Refuses a plan that is, or holds, a statement of a kind that is not allowed. */
export function checkPlan(plan: LogicalPlan, permissions: SqlPermissions): void {
  if (isQuery(plan)) return;
  if (plan.kind !== "explain" && permissions[PERMISSION_FOR[plan.kind]] === false) {
    const option = PERMISSION_FOR[plan.kind];
    throw new QuernError("permission", `${FORBIDDEN[option]}: ${option} is false`, { option });
  }
  if ("statement" in plan) checkPlan(plan.statement, permissions);
}

/** Settings that bound what SQL can reach or use up. Under a policy they can only go down, or off. */
const BOUNDING_SETTINGS: ReadonlySet<SettingKey> = new Set<SettingKey>([
  "catalog.information_schema",
  "catalog.url_tables",
  "execution.batch_size",
  "execution.code_generation",
  "execution.enable_recursive_ctes",
  "execution.target_partitions",
  "runtime.memory_limit",
  "runtime.temp_directory",
]);

/** Refuses a value that is looser than the one that the context was made with. */
export function checkNotLoosened(key: SettingKey, value: Settings[SettingKey], initial: Settings[SettingKey]): void {
  if (value === initial || !loosens(key, value, initial)) return;
  throw new QuernError("permission", `The policy does not let SQL loosen ${key}`, { option: key });
}

function loosens(key: SettingKey, value: Settings[SettingKey], initial: Settings[SettingKey]): boolean {
  // At 0, workers are started whether or not the memory limit can afford them.
  if (key === "execution.parallel_min_rows") return value === 0;
  if (!BOUNDING_SETTINGS.has(key)) return false;
  return value === null || initial === null || typeof value === "string" || !(Number(value) < Number(initial));
}
