// CREATE FUNCTION and DROP FUNCTION. SQL reaches only the functions that SQL made.
import { closestName } from "../../common/closest_name.ts";
import { QuernError } from "../../common/errors.ts";
import type { CreateFunction, DropFunctions } from "../../plan/command.ts";
import type { Macro } from "../../sql/binder/macro.ts";
import type { Session } from "../session.ts";

export function createFunction(session: Session, { macro, onConflict }: CreateFunction): void {
  const { name } = macro;
  const isRegistered = (["scalar", "aggregate", "window", "table"] as const).some((kind) =>
    session.functions.isUserDefined(kind, name)
  );
  if (onConflict === "ignore" && (isRegistered || session.macros.has(name))) return;
  if (isRegistered) {
    throw new QuernError("plan", `The function "${name}" belongs to the program, and cannot be replaced`);
  }
  if (onConflict === "error" && session.macros.has(name)) {
    throw new QuernError("plan", `The function "${name}" already exists`);
  }
  session.macros = new Map(session.macros).set(name, macro as Macro);
}

export function dropFunctions(session: Session, { names, ifExists }: DropFunctions): void {
  const missing = names.find((name) => !session.macros.has(name));
  if (missing !== undefined && !ifExists) {
    throw new QuernError("plan", `Cannot find a function "${missing}" that CREATE FUNCTION made`, {
      suggestion: closestName(missing, session.macros.keys()),
    });
  }
  session.dropMacros(names);
}
