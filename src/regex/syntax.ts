// The tree of a regular expression, over code points.

/** A set of characters. */
export type CharacterTest = (codePoint: number) => boolean;

/** What lies on one side of a position, as far as any assertion cares. */
export type Neighbour = "edge" | "newline" | "return" | "asciiWord" | "otherWord" | "other";

/** A test of the position between two characters, such as `^` or `\b`. */
export type Assertion = (before: Neighbour, after: Neighbour) => boolean;

/** A regular expression or a part of one. */
export type RegexNode =
  /** `literal` is set where the set holds only that character, or with `ignoresCase` its cases. */
  | {
    readonly kind: "character";
    readonly test: CharacterTest;
    readonly literal?: string;
    readonly ignoresCase?: boolean;
  }
  | { readonly kind: "assertion"; readonly test: Assertion }
  | { readonly kind: "sequence" | "choice"; readonly parts: readonly RegexNode[] }
  | { readonly kind: "capture"; readonly index: number; readonly body: RegexNode }
  | {
    readonly kind: "repeat";
    readonly body: RegexNode;
    readonly min: number;
    readonly max: number;
    readonly lazy: boolean;
  };

/** A parsed pattern. */
export interface Regex {
  readonly root: RegexNode;
  /** The name of each capture group, if it has one. Group 0 is the whole match. */
  readonly groupNames: readonly (string | null)[];
}

export const TEXT_START: Assertion = (before) => before === "edge";
export const TEXT_END: Assertion = (_, after) => after === "edge";

/** Bytes to search for. Those of the text may differ from them in `ignoredBits`, which covers the cases of letters. */
export interface Literal {
  readonly bytes: Uint8Array;
  readonly ignoredBits: number;
}

/** Whether a node can match only at the start of the text. */
export function isAnchored(node: RegexNode): boolean {
  switch (node.kind) {
    case "assertion":
      return node.test === TEXT_START;
    case "capture":
      return isAnchored(node.body);
    case "sequence":
      return node.parts.length > 0 && isAnchored(node.parts[0]);
    case "choice":
      return node.parts.every(isAnchored);
    default:
      return false;
  }
}
