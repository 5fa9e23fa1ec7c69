// All that the core knows of other databases. The rest is in `remote/`, behind an entry point of its own.
import { checkFlags, checkText } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import { checkOptionNames } from "../common/option_names.ts";
import type { Settings } from "../common/settings.ts";
import type { OptimizerRule } from "../optimizer/mod.ts";
import type { CatalogProvider } from "./catalogs.ts";
import type { Session } from "./session.ts";

/** The options of `attach`. */
export interface AttachOptions {
  /** Whether `INSERT` and `writeTable` may load its tables. By default they may not. */
  readonly writable?: boolean;
}

/** A database that can be attached. The functions of `quern/remote` make one. */
export interface RemoteDatabase {
  /** @internal Sends work to the engines whose tables a plan reads. It is the same rule for all of them. */
  readonly rule: OptimizerRule;
  /** @internal That rule, also sending the work on remote files to this engine, if it can read them. */
  readonly fileRule?: OptimizerRule;
  /** @internal Reads its tables and their columns. */
  open(name: string, options: AttachOptions, settings: Settings): Promise<CatalogProvider>;
}

const attachedCatalogs = new WeakSet<CatalogProvider>();

export async function attach(
  session: Session,
  name: string,
  database: RemoteDatabase,
  options: AttachOptions,
): Promise<void> {
  checkText(name, "A catalog's name");
  if (typeof database?.open !== "function") {
    throw new QuernError("config", "attach takes a database from quern/remote, such as postgres(client)");
  }
  checkOptionNames(options, ["writable"]);
  checkFlags(options, "writable");
  const catalog = await database.open(name, options, session.settings);
  session.checkOpen();
  const existing = session.catalogs.find(name);
  if (existing && !attachedCatalogs.has(existing)) {
    throw new QuernError("config", `The catalog "${name}" already exists, and is not an attached database`);
  }
  attachedCatalogs.add(catalog);
  session.catalogs.register(name, catalog);
  session.remoteRule ??= database.rule;
}

export function detach({ catalogs }: Session, name: string): void {
  checkText(name, "A catalog's name");
  if (!attachedCatalogs.has(catalogs.catalog(name))) {
    throw new QuernError("config", `The catalog "${name}" is not an attached database`);
  }
  catalogs.deregister(name);
}
