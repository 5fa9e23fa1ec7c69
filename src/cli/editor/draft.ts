// Text that is being edited, and the places to which its cursor can go.
import { displayWidth } from "../../common/terminal_text.ts";
import { endOfLine } from "../input/lexemes.ts";
import { graphemes } from "../output/text.ts";

/** How far back a character is looked for. None that people type is longer. */
const MAX_GRAPHEME_LENGTH = 64;

const IN_WORD = /[\p{L}\p{N}\p{M}\p{Cs}_]/u;

export class Draft {
  text: string = "";
  /** An offset in UTF-16 units. */
  cursor: number = 0;

  /** Replaces all the text, and puts the cursor after it. */
  set(text: string): void {
    this.text = text;
    this.cursor = text.length;
  }

  /** Replaces what lies between the cursor and `offset`, and gives what was there. */
  replaceTo(offset: number, replacement: string): string {
    const [start, end] = [Math.min(offset, this.cursor), Math.max(offset, this.cursor)];
    const removed = this.text.slice(start, end);
    this.text = this.text.slice(0, start) + replacement + this.text.slice(end);
    this.cursor = start + replacement.length;
    return removed;
  }

  insert(text: string): void {
    this.replaceTo(this.cursor, text);
  }

  get left(): number {
    const before = this.text.slice(Math.max(0, this.cursor - MAX_GRAPHEME_LENGTH), this.cursor);
    return this.cursor - ([...graphemes(before)].at(-1)?.length ?? 0);
  }

  get right(): number {
    const [next = ""] = graphemes(this.text.slice(this.cursor));
    return this.cursor + next.length;
  }

  get wordLeft(): number {
    return this.#startOfRun((unit) => IN_WORD.test(unit));
  }

  /** As `wordLeft`, where only spaces part words. */
  get spacedWordLeft(): number {
    return this.#startOfRun((unit) => /\S/.test(unit));
  }

  get wordRight(): number {
    let at = this.cursor;
    while (at < this.text.length && !IN_WORD.test(this.text[at])) at++;
    while (at < this.text.length && IN_WORD.test(this.text[at])) at++;
    return at;
  }

  get lineStart(): number {
    return this.#startOfLine(this.cursor);
  }

  get lineEnd(): number {
    return endOfLine(this.text, this.cursor);
  }

  /** The same column of the line above; undefined on the first. */
  get above(): number | undefined {
    return this.lineStart === 0 ? undefined : this.#sameColumn(this.#startOfLine(this.lineStart - 1));
  }

  /** The same column of the line below; undefined on the last. */
  get below(): number | undefined {
    return this.lineEnd === this.text.length ? undefined : this.#sameColumn(this.lineEnd + 1);
  }

  #startOfLine(offset: number): number {
    return this.text.slice(0, offset).lastIndexOf("\n") + 1;
  }

  #startOfRun(belongs: (unit: string) => boolean): number {
    let at = this.cursor;
    while (at > 0 && !belongs(this.text[at - 1])) at--;
    while (at > 0 && belongs(this.text[at - 1])) at--;
    return at;
  }

  #sameColumn(lineStart: number): number {
    let remaining = displayWidth(this.text.slice(this.lineStart, this.cursor));
    let at = lineStart;
    for (const grapheme of graphemes(this.text.slice(lineStart, endOfLine(this.text, lineStart)))) {
      remaining -= displayWidth(grapheme);
      if (remaining < 0) break;
      at += grapheme.length;
    }
    return at;
  }
}
