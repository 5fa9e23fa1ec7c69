// The edges of an automaton that is built as the text demands, with a row for each state and a column for each byte.
import { codePointAt, skipBackward, widthOf } from "../vector/code_points.ts";
import type { Neighbour } from "./syntax.ts";

/** A state is named by where its row begins. The first is the start. */
const ROW = 256;

/** An edge that is not in the table. Any other negative one means what the automaton makes it mean. */
export const UNKNOWN = -1;

/** Beyond either limit the table is full. The second counts edges, and what the automaton says that it keeps. */
const MAX_STATES = 2048;
const MAX_ITEMS = 500_000;

/** The most rows for characters that have been read in part. Beyond it, their edges are only in a map. */
const MAX_PARTIAL_ROWS = 2048;

/** How many instructions are turned into characters of a state's key in one call. */
const KEY_CHUNK = 4096;

export interface State<AtEnd> {
  readonly row: number;
  /** The instructions that the text so far has led to. */
  readonly pending: Uint16Array;
  readonly before: Neighbour;
  /** Edges for the characters beyond ASCII that found no room in the table. */
  wideEdges: Map<number, number> | undefined;
  /** What comes of it if the text ends here, once known. */
  atEnd: AtEnd | undefined;
}

export class TransitionTable<AtEnd> {
  /** Where `run` stopped: at the end, or before a character whose `edge` leads to no row. */
  position: number = 0;
  edge: number = UNKNOWN;
  #cells: Int32Array = new Int32Array(4 * ROW);
  /** For each row, its state, or the state in which its partly read character began. */
  readonly #states: State<AtEnd>[] = [];
  readonly #rowByKey: Map<string, number> = new Map();
  #itemCount: number = 0;

  constructor(entry: number) {
    this.rowOf(Uint16Array.of(entry), "edge");
  }

  get isFull(): boolean {
    return this.#rowByKey.size >= MAX_STATES || this.#itemCount >= MAX_ITEMS;
  }

  /** Follows edges from `row` for as long as they lead to rows, and returns the last state. */
  run(row: number, data: Uint8Array, at: number, end: number): State<AtEnd> {
    const cells = this.#cells;
    let edge = 0;
    // No call in this loop, so that the compiler keeps the arrays' bounds in registers.
    while (at < end && (edge = cells[row + data[at]]) >= 0) {
      row = edge;
      at++;
    }
    const state = this.#states[row / ROW | 0];
    if (at < end && row !== state.row) at = skipBackward(data, 0, at, 1);
    this.position = at;
    this.edge = edge === UNKNOWN ? state.wideEdges?.get(codePointAt(data, at)) ?? UNKNOWN : edge;
    return state;
  }

  /** Adds a state if it is new. */
  rowOf(pending: Uint16Array, before: Neighbour): number {
    let key = before + ":";
    for (let i = 0; i < pending.length; i += KEY_CHUNK) {
      key += Reflect.apply(String.fromCharCode, null, pending.subarray(i, i + KEY_CHUNK));
    }
    const known = this.#rowByKey.get(key);
    if (known !== undefined) return known;
    const row = ROW * this.#states.length;
    this.#rowByKey.set(key, row);
    this.#itemCount += pending.length;
    return this.#addRow({ row, pending, before, wideEdges: undefined, atEnd: undefined });
  }

  /** Gives a state its `edge` for the character at `at`. The automaton keeps `items` more things for it. */
  addEdge(state: State<AtEnd>, data: Uint8Array, at: number, edge: number, items: number = 0): void {
    this.#itemCount += 1 + items;
    const last = at + widthOf(data[at]) - 1;
    if (last > at && this.#states.length - this.#rowByKey.size >= MAX_PARTIAL_ROWS) {
      (state.wideEdges ??= new Map()).set(codePointAt(data, at), edge);
      return;
    }
    let { row } = state;
    for (; at < last; at++) {
      const cell = row + data[at];
      row = this.#cells[cell] === UNKNOWN ? this.#addRow(state) : this.#cells[cell];
      this.#cells[cell] = row;
    }
    this.#cells[row + data[last]] = edge;
  }

  #addRow(state: State<AtEnd>): number {
    const row = ROW * this.#states.length;
    if (row === this.#cells.length) {
      const grown = new Int32Array(2 * row);
      grown.set(this.#cells);
      this.#cells = grown;
    }
    this.#cells.fill(UNKNOWN, row, row + ROW);
    this.#states.push(state);
    return row;
  }
}
