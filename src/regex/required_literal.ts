// The text that every match of a pattern holds, which is far quicker to search for than the pattern is.
import { encodeUtf8 } from "../vector/utf8.ts";
import { caseVariants } from "./characters.ts";
import type { Literal, RegexNode } from "./syntax.ts";

const NO_LITERAL: Literal = { bytes: new Uint8Array(0), ignoredBits: 0 };

/** The longest literal that every match of a node contains. */
export function requiredLiteral(node: RegexNode): Literal {
  switch (node.kind) {
    case "character":
      return literalOf(node) ?? NO_LITERAL;
    case "capture":
      return requiredLiteral(node.body);
    case "repeat":
      return node.min > 0 ? requiredLiteral(node.body) : NO_LITERAL;
    case "sequence": {
      const runs: Literal[][] = [[]];
      for (const part of node.parts) {
        const literal = literalOf(part);
        if (literal) runs[runs.length - 1].push(literal);
        else runs.push([requiredLiteral(part)], []);
      }
      return runs.map(joined).reduce((longest, run) => run.bytes.length > longest.bytes.length ? run : longest);
    }
    default:
      return NO_LITERAL;
  }
}

/** Undefined unless the node is one character, whose cases all have as many bytes. */
function literalOf(node: RegexNode): Literal | undefined {
  if (node.kind !== "character" || node.literal === undefined) return undefined;
  const bytes = encodeUtf8(node.literal);
  const variants = node.ignoresCase ? caseVariants(node.literal)?.map(encodeUtf8) : [];
  if (variants === undefined || variants.some(({ length }) => length !== bytes.length)) return undefined;
  const differences = variants.flatMap((variant) => Array.from(variant, (byte, i) => byte ^ bytes[i]));
  return { bytes, ignoredBits: differences.reduce((bits, difference) => bits | difference, 0) };
}

function joined(parts: readonly Literal[]): Literal {
  return {
    bytes: Uint8Array.from(parts.flatMap(({ bytes }) => [...bytes])),
    ignoredBits: parts.reduce((bits, { ignoredBits }) => bits | ignoredBits, 0),
  };
}
