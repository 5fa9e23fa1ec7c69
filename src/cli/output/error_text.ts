// Errors as the shell prints them. They may quote data, so they are made inert as cells are.
import type { QuernError } from "../../common/errors.ts";
import { displayWidth, inertText } from "../../common/terminal_text.ts";
import type { Paint } from "./style.ts";

/** `place` is a script's name and line, where the error came from one. */
export function errorText(error: QuernError, paint: Paint, place?: string): string {
  const [source, carets] = error.excerpt?.split("\n") ?? [];
  const [where, ...advice] = error.message.slice(error.reason.length).split("\n");
  const lines = advice.map((line, i) => {
    if (i !== 1 || carets === undefined) return inertText(line);
    return caretsUnder(source, carets, paint) + inertText(line.slice(carets.length));
  });
  const label = (place === undefined ? "" : `${inertText(place)}: `) + paint("error", "Error:");
  return `${[`${label} ${inertText(error.reason + where)}`, ...lines].join("\n")}\n`;
}

/** An excerpt has a space or a caret for each code point, but a terminal gives some two cells and some none. */
function caretsUnder(source: string, carets: string, paint: Paint): string {
  const characters = [...source];
  const widthOf = (start: number, end: number): number =>
    displayWidth(inertText(characters.slice(start, end).join("")));
  const first = carets.indexOf("^");
  return " ".repeat(widthOf(0, first)) + paint("error", "^".repeat(Math.max(1, widthOf(first, carets.length))));
}
