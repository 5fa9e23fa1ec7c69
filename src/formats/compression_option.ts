import { type CodecName, CODECS, type Compression, hasLevel } from "../compression/codecs.ts";
import { choiceOption, type Option, textOption } from "./options.ts";

/** One of a format's codecs, with its level in brackets if it has levels: `zstd(10)`. */
export function compressionOption<const Name extends CodecName>(
  choices: readonly ["uncompressed", ...Name[]],
  synonyms: Readonly<Record<string, NoInfer<Name> | "uncompressed">> = {},
): Option<Compression<Name | "uncompressed">> {
  const codecOption = choiceOption(choices, { none: "uncompressed", ...synonyms });
  const spelled = choices.map((name) => CODECS[name].levels ? `${name}(${CODECS[name].levels.join(" to ")})` : name);
  return {
    expected: `one of ${spelled.join(", ")}`,
    parse(raw: unknown): Compression<Name | "uncompressed"> | undefined {
      const [, name, digits] = /^([\w-]+)(?:\((\d+)\))?$/.exec(textOption.parse(raw)?.trim() ?? "") ?? [];
      const codec = codecOption.parse(name);
      const level = digits === undefined ? undefined : Number(digits);
      return codec && hasLevel(codec, level) ? { codec, level } : undefined;
    },
  };
}
