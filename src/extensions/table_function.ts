// Table functions from closures.
import type { Settings } from "../common/settings.ts";
import type { TableFunction } from "../functions/function.ts";
import { resolveCall } from "../functions/signature.ts";
import { Null } from "../types/data_type.ts";
import type { Untyped } from "../values/js_types.ts";
import { batchesFrom, type RowSource } from "../values/row_stream.ts";
import { valueReader } from "../values/to_js.ts";
import { fieldsOfSpec, type SchemaSpec, type TypeSpec } from "../values/type_spec.ts";
import { castValue } from "../vector/cast/mod.ts";
import type { Batch } from "../vector/vector.ts";
import { type ArgumentValues, blaming, declare, failureOf, signatureFor, type UserFunction } from "./user_function.ts";

/** What `registerUdtf` takes. Its arguments are constants, and a NULL one arrives as `null`. */
export interface TableUdf<Args extends readonly TypeSpec[] = readonly TypeSpec[]> extends UserFunction<Args> {
  /** The columns, or a function that tells them from the arguments. */
  readonly schema: SchemaSpec | ((...args: ArgumentValues<Args>) => SchemaSpec);
  /** Gives the rows. It is called each time that a query reads them, and is read only as far as the query needs. */
  readonly call: (...args: ArgumentValues<Args>) => RowSource | Promise<RowSource>;
}

export function tableFunction(definition: TableUdf<Untyped>, settings: Settings): TableFunction {
  const { types, values, ...documented } = declare(definition, settings, { members: ["schema"], callbacks: ["call"] });
  const { name, schema, call } = definition;
  const signature = signatureFor(types, Null);
  const fixed = typeof schema === "function" ? undefined : fieldsOfSpec(schema, settings);
  return {
    kind: "table",
    ...documented,
    forms: signature.forms,
    fieldsFor: fixed && ((given, environment) => {
      resolveCall({ name, signature }, given, environment.settings);
      return fixed;
    }),
    call(given, environment) {
      resolveCall({ name, signature }, given, environment.settings);
      const constants = given.map(({ constant = null, type }, i) => castValue(constant, type, types[i]));
      const args = (): unknown[] => constants.map((value, i) => valueReader(types[i], values)(value));
      const fields = fixed ??
        fieldsOfSpec(blaming(name, schema as (...args: unknown[]) => SchemaSpec)(...args()), settings);
      async function* batches(batchSize: number): AsyncGenerator<Batch> {
        try {
          yield* batchesFrom(await call(...args()), fields, batchSize);
        } catch (cause) {
          throw failureOf(name, cause);
        }
      }
      return { fields, batches };
    },
  };
}
