// A regular expression as a nondeterministic automaton, by Thompson's construction.
import { QuernError } from "../common/errors.ts";
import { type Assertion, type CharacterTest, isAnchored, type RegexNode } from "./syntax.ts";

/**
 * Counted repetitions are written out in full, and matching may take a step for each instruction at each character.
 * The limit also lets 16 bits number the instructions.
 */
const MAX_PROGRAM_SIZE = 50_000;

/** Consumes a character that passes `tests[operand]`. */
export const CHARACTER = 0;
/** Goes on at `next`, or failing that at `operand`. */
export const SPLIT = 1;
/** Goes on if `assertions[operand]` holds. */
export const ASSERT = 2;
/** Notes the position in slot `operand`: twice a group's number for its start, and one more for its end. */
export const SAVE = 3;
export const MATCH = 4;

/** Instructions by number, each with an operation, a successor and an operand. */
export interface Program {
  readonly operations: Uint8Array;
  readonly nexts: Int32Array;
  readonly operands: Int32Array;
  readonly tests: readonly CharacterTest[];
  readonly assertions: readonly Assertion[];
  readonly entry: number;
  /** Whether a match can begin only at the start of the text. */
  readonly anchored: boolean;
}

export function compileProgram(root: RegexNode): Program {
  const operations: number[] = [];
  const nexts: number[] = [];
  const operands: number[] = [];
  const tests: CharacterTest[] = [];
  const assertions: Assertion[] = [];
  let nodeCount = 0;

  function add(operation: number, next: number, operand: number): number {
    checkSize(nexts.push(next));
    operands.push(operand);
    return operations.push(operation) - 1;
  }

  /** Emits a node that goes on to `next`, and returns its first instruction. */
  function emit(node: RegexNode, next: number): number {
    checkSize(++nodeCount);
    switch (node.kind) {
      case "character":
        return add(CHARACTER, next, tests.push(node.test) - 1);
      case "assertion":
        return add(ASSERT, next, assertions.push(node.test) - 1);
      case "sequence":
        return node.parts.reduceRight((rest, part) => emit(part, rest), next);
      case "choice":
        return node.parts.map((part) => emit(part, next)).reduceRight((later, first) => add(SPLIT, first, later));
      case "capture":
        return add(SAVE, emit(node.body, add(SAVE, next, 2 * node.index + 1)), 2 * node.index);
      case "repeat":
        return emitRepeat(node, next);
    }
  }

  function emitRepeat({ body, min, max, lazy }: Extract<RegexNode, { kind: "repeat" }>, next: number): number {
    const optional = (again: number): number => lazy ? add(SPLIT, next, again) : add(SPLIT, again, next);
    let entry = next;
    if (max === Infinity) {
      const loop = optional(-1);
      entry = (lazy ? operands : nexts)[loop] = emit(body, loop);
      if (min === 0) entry = optional(entry);
    } else {
      for (let count = min; count < max; count++) entry = optional(emit(body, entry));
    }
    // A loop has already supplied one of the required copies.
    for (let count = max === Infinity ? 1 : 0; count < min; count++) entry = emit(body, entry);
    return entry;
  }

  const entry = emit(root, add(MATCH, -1, -1));
  return {
    operations: Uint8Array.from(operations),
    nexts: Int32Array.from(nexts),
    operands: Int32Array.from(operands),
    tests,
    assertions,
    entry,
    anchored: isAnchored(root),
  };
}

function checkSize(size: number): void {
  if (size <= MAX_PROGRAM_SIZE) return;
  throw new QuernError("resources", `The pattern is too large: written out, it has over ${MAX_PROGRAM_SIZE} parts`);
}
