// Replacing the matches of a regular expression.
import type { Searcher } from "../../regex/searcher.ts";
import { BytesBuilder } from "../../vector/bytes_builder.ts";
import { encodeUtf8 } from "../../vector/utf8.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { bytesOf, isNullAt, nullsOfAny, totalBytes } from "../operands.ts";
import { checkResultBytes, noteTakingApart } from "../result_size.ts";
import { firstType, TEXT } from "../type_classes.ts";
import { engine, parseRegex, searcherOf } from "./engine.ts";
import { patternReader } from "./pattern_arguments.ts";

/** Literal bytes, and groups by number or by name. */
type Template = readonly (Uint8Array | number | string)[];

export const regexpReplace: ScalarFunction = defineScalar({
  name: "regexp_replace",
  signature: { args: { str: TEXT, regexp: TEXT, replacement: TEXT, flags: TEXT }, optional: 1, returns: firstType },
  doc:
    "Replaces the first match, or with the flag `g` every match. In `replacement`, `\\1`, `$1` and `${name}` stand " +
    "for groups, and `$$` for a dollar sign.",
  examples: [{ sql: "regexp_replace('a1b22', '(\\d+)', '<\\1>', 'g')", result: "a<1>b<22>" }],
  load: engine.load,
  kernel() {
    const readTemplates = patternReader(parseTemplate);
    const readSearchers = patternReader((pattern, flags) => ({
      searcher: searcherOf(parseRegex(pattern, flags?.replaceAll("g", "") ?? "")),
      isGlobal: flags?.includes("g") ?? false,
    }));
    return (args, length) => {
      const text = bytesOf(args[0]);
      const { data, starts, ends } = text;
      const searcherAt = readSearchers(args[1], args[3]);
      const templateAt = readTemplates(args[2], undefined);
      const nulls = nullsOfAny(args);
      const output = new BytesBuilder(length, totalBytes(text));
      for (let row = 0; row < length; row++) {
        if (!isNullAt(nulls, row)) {
          const { searcher, isGlobal } = searcherAt(row);
          let copied = starts[row];
          searcher.reset(data, starts[row], ends[row]);
          for (let goesOn = true; goesOn && searcher.next(); goesOn = isGlobal) {
            output.appendBytes(data, copied, searcher.slots[0]);
            expand(templateAt(row), searcher, data, output);
            copied = searcher.slots[1];
          }
          output.appendBytes(data, copied, ends[row]);
        }
        output.endRow();
      }
      return output.finish(text.type, nulls);
    };
  },
});

function parseTemplate(replacement: string): Template {
  // Splitting on one group leaves the references at the odd positions.
  noteTakingApart(replacement);
  return replacement.split(/(\\{1,2}\d+|\$\$|\$\w+|\$\{[^${}]*\})/).map((part, i) => {
    if (i % 2 === 0 || part === "$$") return encodeUtf8(i % 2 === 0 ? part : "$");
    const reference = part.replace(/[\\${}]/g, "");
    return /^\d+$/.test(reference) ? Number(reference) : reference;
  });
}

/** Appends a template for the latest match. A group that does not exist, or took no part, adds nothing. */
function expand(template: Template, { slots, groupNames }: Searcher, data: Uint8Array, output: BytesBuilder): void {
  for (const part of template) {
    if (typeof part === "object") {
      output.appendBytes(part);
    } else {
      const group = typeof part === "number" ? part : groupNames.indexOf(part);
      if (group >= 0 && group < groupNames.length && slots[2 * group] >= 0) {
        output.appendBytes(data, slots[2 * group], slots[2 * group + 1]);
      }
    }
    checkResultBytes("regexp_replace", output.size);
  }
}
