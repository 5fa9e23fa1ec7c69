// Whether a text matches: one table lookup a byte, in a deterministic automaton that is built as the text demands.
import { noteSteps } from "../common/meter.ts";
import { codePointAt, widthOf } from "../vector/code_points.ts";
import { neighbourOf } from "./characters.ts";
import { ASSERT, CHARACTER, compileProgram, MATCH, type Program, SPLIT } from "./program.ts";
import { requiredLiteral } from "./required_literal.ts";
import type { Literal, Neighbour, RegexNode } from "./syntax.ts";
import { type State, TransitionTable, UNKNOWN } from "./transition_table.ts";

/** The edges that end a run. */
const MATCHED = -2;
const FAILED = -3;

/** Building a state visits, sorts and spells out each of its instructions. */
const STEPS_PER_INSTRUCTION = 16;

/** Tests for a match anywhere in a text, in time linear in its length. */
export class Dfa {
  readonly #root: RegexNode;
  readonly #program: Program;
  readonly #reached: InstructionSet;
  #table: TransitionTable<boolean>;

  constructor(root: RegexNode) {
    this.#program = compileProgram(root);
    noteSteps(STEPS_PER_INSTRUCTION * this.#program.operations.length);
    this.#reached = new InstructionSet(this.#program.operations.length);
    this.#root = root;
    this.#table = new TransitionTable(this.#program.entry);
  }

  required(): Literal {
    return requiredLiteral(this.#root);
  }

  matches(data: Uint8Array, start: number, end: number): boolean {
    for (let row = 0, at = start;; at += widthOf(data[at])) {
      const table = this.#table;
      const state = table.run(row, data, at, end);
      at = table.position;
      if (at >= end) return state.atEnd ??= this.#waitingInstructions(state, "edge") === null;
      row = table.edge === UNKNOWN ? this.#addEdge(state, data, at) : table.edge;
      if (row < 0) return row === MATCHED;
    }
  }

  /** A full table is forgotten and built anew. */
  #addEdge(state: State<boolean>, data: Uint8Array, at: number): number {
    noteSteps(STEPS_PER_INSTRUCTION * state.pending.length);
    const { isFull } = this.#table;
    if (isFull) this.#table = new TransitionTable(this.#program.entry);
    const edge = this.#successor(state, codePointAt(data, at));
    if (!isFull) this.#table.addEdge(state, data, at, edge);
    return edge;
  }

  #successor(state: State<boolean>, codePoint: number): number {
    const { nexts, operands, tests, assertions, entry, anchored } = this.#program;
    const neighbour = assertions.length === 0 ? "edge" : neighbourOf(codePoint);
    const waiting = this.#waitingInstructions(state, neighbour);
    if (waiting === null) return MATCHED;
    const pending = this.#reached;
    pending.clear();
    for (const at of waiting) if (tests[operands[at]](codePoint)) pending.add(nexts[at]);
    if (!anchored) pending.add(entry);
    return pending.size === 0 ? FAILED : this.#table.rowOf(pending.members.slice(0, pending.size).sort(), neighbour);
  }

  /** The instructions that can consume the next character, or null if the pattern has matched without it. */
  #waitingInstructions({ pending, before }: State<boolean>, after: Neighbour): number[] | null {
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
