// What the files on the command line are called as tables.
import { QuernError } from "../common/errors.ts";
import { endingOf } from "../formats/registry.ts";
import { kindOfPath } from "../runtime/shell_files.ts";
import { isReserved } from "./input/names.ts";

export const STDIN_TABLE = "stdin";

export interface NamedFile {
  /** It needs no quotes in SQL, unless the user chose it. */
  readonly name: string;
  /** `-` is standard input. */
  readonly location: string;
}

/** Reads arguments of the forms `path` and `name=path`. No two get the same name. */
export function nameFiles(args: readonly string[]): NamedFile[] {
  const files = args.map(splitArgument);
  const taken = new Set<string>();
  for (const name of files.flatMap(({ name }) => name ?? [])) {
    if (taken.has(name)) throw new QuernError("config", `Two files are given the name "${name}"`);
    taken.add(name);
  }
  return files.map(({ name, location }) => {
    if (name !== undefined) return { name, location };
    const stem = nameAfter(location);
    let free = stem;
    for (let count = 2; taken.has(free); count++) free = `${stem}_${count}`;
    taken.add(free);
    return { name: free, location };
  });
}

/** A partition's folder, such as `year=2024`, is a path although it looks like a naming. */
function splitArgument(argument: string): { name?: string; location: string } {
  const match = /^([\p{L}_][\p{L}\p{N}_]*)=(.+)$/su.exec(argument);
  const isNaming = match !== null && kindOfPath(argument.split("/")[0]) === undefined;
  const location = isNaming ? match[2] : argument;
  return { name: isNaming ? match[1].toLowerCase() : undefined, location: location === "/dev/stdin" ? "-" : location };
}

/** The last part of the path that says something, as a plain identifier. */
function nameAfter(location: string): string {
  if (location === "-") return STDIN_TABLE;
  const path = /^https?:/i.test(location) ? location.split(/[?#]/)[0].replace(/%[\da-f]{2}/gi, "_") : location;
  const parts = path.split(/[/\\]/).map((part) => {
    const [beforeGlob] = withoutEndings(part).split(/[*?]/);
    return beforeGlob.normalize().toLowerCase().match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu)?.join("_");
  });
  const name = parts.findLast((part) => part !== undefined) ?? "data";
  return /^\p{N}/u.test(name) || isReserved(name) ? `t_${name}` : name;
}

function withoutEndings(fileName: string): string {
  const { format, compression } = endingOf(fileName);
  const count = (format ? 1 : 0) + (compression ? 1 : 0);
  return count === 0 ? fileName : fileName.split(".").slice(0, -count).join(".");
}
