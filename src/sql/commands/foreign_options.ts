// Options under other databases' names. Each is translated or refused: none is ignored.
import { QuernError } from "../../common/errors.ts";
import { booleanOption } from "../../common/option_types.ts";
import type { RawOptions } from "../../formats/format.ts";

/** An option that is not supported, unless its value asks for what happens anyway. */
interface Refusal {
  /** What to do instead. */
  readonly hint: string;
  readonly unless?: readonly (boolean | string)[];
}

/** For each foreign name: the format's own name, the options that a value stands for, or why there are none. */
export type OptionTranslations = Readonly<Record<string, string | ((value: unknown) => RawOptions) | Refusal>>;

/** Names that have no translation are left for the format to check. */
export function translateOptions(given: ReadonlyMap<string, unknown>, translations: OptionTranslations): RawOptions {
  const options = new Map<string, unknown>();
  for (const [option, value] of given) {
    const translation = Object.hasOwn(translations, option) ? translations[option] : option;
    if (typeof translation === "object") {
      if (translation.unless?.includes(booleanOption.parse(value) ?? String(value).toLowerCase())) continue;
      const { hint } = translation;
      throw new QuernError("not_implemented", `The option "${option}" is not supported`, { option, hint });
    }
    const translated = typeof translation === "string" ? { [translation]: value } : translation(value);
    for (const [name, meaning] of Object.entries(translated)) {
      if (options.has(name)) {
        throw new QuernError("config", `The option "${option}" sets the same thing as another`, { option });
      }
      options.set(name, meaning);
    }
  }
  return Object.fromEntries(options);
}
