// The first match of a text and its groups, in one pass. A state lists the threads of a Pike machine by preference.
// Most edges only move the threads along, at one table lookup a byte; the few that touch a group are events.
import { noteSteps } from "../common/meter.ts";
import { codePointAt, widthOf } from "../vector/code_points.ts";
import { neighbourOf } from "./characters.ts";
import { ASSERT, CHARACTER, MATCH, type Program, SAVE, SPLIT } from "./program.ts";
import type { Neighbour } from "./syntax.ts";
import { type State, TransitionTable, UNKNOWN } from "./transition_table.ts";

/** The most instructions times slots. Each instruction may have a thread, and an event may copy the slots of each. */
export const MAX_THREAD_SLOTS = 4096;

/** Stands for the thread that begins a match at each position, until there is one. */
const SEARCH = 0xffff;

/** How a thread came to an instruction: from which thread, and noting the position in which slots. */
interface Path {
  readonly instruction: number;
  readonly thread: number;
  readonly saves: readonly number[];
}

/** What the threads do at one position. */
interface Event {
  /** The row of the next state; -1 if no thread goes on. */
  readonly next: number;
  /** The threads of that state; undefined if each keeps its place and its slots. */
  readonly threads: readonly Path[] | undefined;
  /** A match that ends here, which is preferred to any before it. */
  readonly match: Path | undefined;
}

/** Events are numbered down from this edge. */
const FIRST_EVENT = UNKNOWN - 1;

const STEPS_PER_INSTRUCTION = 16;

export class CapturingDfa {
  readonly #program: Program;
  readonly #slotCount: number;
  #table: TransitionTable<Event> = new TransitionTable(SEARCH);
  #events: Event[] = [];
  /** The slots of each thread in turn, and room for those of the next state. */
  #slots: Int32Array;
  #spare: Int32Array;

  constructor(program: Program, slotCount: number) {
    this.#program = program;
    this.#slotCount = slotCount;
    this.#slots = new Int32Array(slotCount * (program.operations.length + 1));
    this.#spare = new Int32Array(this.#slots.length);
  }

  /** Leaves the groups of the first match in `result`, if there is one. */
  find(data: Uint8Array, start: number, end: number, result: Int32Array): boolean {
    const slotCount = this.#slotCount;
    for (let slot = 0; slot < slotCount; slot++) this.#slots[slot] = -1;
    let isFound = false;
    for (let row = 0, at = start;; at += widthOf(data[at])) {
      const state = this.#table.run(row, data, at, end);
      at = this.#table.position;
      const { next, threads, match } = at >= end ? this.#lastEvent(state) : this.#follow(state, data, at);
      if (match !== undefined) {
        this.#copySlots(match, at, result, 0);
        result[1] = at;
        isFound = true;
      }
      if (next < 0) return isFound;
      if (threads !== undefined) this.#move(threads, at);
      row = next;
    }
  }

  #move(threads: readonly Path[], position: number): void {
    const slots = this.#spare;
    for (let i = 0; i < threads.length; i++) this.#copySlots(threads[i], position, slots, i * this.#slotCount);
    this.#spare = this.#slots;
    this.#slots = slots;
    if (threads.length > 1) noteSteps(threads.length * this.#slotCount);
  }

  #copySlots({ thread, saves }: Path, position: number, target: Int32Array, at: number): void {
    const slots = this.#slots;
    const count = this.#slotCount;
    for (let slot = 0; slot < count; slot++) target[at + slot] = slots[thread * count + slot];
    for (let i = 0; i < saves.length; i++) target[at + saves[i]] = position;
  }

  #lastEvent(state: State<Event>): Event {
    return state.atEnd ??= { next: -1, threads: undefined, match: this.#closure(state, "edge").match };
  }

  /** The event at which the table's run has stopped. */
  #follow(state: State<Event>, data: Uint8Array, at: number): Event {
    const { edge } = this.#table;
    if (edge <= FIRST_EVENT) return this.#events[FIRST_EVENT - edge];
    return edge === UNKNOWN ? this.#addEdge(state, data, at) : { next: edge, threads: undefined, match: undefined };
  }

  #addEdge(state: State<Event>, data: Uint8Array, at: number): Event {
    const { isFull } = this.#table;
    if (isFull) [this.#table, this.#events] = [new TransitionTable(SEARCH), []];
    const event = this.#eventOf(state, codePointAt(data, at));
    if (isFull) return event;
    const isPlain = event.next >= 0 && event.threads === undefined && event.match === undefined;
    const edge = isPlain ? event.next : FIRST_EVENT - (this.#events.push(event) - 1);
    this.#table.addEdge(state, data, at, edge, event.threads?.length);
    return event;
  }

  #eventOf(state: State<Event>, codePoint: number): Event {
    const { nexts, operands, tests, assertions, anchored } = this.#program;
    const neighbour = assertions.length === 0 ? "edge" : neighbourOf(codePoint);
    const { waiting, match } = this.#closure(state, neighbour);
    const threads = waiting.filter(({ instruction }) => tests[operands[instruction]](codePoint))
      .map(({ instruction, thread, saves }): Path => ({ instruction: nexts[instruction], thread, saves }));
    if (match === undefined && !anchored && state.pending.at(-1) === SEARCH) {
      threads.push({ instruction: SEARCH, thread: state.pending.length - 1, saves: [] });
    }
    const pending = Uint16Array.from(threads, ({ instruction }) => instruction);
    const staysPut = threads.every(({ thread, saves }, i) => thread === i && saves.length === 0);
    return {
      next: threads.length === 0 ? -1 : this.#table.rowOf(pending, neighbour),
      threads: staysPut ? undefined : threads,
      match,
    };
  }

  /** The paths to instructions that consume a character, by preference, as far as the first that ends in a match. */
  #closure({ pending, before }: State<Event>, after: Neighbour): { waiting: Path[]; match?: Path } {
    const { operations, nexts, operands, assertions, entry } = this.#program;
    noteSteps(STEPS_PER_INSTRUCTION * pending.length);
    const stack = Array.from(
      pending,
      (instruction, thread): Path =>
        instruction === SEARCH ? { instruction: entry, thread, saves: [0] } : { instruction, thread, saves: [] },
    ).reverse();
    const waiting: Path[] = [];
    const visited = new Set<number>();
    for (let path = stack.pop(); path !== undefined; path = stack.pop()) {
      const { instruction: at, thread, saves } = path;
      if (visited.has(at)) continue;
      visited.add(at);
      const operation = operations[at];
      if (operation === MATCH) return { waiting, match: path };
      if (operation === SPLIT) stack.push({ instruction: operands[at], thread, saves });
      if (operation === CHARACTER) waiting.push(path);
      else if (operation !== ASSERT || assertions[operands[at]](before, after)) {
        stack.push({ instruction: nexts[at], thread, saves: operation === SAVE ? [...saves, operands[at]] : saves });
      }
    }
    return { waiting };
  }
}
