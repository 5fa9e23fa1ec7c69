// Fitting text to a number of terminal cells, without parting what a reader sees as one character.
import { displayWidth, pad } from "../../common/terminal_text.ts";

/** Some runtimes take time quadratic in the length to segment text, so it is given to them in blocks. */
const BLOCK_LENGTH = 1024;

const PRINTABLE_ASCII = /^[ -~]*$/;

let segmenter: Intl.Segmenter | undefined;

/** The characters of a text, as a reader counts them. */
export function* graphemes(text: string): Generator<string> {
  for (let at = 0; at < text.length;) {
    const block = text.slice(at, at + BLOCK_LENGTH);
    const found = /^[\n -~]*$/.test(block) ? block.split("") : segments(block);
    // The block's end may lie within a character, or within the joined pair that would make one.
    if (at + block.length < text.length && found.length > 2) found.length -= 2;
    for (const grapheme of found) {
      at += grapheme.length;
      yield grapheme;
    }
  }
}

function segments(text: string): string[] {
  segmenter ??= new Intl.Segmenter("en");
  return Array.from(segmenter.segment(text), ({ segment }) => segment);
}

/** One line, ending in `…` if it is wider than `width`. */
export function cut(line: string, width: number): string {
  if (PRINTABLE_ASCII.test(line)) return line.length > width ? `${line.slice(0, width - 1)}…` : line;
  let used = 0;
  let kept = "";
  for (const grapheme of graphemes(line)) {
    used += displayWidth(grapheme);
    if (used > width) return `${kept}…`;
    if (used < width) kept += grapheme;
  }
  return line;
}

/** One line as several, none wider than `width`. They break after a space where that wastes little. */
export function wrap(line: string, width: number): string[] {
  const lines: string[] = [];
  let current = "";
  let used = 0;
  for (const grapheme of graphemes(line)) {
    if (used + displayWidth(grapheme) > width && current !== "") {
      const afterSpace = current.lastIndexOf(" ") + 1;
      const end = afterSpace > current.length / 2 ? afterSpace : current.length;
      lines.push(current.slice(0, end));
      current = current.slice(end);
      used = displayWidth(current);
    }
    current += grapheme;
    used += displayWidth(grapheme);
  }
  return [...lines, current];
}

export function widest(lines: readonly string[]): number {
  return lines.reduce((most, line) => Math.max(most, displayWidth(line)), 0);
}

/** Items in as many columns as fit `width`, read across. `decorate` must not change an item's width. */
export function inColumns(
  items: readonly string[],
  width: number,
  decorate: (item: string, position: number) => string = (item) => item,
): string[] {
  const itemWidth = Math.min(widest(items), width);
  const perLine = Math.floor((width + 2) / (itemWidth + 2));
  const cells = items.map((item, i) => decorate(pad(cut(item, itemWidth), itemWidth), i));
  return Array.from({ length: Math.ceil(cells.length / perLine) }, (_, line) => {
    return cells.slice(line * perLine, (line + 1) * perLine).join("  ").trimEnd();
  });
}

/** Pairs of a term and its meaning, aligned, as help pages list them. */
export function definitions(pairs: readonly (readonly [term: string, meaning: string])[]): string {
  const width = widest(pairs.map(([term]) => term));
  return pairs.map(([term, meaning]) => `  ${pad(term, width)}  ${meaning}\n`).join("");
}

/** As `1 row` or `12,000 rows`. */
export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : "s"}`;
}

/** As `12 ms`, `3.4 s` or `2 min 5 s`. */
export function duration(milliseconds: number): string {
  if (milliseconds < 999.5) return `${Math.round(milliseconds)} ms`;
  if (milliseconds < 59_950) return `${(milliseconds / 1000).toFixed(1)} s`;
  const seconds = Math.round(milliseconds / 1000);
  return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}
