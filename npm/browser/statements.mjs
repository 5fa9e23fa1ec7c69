// Reads esbuild's chunks as one graph of top-level statements.
import { namesAssignedIn, namesIn, parseModule } from "./syntax.mjs";

/**
 * The chunks of a build, from their code by file name. Each has:
 *
 * - `statements`, in order, each with its `text`, the `source` module that it came from, the names that it `declares`, and the
 *   bindings that it `uses`, by local name. A binding is a `statement` and one `name` that it declares.
 * - `exports`, a binding for each exported name.
 * - `effects`, the statements that declare nothing, here and in all that the chunk imports at once.
 */
export function readChunks(files) {
  const chunks = new Map([...files].map(([file, code]) => [file, readChunk(file, code)]));
  const bindingOf = (chunk, name) => {
    const imported = chunk.imported.get(name);
    if (imported === undefined) return chunk.declared.has(name) ? { statement: chunk.declared.get(name), name } : null;
    const from = chunks.get(imported.file);
    return bindingOf(from, from.exported.get(imported.name));
  };
  const bindings = (chunk, pairs) =>
    new Map(pairs.map(([key, name]) => [key, bindingOf(chunk, name)]).filter(([, binding]) => binding !== null));

  for (const chunk of chunks.values()) {
    chunk.exports = bindings(chunk, [...chunk.exported]);
    for (const statement of chunk.statements) {
      statement.uses = bindings(chunk, namesIn(statement.node).map((name) => [name, name]));
      for (const name of namesAssignedIn(statement.node)) chunk.declared.get(name)?.assigners.push(statement);
    }
    const loaded = new Set([chunk]);
    for (const { dependencies } of loaded) for (const file of dependencies) loaded.add(chunks.get(file));
    chunk.effects = [...loaded].flatMap(({ statements }) => statements.filter(({ declares }) => declares.length === 0));
  }
  return chunks;
}

/** esbuild gives no variable of an inner scope a top-level name, so names can be followed without regard to scope. */
function readChunk(file, code) {
  const chunk = {
    file,
    statements: [],
    declared: new Map(),
    imported: new Map(),
    exported: new Map(),
    dependencies: [],
  };
  const textOf = ({ start, end }) => code.slice(start, end);
  let source = "";
  const add = (node, text, declares) => {
    const statement = { chunk, node, text, source, declares, assigners: [] };
    chunk.statements.push(statement);
    for (const name of declares) chunk.declared.set(name, statement);
  };

  let position = 0;
  for (const node of parseModule(code).body) {
    source = code.slice(position, node.start).match(/(?<=^\/\/ ).*/gm)?.at(-1) ?? source;
    position = node.end;
    if (node.type === "ImportDeclaration" && node.source.value.startsWith("./")) {
      const from = node.source.value.slice("./".length);
      chunk.dependencies.push(from);
      for (const { local, imported } of node.specifiers) {
        chunk.imported.set(local.name, { file: from, name: imported.name });
      }
    } else if (node.type === "ImportDeclaration") {
      add(node.source, textOf(node), node.specifiers.map(({ local }) => local.name));
    } else if (node.type === "ExportNamedDeclaration") {
      for (const { local, exported } of node.specifiers) chunk.exported.set(exported.name, local.name);
    } else if (node.type === "VariableDeclaration") {
      for (const each of node.declarations) add(each, `${node.kind} ${textOf(each)};`, namesIn(each.id));
    } else if (node.type.startsWith("Export")) {
      throw new Error(`${file} has an export that cannot be followed: ${textOf(node)}`);
    } else add(node, textOf(node), node.id ? [node.id.name] : []);
  }
  return chunk;
}
