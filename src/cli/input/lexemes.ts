// The engine's tokens, for text that may be unfinished or wrong and may hold the shell's own commands.
import { QuernError } from "../../common/errors.ts";
import { readToken, skipBlanks, type Token, type TokenKind } from "../../sql/parser/lexer.ts";

export interface Lexeme extends Omit<Token, "kind"> {
  /** `command` runs to the end of its line; `unclosed`, from an opening to the end of the text. */
  readonly kind: TokenKind | "command" | "unclosed" | "invalid";
}

/**
 * The lexemes from an offset on. Between them lie only spaces and comments. A backslash begins a command anywhere, but
 * a dot only between statements.
 */
export function* lexemes(text: string, from: number = 0, isBetweenStatements: boolean = from === 0): Generator<Lexeme> {
  let lexeme = lexemeAfter(text, from, isBetweenStatements);
  while (lexeme) {
    yield lexeme;
    lexeme = lexemeAfter(text, lexeme.end, lexeme.kind === "command" || lexeme.key === ";");
  }
}

/** The offset of the first line break from `from` on, or the length of the text. */
export function endOfLine(text: string, from: number): number {
  const end = text.indexOf("\n", from);
  return end < 0 ? text.length : end;
}

function lexemeAfter(text: string, from: number, isBetweenStatements: boolean): Lexeme | undefined {
  const lexeme = (kind: Lexeme["kind"], start: number, end: number): Lexeme => {
    return { kind, text: text.slice(start, end), key: "", start, end };
  };
  try {
    const start = skipBlanks(text, from);
    if (start === text.length) return undefined;
    const isCommand = text[start] === "\\" || (isBetweenStatements && text[start] === ".");
    return isCommand ? lexeme("command", start, endOfLine(text, start)) : readToken(text, start);
  } catch (error) {
    if (!(error instanceof QuernError) || error.details.span === undefined) throw error;
    const { start, end } = error.details.span;
    const isUnclosed = error.reason.endsWith("is never closed");
    return isUnclosed ? lexeme("unclosed", start, text.length) : lexeme("invalid", start, end);
  }
}
