// A line that shows how far a long statement has come, and leaves no trace.
import type { Progress } from "../../exec/mod.ts";
import type { Output } from "../../runtime/terminal.ts";
import type { Paint } from "./style.ts";
import { counted, cut, duration } from "./text.ts";

/** A statement that is over sooner than this shows none. */
const DELAY_MS = 500;
const REDRAW_MS = 100;
const MAX_BAR_WIDTH = 30;
const ERASE_LINE = "\r\x1b[K";

export class ProgressBar {
  readonly #screen: Output;
  readonly #paint: Paint;
  readonly #start: number = performance.now();
  readonly #timer: ReturnType<typeof setInterval> = setInterval(() => this.#draw(), REDRAW_MS);
  #progress: Progress = { rows: 0, bytes: 0, fraction: 0 };
  #quietUntil: number = this.#start + DELAY_MS;
  #isShown: boolean = false;

  /** The caller must `stop` it. */
  constructor(screen: Output, paint: Paint) {
    this.#screen = screen;
    this.#paint = paint;
  }

  update(progress: Progress): void {
    this.#progress = progress;
  }

  /** An output whose writes the bar keeps out of the way of. */
  beside(output: Output): Output {
    if (output.kind === "file") return output;
    return {
      ...output,
      write: async (data) => {
        this.#quietUntil = Infinity;
        await this.#erase();
        await output.write(data);
        // The reader of a pipe, such as a pager, may be using the screen from now on.
        if (output.kind === "terminal") this.#quietUntil = performance.now() + DELAY_MS;
      },
    };
  }

  async stop(): Promise<void> {
    clearInterval(this.#timer);
    await this.#erase();
  }

  async #erase(): Promise<void> {
    if (!this.#isShown) return;
    this.#isShown = false;
    await this.#screen.write(ERASE_LINE);
  }

  #draw(): void {
    const now = performance.now();
    if (now < this.#quietUntil) return;
    const { rows, fraction } = this.#progress;
    const columns = this.#screen.size().columns - 1;
    const width = Math.min(MAX_BAR_WIDTH, Math.floor(columns / 3));
    const filled = Math.floor(fraction * width);
    const bar = this.#paint("accent", "█".repeat(filled)) + this.#paint("faint", "░".repeat(width - filled));
    const figures = ` ${Math.floor(fraction * 100)}%  ${duration(now - this.#start)}  ${counted(rows, "row")} read`;
    this.#isShown = true;
    // A terminal that has gone is noticed by the next write that matters.
    this.#screen.write(`\r${bar}${cut(figures, columns - width)}\x1b[K`).catch(() => {});
  }
}
