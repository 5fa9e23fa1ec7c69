// Where a text matches, and what its groups capture.
import { QuernError } from "../common/errors.ts";
import { noteBytes, noteSteps } from "../common/meter.ts";
import { codePointAt, skipBackward, widthOf } from "../vector/code_points.ts";
import { CapturingDfa, MAX_THREAD_SLOTS } from "./capturing_dfa.ts";
import { neighbourOf } from "./characters.ts";
import { Dfa } from "./dfa.ts";
import { ASSERT, CHARACTER, compileProgram, MATCH, type Program, SPLIT } from "./program.ts";
import { type Regex, TEXT_END, TEXT_START } from "./syntax.ts";

/** The most 32-bit words that the marks, or the stack, may take for one text. */
const MAX_WORKSPACE = 2 ** 26;

const FRAME = 3;
const ROW = 256;
const UNTESTED = 0;
const PASSES = 1;
const FAILS = 2;

/**
 * Finds the matches in a text one after another, preferring alternatives as Perl does. An automaton finds the first,
 * but might read to the end of the text for each of the others. So for those it backtracks, marking each branch that
 * it tries at each position and never trying that again, and all the matches together take linear time.
 */
export class Searcher {
  readonly groupNames: Regex["groupNames"];
  /** Where each group of the latest match starts and ends, in turn; -1 for a group that took no part. */
  readonly slots: Int32Array;
  readonly #program: Program;
  /** Finds the first match; or, for a large pattern, only tells whether there is one. */
  readonly #automaton: CapturingDfa | Dfa;
  /** For each `SPLIT`, its bit among the marks of a position. */
  readonly #branchNumbers: Int32Array;
  readonly #wordsPerPosition: number;
  /** For each test, its outcome by a character's first byte, once known. Only ASCII ever is. */
  readonly #outcomes: Uint8Array;
  #marks: Int32Array = new Int32Array(0);
  #hasMarks: boolean = false;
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
    const isSmall = this.#program.operations.length * this.slots.length <= MAX_THREAD_SLOTS;
    this.#automaton = isSmall ? new CapturingDfa(this.#program, this.slots.length) : new Dfa(root);
    let branchCount = 0;
    this.#branchNumbers = Int32Array.from(this.#program.operations, (step) => step === SPLIT ? branchCount++ : -1);
    this.#wordsPerPosition = Math.ceil(branchCount / 32);
    this.#outcomes = new Uint8Array(ROW * this.#program.tests.length);
  }

  /** Begins on a new text. */
  reset(data: Uint8Array, start: number, end: number): void {
    this.#data = data;
    this.#start = start;
    this.#end = end;
    this.#from = start;
    this.#previousEnd = -1;
    this.#hasMarks = false;
  }

  /** Finds the next match, and leaves it in `slots`. An empty match may not touch the match before it. */
  next(): boolean {
    const automaton = this.#automaton;
    if (this.#previousEnd >= 0) return this.#backtrack();
    if (automaton instanceof Dfa) return automaton.matches(this.#data, this.#start, this.#end) && this.#backtrack();
    if (!automaton.find(this.#data, this.#start, this.#end, this.slots)) return false;
    this.#from = this.#previousEnd = this.slots[1];
    return true;
  }

  #clearMarks(): void {
    const size = (this.#end - this.#start + 1) * this.#wordsPerPosition;
    noteSteps(size);
    if (size > this.#marks.length) this.#marks = workspace(size);
    else this.#marks.fill(0, 0, size);
    this.#hasMarks = true;
  }

  #backtrack(): boolean {
    const { slots } = this;
    const last = this.#program.anchored ? this.#start : this.#end;
    if (this.#from > last) return false;
    if (!this.#hasMarks) this.#clearMarks();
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
    const end = this.#end;
    let height = 0;
    for (let at = entry;;) {
      const operation = operations[at];
      const operand = operands[at];
      let succeeds = true;
      if (operation === CHARACTER) {
        const width = position < end ? this.#passingWidth(operand, position) : 0;
        succeeds = width > 0;
        position += width;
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
      position = stack[height - 1];
      if (position <= stack[height - 2]) height -= FRAME;
      else stack[height - 1] = skipBackward(data, this.#start, position, 1);
    }
  }

  /** Goes round a greedy loop over one character for as long as that passes, and leads somewhere new. */
  #loop(split: number, test: number, position: number): number {
    const data = this.#data;
    const marks = this.#marks;
    const outcomes = this.#outcomes;
    const end = this.#end;
    const stride = this.#wordsPerPosition;
    const branch = this.#branchNumbers[split];
    let index = (position - this.#start) * stride + (branch >> 5);
    while (position < end) {
      const width = outcomes[test * ROW + data[position]] === PASSES ? 1 : this.#passingWidth(test, position);
      index += width * stride;
      if (width === 0 || (marks[index] & 1 << branch) !== 0) break;
      marks[index] |= 1 << branch;
      position += width;
    }
    return position;
  }

  /** The bytes of the character at `position` if it passes a test, and else 0. */
  #passingWidth(test: number, position: number): number {
    const outcome = this.#outcomes[test * ROW + this.#data[position]];
    return outcome === UNTESTED ? this.#runTest(test, position) : Number(outcome === PASSES);
  }

  #runTest(test: number, position: number): number {
    const byte = this.#data[position];
    const passes = this.#program.tests[test](codePointAt(this.#data, position));
    if (byte < 0x80) this.#outcomes[test * ROW + byte] = passes ? PASSES : FAILS;
    return passes ? widthOf(byte) : 0;
  }

  #holds(assertion: number, position: number): boolean {
    const test = this.#program.assertions[assertion];
    if (test === TEXT_START) return position === this.#start;
    if (test === TEXT_END) return position === this.#end;
    const data = this.#data;
    const previous = skipBackward(data, this.#start, position, 1);
    const before = position === this.#start ? "edge" : neighbourOf(codePointAt(data, previous));
    const after = position === this.#end ? "edge" : neighbourOf(codePointAt(data, position));
    return test(before, after);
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
