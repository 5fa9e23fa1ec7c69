// Where a text matches, and what its groups capture.
import { QuernError } from "../common/errors.ts";
import { noteBytes, noteSteps } from "../common/meter.ts";
import { codePointAt, skipBackward, widthOf } from "../vector/code_points.ts";
import { neighbourOf } from "./characters.ts";
import { Dfa } from "./dfa.ts";
import { ASSERT, CHARACTER, compileProgram, MATCH, type Program, SPLIT } from "./program.ts";
import type { Regex } from "./syntax.ts";

/** The most 32-bit words that the marks, or the stack, may take for one text. */
const MAX_WORKSPACE = 2 ** 26;

const FRAME = 3;
const ASCII_SIZE = 128;
const UNTESTED = 0;
const PASSES = 1;
const FAILS = 2;

/**
 * Finds the matches in a text one after another, preferring alternatives as Perl does. It backtracks, but marks each
 * branch that it tries at each position and never tries that again, so all the matches together take linear time.
 */
export class Searcher {
  readonly groupNames: Regex["groupNames"];
  /** Where each group of the latest match starts and ends, in turn; -1 for a group that took no part. */
  readonly slots: Int32Array;
  readonly #program: Program;
  readonly #dfa: Dfa;
  /** For each `SPLIT`, its bit among the marks of a position. */
  readonly #branchNumbers: Int32Array;
  readonly #wordsPerPosition: number;
  /** The outcome of each test on each ASCII character, once known. */
  readonly #asciiOutcomes: Uint8Array;
  #marks: Int32Array = new Int32Array(0);
  /**
   * Frames of three: an instruction to go back to, and the first and last positions at which to try it; or the
   * complement of a slot, and the value to restore in both other places.
   */
  #stack: Int32Array = new Int32Array(16 * FRAME);
  #data: Uint8Array = new Uint8Array(0);
  #start: number = 0;
  #end: number = 0;
  #from: number = 0;
  #previousEnd: number = -1;

  constructor({ root, groupNames }: Regex) {
    this.groupNames = groupNames;
    this.slots = new Int32Array(2 * groupNames.length);
    this.#program = compileProgram(root);
    this.#dfa = new Dfa(root);
    let branchCount = 0;
    this.#branchNumbers = Int32Array.from(this.#program.operations, (step) => step === SPLIT ? branchCount++ : -1);
    this.#wordsPerPosition = Math.ceil(branchCount / 32);
    this.#asciiOutcomes = new Uint8Array(ASCII_SIZE * this.#program.tests.length);
  }

  /** Begins on a new text. */
  reset(data: Uint8Array, start: number, end: number): void {
    this.#data = data;
    this.#start = start;
    this.#end = end;
    this.#previousEnd = -1;
    this.#from = this.#dfa.matches(data, start, end) ? start : end + 1;
    if (this.#from > end) return;
    const size = (end - start + 1) * this.#wordsPerPosition;
    noteSteps(size);
    if (size > this.#marks.length) this.#marks = workspace(size);
    else this.#marks.fill(0, 0, size);
  }

  /** Finds the next match, and leaves it in `slots`. An empty match may not touch the match before it. */
  next(): boolean {
    const { slots } = this;
    const last = this.#program.anchored ? this.#start : this.#end;
    for (let i = 0; i < slots.length; i++) slots[i] = -1;
    for (let at = this.#from; at <= last; at += at < last ? widthOf(this.#data[at]) : 1) {
      const end = this.#matchAt(at);
      if (end < 0) continue;
      // Marks further on are all of failures, and still hold. Those here may be of the path that has just matched.
      const marksAt = (end - this.#start) * this.#wordsPerPosition;
      for (let i = 0; i < this.#wordsPerPosition; i++) this.#marks[marksAt + i] = 0;
      if (end === this.#previousEnd) {
        slots.fill(-1);
        continue;
      }
      slots[0] = at;
      slots[1] = this.#from = this.#previousEnd = end;
      return true;
    }
    return false;
  }

  /** Where the preferred match that begins at `position` ends, or -1. */
  #matchAt(position: number): number {
    const { operations, nexts, operands, entry } = this.#program;
    const data = this.#data;
    let height = 0;
    for (let at = entry;;) {
      const operation = operations[at];
      const operand = operands[at];
      let succeeds = true;
      if (operation === CHARACTER) {
        succeeds = position < this.#end && this.#passes(operand, position);
        if (succeeds) position += widthOf(data[position]);
      } else if (operation === SPLIT) {
        succeeds = this.#markFirstVisit(at, position);
        if (succeeds) {
          const first = position;
          const body = nexts[at];
          if (nexts[body] === at && operations[body] === CHARACTER) position = this.#loop(at, operands[body], position);
          height = this.#push(height, operand, first, position);
        }
      } else if (operation === ASSERT) {
        succeeds = this.#holds(operand, position);
      } else if (operation === MATCH) {
        return position;
      } else {
        height = this.#push(height, ~operand, this.slots[operand], this.slots[operand]);
        this.slots[operand] = position;
      }
      if (succeeds) {
        at = nexts[at];
        continue;
      }
      const stack = this.#stack;
      for (; height > 0 && stack[height - FRAME] < 0; height -= FRAME) {
        this.slots[~stack[height - FRAME]] = stack[height - 1];
      }
      if (height === 0) return -1;
      noteSteps(1);
      at = stack[height - FRAME];
      position = stack[height - 1]--;
      if (position === stack[height - 2]) height -= FRAME;
    }
  }

  /** Goes round a greedy loop over one character for as long as that is ASCII and known to pass. */
  #loop(split: number, test: number, position: number): number {
    const data = this.#data;
    const marks = this.#marks;
    const outcomes = this.#asciiOutcomes;
    const end = this.#end;
    const stride = this.#wordsPerPosition;
    const branch = this.#branchNumbers[split];
    let index = (position + 1 - this.#start) * stride + (branch >> 5);
    for (; position < end; position++, index += stride) {
      const byte = data[position];
      if (byte >= ASCII_SIZE || outcomes[test * ASCII_SIZE + byte] !== PASSES || (marks[index] & 1 << branch) !== 0) {
        break;
      }
      marks[index] |= 1 << branch;
    }
    return position;
  }

  #passes(test: number, position: number): boolean {
    const byte = this.#data[position];
    if (byte >= ASCII_SIZE) return this.#program.tests[test](codePointAt(this.#data, position));
    const index = test * ASCII_SIZE + byte;
    if (this.#asciiOutcomes[index] === UNTESTED) {
      this.#asciiOutcomes[index] = this.#program.tests[test](byte) ? PASSES : FAILS;
    }
    return this.#asciiOutcomes[index] === PASSES;
  }

  #holds(assertion: number, position: number): boolean {
    const data = this.#data;
    const previous = skipBackward(data, this.#start, position, 1);
    const before = position === this.#start ? "edge" : neighbourOf(codePointAt(data, previous));
    const after = position === this.#end ? "edge" : neighbourOf(codePointAt(data, position));
    return this.#program.assertions[assertion](before, after);
  }

  #markFirstVisit(split: number, position: number): boolean {
    const branch = this.#branchNumbers[split];
    const index = (position - this.#start) * this.#wordsPerPosition + (branch >> 5);
    const marks = this.#marks[index];
    this.#marks[index] = marks | 1 << branch;
    return (marks & 1 << branch) === 0;
  }

  #push(height: number, target: number, first: number, last: number): number {
    if (height === this.#stack.length) {
      const grown = workspace(2 * height);
      grown.set(this.#stack);
      this.#stack = grown;
    }
    this.#stack[height] = target;
    this.#stack[height + 1] = first;
    this.#stack[height + 2] = last;
    return height + FRAME;
  }
}

function workspace(size: number): Int32Array {
  if (size > MAX_WORKSPACE) {
    throw new QuernError("resources", "The text is too long to locate the matches of this regular expression in it");
  }
  noteBytes(4 * size);
  return new Int32Array(size);
}
