// Answers in one notation, whichever engine gave them.
import type { Case } from "./generator/case.ts";
import type { Kind } from "./generator/kinds.ts";

export type Rows = readonly (readonly unknown[])[];

export interface Result {
  readonly rows: Rows;
  /** How many rows the case's change counted. */
  readonly changed?: unknown;
}

/** Two answers are the same if their texts are. */
export interface Answer {
  readonly text: string;
  readonly failed: boolean;
}

const SECONDS_IN: Readonly<Record<string, number>> = {
  yea: 360 * 86_400,
  mon: 30 * 86_400,
  day: 86_400,
  hou: 3600,
  min: 60,
  sec: 1,
};

export async function answerOf({ kinds, isOrdered }: Case, run: () => Promise<Result>): Promise<Answer> {
  let result: Result;
  try {
    result = await run();
  } catch (error) {
    return { text: String(error).split("\n")[0], failed: true };
  }
  const lines = result.rows.map((row) => row.map((cell, i) => cellText(cell, kinds[i])).join(" "));
  const count = result.changed === undefined ? "" : `${result.changed} changed: `;
  return { text: `${count}[${(isOrdered ? lines : lines.sort()).join(", ")}]`, failed: false };
}

function cellText(cell: unknown, kind: Kind): string {
  if (cell === null) return "NULL";
  const text = String(cell);
  switch (kind) {
    case "integer":
    case "long":
    case "unsigned":
    case "decimal":
      return withoutTrailingZeros(text).replace(/^(-?)\./, "$10.");
    case "float":
    case "ratio":
      return String(Number(text));
    case "text":
      return JSON.stringify(text);
    case "timestamp":
      return withoutTrailingZeros(text.replace(" ", "T"));
    case "instant":
      return new Date(text.replace(" ", "T").replace(/[+-]\d\d$/, "$&:00")).toJSON() ?? text;
    case "interval":
      return `${secondsOf(text)}s`;
    default:
      return text;
  }
}

/** The engines give decimals different scales. */
function withoutTrailingZeros(text: string): string {
  return text.replace(/\.0+$|(?<=\.\d*[1-9])0+$/, "");
}

/** Intervals of one length are equal, so a group may show any of them. */
function secondsOf(interval: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] = /(-?)(\d+):(\d+):([\d.]+)/.exec(interval) ?? [];
  let total = (sign ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  for (const [, amount, unit] of interval.matchAll(/(-?[\d.]+) ([a-z]{3})/g)) {
    total += Number(amount) * SECONDS_IN[unit];
  }
  return total;
}
