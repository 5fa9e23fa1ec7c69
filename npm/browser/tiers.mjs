// A bundler keeps a module whole, so a page would fetch every function of a module of which it needs one. This cuts the
// bundled chunks again, between their declarations, by how soon each is needed.
import { readChunks } from "./statements.mjs";

/**
 * Cuts each chunk into a piece for each tier. It takes and gives code by file name.
 *
 * A tier has a `name` and some `entries`, and gets the declarations that they reach and no earlier tier does. Given
 * a pattern of `modules`, it gets only theirs and what those need. The last tier lists every entry point. One that
 * `isWhole` is imported all or not at all, so that the user's bundler makes one chunk of it.
 */
export function cutIntoTiers(files, tiers) {
  const chunks = readChunks(files);
  const pieces = piecesOf(chunks, tiers);
  const entries = tiers.at(-1).entries.map((file) => chunks.get(file));
  const written = entries.map((entry) => [entry.file, entryCode(entry, pieces)]);
  return new Map([...written, ...pieces.map((piece) => [piece.file, pieceCode(piece)])]);
}

/** Gives each statement that is needed its `piece`, and lists the pieces. */
function piecesOf(chunks, tiers) {
  const pieces = [];
  for (const tier of tiers) {
    const reached = closure(tier.entries.flatMap((file) => rootsOf(chunks.get(file))), neededBy);
    const needed = closure([...reached].filter(({ source }) => tier.modules?.test(source) ?? true), neededBy);
    for (const chunk of chunks.values()) {
      const statements = chunk.statements.filter((statement) => needed.has(statement) && !statement.piece);
      const piece = { file: chunk.file.replace(/\.js$/, `-${tier.name}.js`), tier, statements };
      for (const statement of statements) statement.piece = piece;
      if (statements.length > 0) pieces.push(piece);
    }
  }
  return pieces;
}

function rootsOf({ effects, exports }) {
  return [...effects, ...statementsOf(exports)];
}

/** An imported variable cannot be assigned to, so what does that stays with it. */
function neededBy({ uses, assigners }) {
  return [...statementsOf(uses), ...assigners];
}

function statementsOf(bindings) {
  return [...bindings.values()].map(({ statement }) => statement);
}

function closure(first, next) {
  const found = new Set(first);
  for (const each of found) for (const other of next(each)) found.add(other);
  return found;
}

function entryCode(entry, pieces) {
  const roots = new Set(rootsOf(entry).map(({ piece }) => piece));
  const reached = closure(roots, ({ statements }) => statements.flatMap(neededBy).map(({ piece }) => piece));
  const tiers = new Set([...reached].map(({ tier }) => tier));
  const loaded = pieces.filter((piece) => roots.has(piece) || (piece.tier.isWhole && tiers.has(piece.tier)));
  return [...loaded.map(({ file }) => `import "./${file}";`), ...clauses("export", [...entry.exports])].join("\n");
}

function pieceCode(piece) {
  const { statements } = piece;
  const used = new Map(statements.flatMap(({ uses }) => [...uses]));
  return [
    ...clauses("import", [...used].filter(([, { statement }]) => statement.piece !== piece)),
    ...statements.map(({ source, text }, i) => source === statements[i - 1]?.source ? text : `// ${source}\n${text}`),
    `export { ${statements.flatMap(({ declares }) => declares).join(", ")} };`,
  ].join("\n");
}

/** Imports or exports each binding, under its alias, from the piece that it is in. */
function clauses(keyword, bindings) {
  const lists = new Map();
  for (const [alias, { statement, name }] of bindings) {
    const { file } = statement.piece;
    lists.set(file, [...lists.get(file) ?? [], name === alias ? name : `${name} as ${alias}`]);
  }
  return [...lists].map(([file, list]) => `${keyword} { ${list.join(", ")} } from "./${file}";`);
}
