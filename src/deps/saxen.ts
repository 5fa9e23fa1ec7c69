// saxen has no typings.
import { Parser as UntypedParser } from "npm:saxen@11.2.0";

/** A streaming XML parser. Texts and attributes come with their entities as they were written. */
export interface Parser {
  on(event: "openTag", listener: (name: string, attributes: () => Record<string, string> | false) => void): void;
  on(event: "closeTag" | "text" | "cdata", listener: (nameOrText: string) => void): void;
  on(event: "error" | "warn", listener: (error: Error) => void): void;
  write(text: string): void;
  end(): void;
}

export const Parser = UntypedParser as unknown as new () => Parser;
