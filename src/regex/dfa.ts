// Whether a text matches: one table lookup a byte, in a deterministic automaton that is built as the text demands.
import { noteSteps } from "../common/meter.ts";
import { codePointAt, widthOf } from "../vector/code_points.ts";
import { encodeUtf8 } from "../vector/utf8.ts";
import { neighbourOf } from "./characters.ts";
import { ASSERT, CHARACTER, compileProgram, MATCH, type Program, SPLIT } from "./program.ts";
import { type Neighbour, type RegexNode, requiredText } from "./syntax.ts";

/** A state is named by where its row of the table begins. The first is the start. */
const ROW = 256;
const UNKNOWN = -1;
const MATCHED = -2;
const FAILED = -3;

/** Beyond either limit the automaton is forgotten and built anew. The second counts instructions and wide edges. */
const MAX_STATES = 2048;
const MAX_CACHED_ITEMS = 500_000;

/** How many instructions are turned into characters of a state's key in one call. */
const KEY_CHUNK = 4096;

/** Building a state visits, sorts and spells out each of its instructions. */
const STEPS_PER_INSTRUCTION = 16;

interface State {
  /** The instructions that the text so far has led to. */
  readonly pending: Uint16Array;
  readonly before: Neighbour;
  /** Edges for the characters beyond ASCII, whose bytes stay `UNKNOWN` in the table. */
  wideEdges: Map<number, number> | undefined;
  matchesAtEnd: boolean | undefined;
}

/** Tests for a match anywhere in a text, in time linear in its length. */
export class Dfa {
  readonly required: Uint8Array;
  readonly #program: Program;
  readonly #stateByKey: Map<string, number> = new Map();
  readonly #reached: InstructionSet;
  #states: State[] = [];
  #table: Int32Array = new Int32Array(4 * ROW);
  #cachedItems: number = 0;

  constructor(root: RegexNode) {
    this.#program = compileProgram(root);
    noteSteps(STEPS_PER_INSTRUCTION * this.#program.operations.length);
    this.#reached = new InstructionSet(this.#program.operations.length);
    this.required = encodeUtf8(requiredText(root));
    this.#reset();
  }

  matches(data: Uint8Array, start: number, end: number): boolean {
    let state = 0;
    for (let at = start; at < end;) {
      const table = this.#table;
      // No call in this loop, so that the compiler keeps the arrays' bounds in registers.
      let next = 0;
      while (at < end && (next = table[state + data[at]]) >= 0) {
        state = next;
        at++;
      }
      if (at === end) break;
      state = next === UNKNOWN ? this.#follow(state, codePointAt(data, at)) : next;
      if (state < 0) return state === MATCHED;
      at += widthOf(data[at]);
    }
    const last = this.#states[state / ROW | 0];
    return last.matchesAtEnd ??= this.#waitingInstructions(last, "edge") === null;
  }

  #follow(from: number, codePoint: number): number {
    const state = this.#states[from / ROW];
    const known = state.wideEdges?.get(codePoint);
    if (known !== undefined) return known;
    noteSteps(STEPS_PER_INSTRUCTION * state.pending.length);
    if (this.#states.length >= MAX_STATES || this.#cachedItems >= MAX_CACHED_ITEMS) {
      this.#reset();
      return this.#successor(state, codePoint);
    }
    const next = this.#successor(state, codePoint);
    if (codePoint < 0x80) this.#table[from + codePoint] = next;
    else (state.wideEdges ??= new Map()).set(codePoint, next);
    this.#cachedItems++;
    return next;
  }

  #successor(state: State, codePoint: number): number {
    const { nexts, operands, tests, assertions, entry, anchored } = this.#program;
    const neighbour = assertions.length === 0 ? "edge" : neighbourOf(codePoint);
    const waiting = this.#waitingInstructions(state, neighbour);
    if (waiting === null) return MATCHED;
    const pending = this.#reached;
    pending.clear();
    for (const at of waiting) if (tests[operands[at]](codePoint)) pending.add(nexts[at]);
    if (!anchored) pending.add(entry);
    return pending.size === 0 ? FAILED : this.#intern(pending.members.slice(0, pending.size).sort(), neighbour);
  }

  /** The instructions that can consume the next character, or null if the pattern has matched without it. */
  #waitingInstructions({ pending, before }: State, after: Neighbour): number[] | null {
    const { operations, nexts, operands, assertions } = this.#program;
    const waiting: number[] = [];
    const reached = this.#reached;
    reached.clear();
    for (let i = 0; i < pending.length; i++) reached.add(pending[i]);
    for (let i = 0; i < reached.size; i++) {
      const at = reached.members[i];
      const operation = operations[at];
      if (operation === MATCH) return null;
      if (operation === CHARACTER) waiting.push(at);
      else if (operation !== ASSERT || assertions[operands[at]](before, after)) reached.add(nexts[at]);
      if (operation === SPLIT) reached.add(operands[at]);
    }
    return waiting;
  }

  #intern(pending: Uint16Array, before: Neighbour): number {
    let key = before + ":";
    for (let i = 0; i < pending.length; i += KEY_CHUNK) {
      key += Reflect.apply(String.fromCharCode, null, pending.subarray(i, i + KEY_CHUNK));
    }
    const known = this.#stateByKey.get(key);
    if (known !== undefined) return known;
    const state = ROW * this.#states.length;
    if (state === this.#table.length) {
      const grown = new Int32Array(2 * state);
      grown.set(this.#table);
      this.#table = grown;
    }
    this.#table.fill(UNKNOWN, state, state + ROW);
    this.#states.push({ pending, before, wideEdges: undefined, matchesAtEnd: undefined });
    this.#stateByKey.set(key, state);
    this.#cachedItems += pending.length;
    return state;
  }

  #reset(): void {
    this.#states = [];
    this.#stateByKey.clear();
    this.#cachedItems = 0;
    this.#intern(Uint16Array.of(this.#program.entry), "edge");
  }
}

/** A set of small numbers that is emptied at no cost, and lists its members in the order in which they came. */
class InstructionSet {
  readonly members: Uint16Array;
  size: number = 0;
  readonly #places: Uint16Array;

  constructor(capacity: number) {
    this.members = new Uint16Array(capacity);
    this.#places = new Uint16Array(capacity);
  }

  add(member: number): void {
    const place = this.#places[member];
    if (place < this.size && this.members[place] === member) return;
    this.#places[member] = this.size;
    this.members[this.size++] = member;
  }

  clear(): void {
    this.size = 0;
  }
}
