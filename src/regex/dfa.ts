// Whether a text matches: one table lookup a byte, in a deterministic automaton that is built as the text demands.
import { noteSteps } from "../common/meter.ts";
import { codePointAt, skipBackward, widthOf } from "../vector/code_points.ts";
import { neighbourOf } from "./characters.ts";
import { ASSERT, CHARACTER, compileProgram, MATCH, type Program, SPLIT } from "./program.ts";
import { requiredLiteral } from "./required_literal.ts";
import type { Literal, Neighbour, RegexNode } from "./syntax.ts";

/** A state is named by where its row of the table begins. The first is the start. */
const ROW = 256;
const UNKNOWN = -1;
const MATCHED = -2;
const FAILED = -3;

/** Beyond either limit the automaton is forgotten and built anew. The second counts instructions and wide edges. */
const MAX_STATES = 2048;
const MAX_CACHED_ITEMS = 500_000;

/** The most rows of the table for characters that have been read in part. Beyond it, edges are only in a map. */
const MAX_PARTIAL_ROWS = 2048;

/** How many instructions are turned into characters of a state's key in one call. */
const KEY_CHUNK = 4096;

/** Building a state visits, sorts and spells out each of its instructions. */
const STEPS_PER_INSTRUCTION = 16;

interface State {
  readonly row: number;
  /** The instructions that the text so far has led to. */
  readonly pending: Uint16Array;
  readonly before: Neighbour;
  /** Edges for the characters beyond ASCII that found no room in the table. */
  wideEdges: Map<number, number> | undefined;
  matchesAtEnd: boolean | undefined;
}

/** Tests for a match anywhere in a text, in time linear in its length. */
export class Dfa {
  readonly #root: RegexNode;
  readonly #program: Program;
  readonly #stateByKey: Map<string, number> = new Map();
  readonly #reached: InstructionSet;
  /** For each row of the table, its state, or the state in which its partly read character began. */
  #states: State[] = [];
  #table: Int32Array = new Int32Array(4 * ROW);
  #cachedItems: number = 0;

  constructor(root: RegexNode) {
    this.#program = compileProgram(root);
    noteSteps(STEPS_PER_INSTRUCTION * this.#program.operations.length);
    this.#reached = new InstructionSet(this.#program.operations.length);
    this.#root = root;
    this.#reset();
  }

  required(): Literal {
    return requiredLiteral(this.#root);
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
      if (next !== UNKNOWN) return next === MATCHED;
      const from = this.#states[state / ROW | 0];
      if (from.row !== state) at = skipBackward(data, start, at, 1);
      state = this.#follow(from, data, at);
      if (state < 0) return state === MATCHED;
      at += widthOf(data[at]);
    }
    const last = this.#states[state / ROW | 0];
    return last.matchesAtEnd ??= this.#waitingInstructions(last, "edge") === null;
  }

  #follow(state: State, data: Uint8Array, at: number): number {
    const codePoint = codePointAt(data, at);
    const known = state.wideEdges?.get(codePoint);
    if (known !== undefined) return known;
    noteSteps(STEPS_PER_INSTRUCTION * state.pending.length);
    if (this.#stateByKey.size >= MAX_STATES || this.#cachedItems >= MAX_CACHED_ITEMS) {
      this.#reset();
      return this.#successor(state, codePoint);
    }
    const next = this.#successor(state, codePoint);
    const hasRoom = codePoint < 0x80 || this.#states.length - this.#stateByKey.size < MAX_PARTIAL_ROWS;
    if (hasRoom) this.#addEdges(state, data.subarray(at, at + widthOf(data[at])), next);
    else (state.wideEdges ??= new Map()).set(codePoint, next);
    this.#cachedItems++;
    return next;
  }

  /** Leads from a state to `next` by the bytes of one character. */
  #addEdges(state: State, bytes: Uint8Array, next: number): void {
    let { row } = state;
    for (const byte of bytes.subarray(0, -1)) {
      const partial = this.#table[row + byte] === UNKNOWN ? this.#addRow(state) : this.#table[row + byte];
      this.#table[row + byte] = partial;
      row = partial;
    }
    this.#table[row + bytes[bytes.length - 1]] = next;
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
    const row = ROW * this.#states.length;
    this.#stateByKey.set(key, row);
    this.#cachedItems += pending.length;
    return this.#addRow({ row, pending, before, wideEdges: undefined, matchesAtEnd: undefined });
  }

  #addRow(state: State): number {
    const row = ROW * this.#states.length;
    if (row === this.#table.length) {
      const grown = new Int32Array(2 * row);
      grown.set(this.#table);
      this.#table = grown;
    }
    this.#table.fill(UNKNOWN, row, row + ROW);
    this.#states.push(state);
    return row;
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
