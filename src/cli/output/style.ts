// Colour, by what a piece of text is. Only the terminal's own eight colours are used, so that any theme suits.
import type { Output, Terminal } from "../../runtime/terminal.ts";

const CODES = {
  strong: "1",
  faint: "2",
  chosen: "7",
  error: "1;31",
  string: "32",
  number: "33",
  keyword: "1;34",
  accent: "36",
} as const;

export type Tone = keyof typeof CODES;

/** Gives text a tone, where there is colour. */
export type Paint = (tone: Tone | undefined, text: string) => string;

export type ColorChoice = "auto" | "always" | "never";

export const PLAIN: Paint = (_tone, text) => text;

const COLORED: Paint = (tone, text) => tone === undefined || text === "" ? text : `\x1b[${CODES[tone]}m${text}\x1b[0m`;

/** Whether an output is a terminal that obeys escape sequences. */
export function canRedraw(terminal: Terminal, output: Output): boolean {
  return output.kind === "terminal" && terminal.variable("TERM") !== "dumb";
}

export function paintFor(terminal: Terminal, output: Output, choice: ColorChoice): Paint {
  const suitsColor = canRedraw(terminal, output) && !terminal.variable("NO_COLOR");
  return choice === "always" || (choice === "auto" && suitsColor) ? COLORED : PLAIN;
}
