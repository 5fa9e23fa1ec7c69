// Patterns for paths: `*`, `?`, `[a-z]`, `[!a]`, `{a,b}` and `**`. No regular expression is built, so none backtracks.
import { QuernError } from "../../common/errors.ts";

/** The most alternatives that the braces of one pattern may spell. */
const MAX_ALTERNATIVES = 1024;

/** Takes one item of a sequence; or, as `ANY_RUN`, any number of them. */
type Step<Item> = ((item: Item) => boolean) | typeof ANY_RUN;
const ANY_RUN = Symbol("any run");

/** Cuts a location before the first name that has a wildcard. Undefined when none has. */
export function splitGlob(location: string): { folder: string; pattern: string } | undefined {
  const wildcard = location.search(/[*?[{]/);
  if (wildcard < 0) return undefined;
  const cut = location.lastIndexOf("/", wildcard) + 1;
  return { folder: cut === 0 ? "./" : location.slice(0, cut), pattern: location.slice(cut) };
}

/** A pattern for paths below some folder, which are given as lists of names. */
export class Glob {
  readonly pattern: string;
  readonly #alternatives: readonly (readonly Step<string>[])[];

  constructor(pattern: string) {
    this.pattern = pattern;
    this.#alternatives = expandBraces(pattern).map((alternative) =>
      alternative.split("/").filter((name) => name !== "").map((name) => name === "**" ? ANY_RUN : nameTest(name))
    );
  }

  matches(names: readonly string[]): boolean {
    return this.#alternatives.some((steps) => matchSteps(steps, names));
  }

  /** Whether anything below a folder could match. */
  mayMatchBelow(folders: readonly string[]): boolean {
    return this.#alternatives.some((steps) => {
      for (const [i, name] of folders.entries()) {
        const step = steps[i];
        if (step === ANY_RUN) return true;
        if (step === undefined || !step(name)) return false;
      }
      return steps.length > folders.length;
    });
  }
}

function expandBraces(pattern: string): string[] {
  let expanded = [""];
  // Odd pieces are the insides of braces.
  pattern.split(/\{([^{}]*)\}/).forEach((piece, i) => {
    const choices = i % 2 === 1 ? piece.split(",") : [piece];
    if (expanded.length * choices.length > MAX_ALTERNATIVES) {
      throw new QuernError("resources", `The pattern spells more than ${MAX_ALTERNATIVES} alternatives`);
    }
    expanded = expanded.flatMap((start) => choices.map((choice) => start + choice));
  });
  return expanded;
}

function nameTest(pattern: string): (name: string) => boolean {
  const steps = (pattern.match(/\[[!^]?.[^\]]{0,255}\]|./gsu) ?? []).map(characterStep);
  return (name) => matchSteps(steps, [...name]);
}

function characterStep(token: string): Step<string> {
  if (token === "*") return ANY_RUN;
  if (token === "?") return () => true;
  if (!token.startsWith("[") || token === "[") return (character) => character === token;
  const negated = token.length > 3 && "!^".includes(token[1]);
  const ranges = [...token.slice(negated ? 2 : 1, -1).matchAll(/(.)(?:-(.))?/gsu)];
  return (character) => ranges.some(([, low, high = low]) => low <= character && character <= high) !== negated;
}

/** On a mismatch only the latest run needs to grow, which keeps the time quadratic at worst. */
function matchSteps<Item>(steps: readonly Step<Item>[], items: readonly Item[]): boolean {
  let step = 0;
  let item = 0;
  let run: { readonly step: number; end: number } | undefined;
  while (item < items.length) {
    const test = steps[step];
    if (test === ANY_RUN) run = { step: step++, end: item };
    else if (test?.(items[item])) [step, item] = [step + 1, item + 1];
    else if (run) [step, item] = [run.step + 1, ++run.end];
    else return false;
  }
  return steps.slice(step).every((rest) => rest === ANY_RUN);
}
