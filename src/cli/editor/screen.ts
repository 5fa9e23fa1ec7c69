// Draws a draft in place. Lines are wrapped here, not by the terminal, so that the cursor's row is always known.
import { displayWidth, inertText } from "../../common/terminal_text.ts";
import type { Output } from "../../runtime/terminal.ts";
import type { Paint, Tone } from "../output/style.ts";
import { graphemes } from "../output/text.ts";

export const PROMPT = "quern> ";
export const CONTINUATION = "   ... ";

/** What is to be seen. */
export interface Frame {
  readonly text: string;
  readonly cursor: number;
  /** For each UTF-16 unit of the text. */
  readonly tones: readonly (Tone | undefined)[];
  /** Lines to go below it, which already fit. */
  readonly footer: readonly string[];
}

interface Picture {
  readonly rows: string[];
  /** The cells that each row takes. */
  readonly widths: number[];
  readonly cursor: { readonly row: number; readonly column: number };
}

export class Screen {
  readonly #output: Output;
  readonly #paint: Paint;
  /** The widths of the rows that were last drawn, as far as the cursor. */
  #drawn: readonly number[] = [];

  constructor(output: Output, paint: Paint) {
    this.#output = output;
    this.#paint = paint;
  }

  /** The cells of a line. The last is left empty, since terminals differ on what filling it does. */
  get width(): number {
    return Math.max(PROMPT.length + 2, this.#output.size().columns - 1);
  }

  /** Of text taller than the terminal, the part with the cursor is shown. */
  draw(frame: Frame): Promise<void> {
    const { rows, widths, cursor } = this.#picture(frame);
    const height = this.#output.size().rows;
    const footer = frame.footer.slice(0, height - 1);
    const top = Math.max(0, cursor.row + 1 - (height - footer.length));
    const shown = [...rows.slice(top, top + height - footer.length), ...footer];
    const toCursor = `${up(shown.length - 1 - (cursor.row - top))}\x1b[${cursor.column + 1}G`;
    return this.#replace(shown.join("\r\n") + toCursor, [...widths.slice(top, cursor.row), cursor.column]);
  }

  /** Draws all the text for good, and moves below it. */
  leave(frame: Frame): Promise<void> {
    return this.#replace(`${this.#picture(frame).rows.join("\r\n")}\r\n`, []);
  }

  clear(): Promise<void> {
    return this.#replace("\x1b[H\x1b[2J", []);
  }

  #replace(text: string, drawn: readonly number[]): Promise<void> {
    // A terminal that has been narrowed since has wrapped those rows again.
    const { columns } = this.#output.size();
    const height = this.#drawn.reduce((sum, width) => sum + Math.max(1, Math.ceil(width / columns)), 0);
    // Erasing the whole screen from its corner makes some terminals save a copy to their scrollback.
    const erase = `${up(height - 1)}\x1b[2G\x1b[J\r\x1b[K`;
    this.#drawn = drawn;
    return this.#output.write(erase + text);
  }

  #picture({ text, cursor, tones }: Frame): Picture {
    const { width } = this;
    const rows: string[] = [];
    const widths: number[] = [];
    let row = this.#paint("accent", PROMPT);
    let run: { tone?: Tone; text: string } = { text: "" };
    let column = PROMPT.length;
    let offset = 0;
    let place: Picture["cursor"] | undefined;
    const endRun = (tone?: Tone): void => {
      row += this.#paint(run.tone, run.text);
      run = { tone, text: "" };
    };
    const endRow = (margin: string): void => {
      endRun();
      rows.push(row);
      widths.push(column);
      row = this.#paint("faint", margin);
      column = margin.length;
    };
    for (const grapheme of graphemes(text)) {
      const shown = visible(grapheme);
      if (column + displayWidth(shown) > width) endRow("");
      if (offset >= cursor) place ??= { row: rows.length, column };
      if (grapheme === "\n") endRow(CONTINUATION);
      if (tones[offset] !== run.tone) endRun(tones[offset]);
      run.text += shown;
      column += displayWidth(shown);
      offset += grapheme.length;
    }
    place ??= { row: rows.length, column };
    endRow("");
    return { rows, widths, cursor: place };
  }
}

function visible(grapheme: string): string {
  if (grapheme === "\n") return "";
  return grapheme === "\t" ? "  " : inertText(grapheme);
}

function up(rows: number): string {
  return rows > 0 ? `\x1b[${rows}A` : "";
}
