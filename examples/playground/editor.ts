// A text area with see-through letters, over a coloured copy of its text.
import { byId, element } from "./dom.ts";

const KEYWORDS = `all analyze and as asc between by case cast create cross delete desc describe distinct drop else end
  except exists explain filter from full group having ilike in inner insert intersect interval into is join left like
  limit not null offset on or order outer over partition qualify recursive right rollup select set show table then
  union update using values view when where window with`.split(/\s+/);

/** Each group is named for its CSS class. */
const TOKEN = new RegExp(
  [
    String.raw`(?<comment>--.*|/\*[^]*?(?:\*/|$))`,
    String.raw`(?<string>'[^']*'?)`,
    String.raw`(?<number>\d+(?:\.\d+)?)`,
    String.raw`(?<keyword>(?:${KEYWORDS.join("|")})\b)`,
    String.raw`(?<call>\w+(?=\())`,
    String.raw`"[^"]*"?|\w+|\s+|[^]`,
  ].join("|"),
  "gi",
);

/** A range of the text, in UTF-16 offsets. */
interface TextRange {
  readonly start: number;
  readonly end: number;
}

const input = byId<HTMLTextAreaElement>("sql");
input.addEventListener("input", () => paint());

export function sqlText(): string {
  return input.value;
}

export function setSqlText(text: string): void {
  input.value = text;
  paint();
}

/** Colours the text, and underlines the place of a fault until the next edit. */
export function paint(fault?: TextRange): void {
  const tokens = [...input.value.matchAll(TOKEN)].map(({ 0: text, index, groups }) => {
    const [className = ""] = Object.entries(groups!).find(([, match]) => match !== undefined) ?? [];
    const token = element("span", { className }, [text]);
    token.classList.toggle("fault", fault !== undefined && index < fault.end && index + text.length > fault.start);
    return token;
  });
  // A final line break takes no room without something after it.
  byId("colours").replaceChildren(element("code", {}, [...tokens, " "]));
}
