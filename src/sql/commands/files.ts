// COPY, and the OPTIONS that it shares with CREATE EXTERNAL TABLE.
import { QuernError } from "../../common/errors.ts";
import { settingValue } from "../../common/settings.ts";
import type { RawOptions } from "../../formats/format.ts";
import { formatNamed } from "../../formats/registry.ts";
import { buildCopy } from "../../plan/build_command.ts";
import type { Copy } from "../../plan/command.ts";
import type * as ast from "../ast.ts";
import { bindQuery } from "../binder/mod.ts";
import { bindConstant, findColumns } from "./columns.ts";
import { at, type CommandContext } from "./context.ts";

const KEEP_PARTITION_COLUMNS = "execution.keep_partition_by_columns";

export function bindCopy(context: CommandContext, node: ast.Copy): Copy {
  const input = bindQuery(context, node.query);
  const { [KEEP_PARTITION_COLUMNS]: keep, ...options } = bindOptions(node.options);
  const partitionBy = findColumns(context, node.partitionedBy, input.schema);
  return at(node, () =>
    buildCopy(input, bindPath(context, node.location), {
      format: node.format === undefined ? undefined : formatNamed(node.format),
      options,
      partitionBy,
      keepPartitionColumns: settingValue(
        KEEP_PARTITION_COLUMNS,
        keep ?? context.environment.settings[KEEP_PARTITION_COLUMNS],
      ),
    }));
}

export function bindPath(context: CommandContext, path: ast.Copy["location"]): string {
  if (typeof path === "string") return path;
  const expr = bindConstant(context, path, "COPY");
  if (expr.kind === "literal" && typeof expr.value === "string") return expr.value;
  throw new QuernError("plan", `The path $${path.name} must be given as text, with the statement`, { span: path.span });
}

/** Keys lose their `format.` prefix and their case, but for a column's name after `::`. */
export function bindOptions(entries: readonly ast.OptionEntry[]): RawOptions {
  const options = new Map<string, string>();
  for (const { key, value, span } of entries) {
    const [option, ...column] = key.split("::");
    const name = [option.toLowerCase().replace(/^(format|datafusion)\./, ""), ...column].join("::");
    if (options.has(name)) throw new QuernError("config", `The option "${key}" is given twice`, { span, option: key });
    options.set(name, value);
  }
  return Object.fromEntries(options);
}
