// A tape that WebAssembly SIMD writes, for records that lie in its own memory.
import { fixedMemory, instantiate } from "../../runtime/wasm.ts";
import { Pool } from "../pool.ts";
import { SLACK_BYTES, WINDOW_BYTES } from "../text/text_window.ts";
import { MAX_DEPTH, OPEN_BRACE, OPEN_BRACKET } from "./scanner.ts";
import { ENTRY_WORDS, nodeAfter, Tape } from "./tape.ts";
import { WASM } from "./tape_wasm.ts";

/** The exports of tape.wat. */
interface Kernel {
  addObject(at: number, entry: number, levels: number, maxDepth: number): number;
}

/** A kernel and its memory: the text at address 0, so that addresses are positions, and then the entries. */
interface Workspace {
  readonly kernel: Kernel;
  readonly text: Uint8Array;
  readonly entries: Int32Array;
}

const TEXT_BYTES = WINDOW_BYTES + SLACK_BYTES;

/** A value takes two bytes or more with its comma or bracket, unless it is still open where the text ends. */
const MAX_ENTRIES = TEXT_BYTES / 2 + MAX_DEPTH;

const workspaces = new Pool<Workspace>();

function createWorkspace(): Workspace | undefined {
  const words = MAX_ENTRIES * ENTRY_WORDS;
  const memory = fixedMemory(TEXT_BYTES + 4 * words);
  const kernel = memory && instantiate<Kernel>(WASM, memory);
  if (!kernel) return undefined;
  const { buffer } = memory;
  return { kernel, text: new Uint8Array(buffer, 0, TEXT_BYTES), entries: new Int32Array(buffer, TEXT_BYTES, words) };
}

export class SimdTape extends Tape {
  readonly #workspace: Workspace;

  /** Undefined where the runtime rules it out. The window must use the tape's `bytes` as its buffer. */
  static acquire(levels: number): SimdTape | undefined {
    const workspace = workspaces.take() ?? createWorkspace();
    return workspace && new SimdTape(workspace, levels);
  }

  private constructor(workspace: Workspace, levels: number) {
    super(workspace.text, levels, workspace.entries);
    this.#workspace = workspace;
  }

  /** The kernel takes only objects and arrays. A window that has grown for a long record is no longer in the kernel's memory. */
  override add(at: number): number {
    const { kernel, text, entries } = this.#workspace;
    const isForKernel = this.bytes === text && (text[at] === OPEN_BRACE || text[at] === OPEN_BRACKET);
    const end = isForKernel ? kernel.addObject(at, TEXT_BYTES + 4 * this.size, this.levels, MAX_DEPTH) : 0;
    if (end === 0) return super.add(at);
    this.size = nodeAfter(entries, this.size);
    return end;
  }

  release(): void {
    workspaces.give(this.#workspace);
  }
}
