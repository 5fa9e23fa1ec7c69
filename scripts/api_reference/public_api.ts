// Reads the public names with their JSDoc, as `deno doc` reports them.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import process from "node:process";
import { fileURLToPath } from "node:url";

const ROOT = new URL("../../", import.meta.url);

const ENTRY_POINTS: ReadonlyMap<string, string> = new Map([["quern", "mod.ts"], ["quern/dialects", "dialects.ts"], [
  "quern/remote",
  "remote.ts",
]]);

/** Where the types are that public ones extend or stand for, and that are not public themselves. */
const BASE_MODULES: readonly string[] = [
  "src/dataframe/query_result.ts",
  "src/extensions/user_function.ts",
  "src/formats/parquet/user_options.ts",
  "src/formats/text/user_options.ts",
  "src/fs/remote/options.ts",
  "src/plan/catalog.ts",
];

/** A public name, one overload of it, or a member of it. */
export interface Entry {
  readonly name: string;
  /** The file that declares it, from the project's root. */
  readonly file: string;
  /** Its declaration, without any body. */
  readonly signature: string;
  readonly summary: string;
  /** Undefined for what cannot be called. */
  readonly parameterNames?: readonly string[];
  readonly hasResult: boolean;
  readonly params: readonly { readonly name: string; readonly doc: string }[];
  readonly returns?: string;
  /** Each is a title, and a fenced block on the lines after it. */
  readonly examples: readonly string[];
  readonly members: readonly Entry[];
  /** The public types whose members it has too. */
  readonly bases: readonly string[];
}

/** A name that an entry point exports. */
export interface Export extends Entry {
  readonly entryPoint: string;
}

// deno-lint-ignore no-explicit-any -- the JSON of `deno doc` has no published types
type DocNode = any;

/** The declarations that some modules export, each with its name. */
function declarationsOf(files: readonly string[]): DocNode[][] {
  const options = { cwd: ROOT, encoding: "utf8", maxBuffer: 2 ** 28, stdio: "pipe" } as const;
  const { nodes } = JSON.parse(execFileSync(process.execPath, ["doc", "--json", ...files], options));
  return files.map((file) => named(nodes[new URL(file, ROOT).href].symbols));
}

function named(symbols: DocNode[]): DocNode[] {
  return symbols.flatMap(({ name, declarations }) => declarations.map((node: DocNode) => ({ ...node, name })))
    .filter(({ kind }) => kind !== "reference");
}

/** Every export of the entry points. An overloaded function appears once for each overload. */
export function publicApi(): Export[] {
  const modules = declarationsOf([...ENTRY_POINTS.values()]);
  const publicNames = new Set(modules.flat().map(({ name }) => name));
  const hidden = new Map(declarationsOf(BASE_MODULES).flat().map((node) => [node.name, node]));

  function entryOf(node: DocNode): Entry {
    const bases = basesOf(node).filter((name) => publicNames.has(name) && name !== node.name);
    const inherited = basesOf(node).filter((name) => !bases.includes(name) && name !== "Error").flatMap((name) => {
      if (hidden.has(name)) return [entryOf(hidden.get(name))];
      throw new Error(`${node.name} extends ${name}: export it, or add its file to BASE_MODULES`);
    });
    return {
      ...documentationOf(node),
      members: [...visible(membersOf(node)).map(entryOf), ...inherited.flatMap(({ members }) => members)],
      bases: [...bases, ...inherited.flatMap((base) => base.bases)],
    };
  }

  return [...ENTRY_POINTS.keys()].flatMap((entryPoint, i) =>
    visible(modules[i]).map((node) => ({ ...entryOf(node), entryPoint }))
  );
}

function basesOf({ kind, def }: DocNode): string[] {
  if (kind === "class") return def.extends ? [def.extends] : [];
  if (kind === "interface") return (def.extends ?? []).map(({ repr }: DocNode) => repr);
  // As in `type SchemaProvider = generic.SchemaProvider<TableLike>`.
  return kind === "typeAlias" && def.tsType.repr?.includes(".") && def.tsType.kind === "typeRef"
    ? [def.tsType.repr.split(".")[1]]
    : [];
}

function membersOf({ kind, def }: DocNode): DocNode[] {
  if (kind === "namespace") return named(def.elements);
  if (kind !== "class" && kind !== "interface") return [];
  const calls = (def.callSignatures ?? []).map((node: DocNode) => ({ ...node, name: "()" }));
  return [...def.constructors ?? [], ...calls, ...def.properties ?? [], ...def.methods ?? []];
}

/** Without what is internal, is called only by the runtime, or implements overloads. */
function visible(nodes: readonly DocNode[]): DocNode[] {
  return nodes.filter((node, i) => {
    const isInternal = node.jsDoc?.tags?.some(({ kind }: DocNode) => kind === "internal") || node.isStatic;
    const implementsOverloads = callableOf(node)?.hasBody && nodes[i - 1]?.name === node.name;
    return !isInternal && !implementsOverloads && !/^[[~]/.test(node.name);
  });
}

function callableOf(node: DocNode): DocNode | undefined {
  if (node.kind === "getter") return undefined;
  if (node.kind === "function") return node.def;
  return node.functionDef ?? (node.kind === "method" || ["constructor", "()"].includes(node.name) ? node : undefined);
}

function documentationOf(node: DocNode): Omit<Entry, "members" | "bases"> {
  const tags = (wanted: string): DocNode[] => (node.jsDoc?.tags ?? []).filter(({ kind }: DocNode) => kind === wanted);
  const callable = callableOf(node);
  const signature = node.kind === "namespace" ? `namespace ${node.name}` : signatureAt(node.location);
  return {
    name: node.name,
    file: node.location.filename.slice(ROOT.href.length),
    signature,
    summary: node.jsDoc?.doc?.trim() ?? "",
    parameterNames: callable &&
      (callable.params ?? []).map((param: DocNode) => (param.left ?? param.arg ?? param).name),
    hasResult: callable !== undefined && node.name !== "constructor" &&
      !/: (void \| )?(void|Promise<void>)$/.test(signature),
    params: tags("param").map(({ name, doc }) => ({ name, doc })),
    returns: tags("return")[0]?.doc,
    examples: tags("example").map(({ doc }) => doc.trim()),
  };
}

/** Brackets and what may end a declaration. Comments, strings and arrows are matched so that they are skipped. */
const SIGNATURE_TOKEN = /\/\*[^]*?\*\/|\/\/.*|"[^"]*"|=>| = | \{\}?\n|[()[\]{}<>;]/g;

/** The declaration on a line, as far as its body, its value or its end. */
function signatureAt({ filename, line }: DocNode): string {
  const text = readFileSync(fileURLToPath(filename), "utf8").split("\n").slice(line).join("\n");
  const indent = /^ */.exec(text)![0];
  const ends = text.startsWith("export type ") ? [";"] : [";", " = ", " {\n", " {}\n"];
  let depth = 0;
  const end = text.matchAll(SIGNATURE_TOKEN).find(([token]) => {
    if (depth === 0 && ends.includes(token)) return true;
    if (["(", "[", "{", "<", " {\n"].includes(token)) depth++;
    else if ([")", "]", "}", ">"].includes(token)) depth--;
    return false;
  })!;
  const lines = text.slice(0, end.index).split("\n").map((each) => each.slice(indent.length));
  return lines.join("\n").replace(/^(export )?(async \*?)?/, "");
}
