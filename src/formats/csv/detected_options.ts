// What was detected of a file, as the options that would pin it.
import { zeroPadded } from "../../types/temporal_text.ts";
import type { CsvFile } from "./inspect.ts";
import { SPACE, TAB } from "./tokenizer.ts";

/** As SQL's options take it. A control character other than the tab goes by its code, in two digits. */
function character(code: number | null): string {
  if (code === null) return "";
  if (code === TAB) return "\\t";
  return code < SPACE ? zeroPadded(code, 2) : String.fromCharCode(code);
}

/** By their names in SQL. A convention is left out unless some column needs it and all such agree. */
export function detectedOptions({ layout, evidence, hasHeader, skipRows }: CsvFile): Record<string, string> {
  const { dialect, storage, spellings } = layout;
  const agreed = (values: readonly unknown[]): string | undefined =>
    new Set(values).size === 1 && values[0] !== null ? String(values[0]) : undefined;
  const marked = spellings.filter((_, i) => evidence.columns[i].hasMark);
  const ordered = spellings.filter((_, i) => evidence.columns[i].withOrder !== undefined);
  const options = {
    compression: storage.compression,
    encoding: storage.encoding,
    delimiter: character(dialect.delimiter),
    quote: character(dialect.quote),
    escape: dialect.escape === null ? undefined : character(dialect.escape),
    trim_leading_space: String(dialect.trimLeadingSpace),
    skip_rows: String(skipRows),
    has_header: String(hasHeader),
    decimal_comma: agreed(marked.map(({ decimalComma }) => decimalComma)),
    date_order: agreed(ordered.map(({ dateOrder }) => dateOrder))?.replace("First", "_first"),
  };
  return Object.fromEntries(
    Object.entries(options).flatMap(([name, value]) => value === undefined ? [] : [[name, value]]),
  );
}
