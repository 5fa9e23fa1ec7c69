import { displayLocation } from "../fs/location.ts";
import type { Command, Namespace } from "./command.ts";
import { printTableName } from "./print_expr.ts";

/** The command alone, on one line. Its options are left out, since they may hold secrets. */
export function describeCommand(command: Command): string {
  switch (command.kind) {
    case "createTable":
      return `CreateMemoryTable: ${printTableName(command.name)}`;
    case "createExternalTable": {
      const { name, format, location } = command;
      return `CreateExternalTable: ${printTableName(name)} format=${format} location=${displayLocation(location)}`;
    }
    case "createView":
      return `CreateView: ${printTableName(command.name)}`;
    case "createNamespace":
      return `Create: ${describeNamespace(command.name)}`;
    case "dropNamespaces":
      return `Drop: ${command.names.map(describeNamespace).join(", ")}`;
    case "dropTables":
      return `Drop: ${command.names.map((name) => `${command.of} ${printTableName(name)}`).join(", ")}`;
    case "alterTable":
      return `AlterTable: ${printTableName(command.name)} columns=[${
        command.columns.map(({ name }) => name).join(", ")
      }]`;
    case "renameTable":
      return `Rename: ${printTableName(command.name)} to ${command.newName}`;
    case "createFunction":
      return `CreateFunction: ${command.macro.name}`;
    case "dropFunctions":
      return `Drop: ${command.names.map((name) => `function ${name}`).join(", ")}`;
    case "insert":
      return `${command.overwrite ? "Overwrite" : "Insert"}: ${printTableName(command.name)}`;
    case "update": {
      const names = command.fields.map((position) => command.table.source.fields[position].name);
      return `Update: ${printTableName(command.name)} set=[${names.join(", ")}]`;
    }
    case "delete":
      return `Delete: ${printTableName(command.name)}`;
    case "copy":
      return `CopyTo: format=${command.format} location=${displayLocation(command.location)}`;
    case "prepare":
      return `Prepare: ${command.name}`;
    case "execute":
      return `Execute: ${command.name}`;
    case "deallocate":
      return `Deallocate: ${command.name}`;
    case "set":
      return command.value === undefined ? `Reset: ${command.key}` : `Set: ${command.key} = ${command.value}`;
    case "explain":
      return command.analyze ? "Analyze" : "Explain";
  }
}

function describeNamespace({ catalog, schema }: Namespace): string {
  return schema === undefined ? `catalog ${catalog}` : `schema ${catalog}.${schema}`;
}
