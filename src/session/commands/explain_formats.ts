// Plans drawn for people and for tools: as boxes, as PostgreSQL's JSON and in Graphviz's language.
import { displayWidth, inertText, pad } from "../../common/terminal_text.ts";
import { describeOperator } from "../../exec/plan/explain.ts";
import { inputsOfNode, operatorName, type PhysicalPlan } from "../../exec/plan/physical_plan.ts";
import { subqueriesOf } from "../../plan/copy_plan.ts";
import type { Plan } from "../../plan/plan.ts";
import { describeNode } from "../../plan/print_plan.ts";
import { inputsOf } from "../../plan/walk_plan.ts";

/** A node of any kind of plan, as text. */
export interface Outline {
  readonly name: string;
  readonly details: readonly string[];
  /** The names of its columns. */
  readonly output: readonly string[];
  readonly inputs: readonly Outline[];
}

/** From a line such as `Filter: kg > 10`. */
export function outlineOfLine(line: string, output: readonly string[], inputs: readonly Outline[]): Outline {
  const [, name, details] = /^([^:]*):? ?(.*)$/s.exec(line)!;
  return { name, details: details === "" ? [] : [details], output, inputs };
}

export function logicalOutline(plan: Plan): Outline {
  const inputs = [...inputsOf(plan), ...subqueriesOf(plan)].map(logicalOutline);
  return outlineOfLine(describeNode(plan), plan.schema.map(({ name }) => name), inputs);
}

export function physicalOutline(node: PhysicalPlan): Outline {
  return {
    name: operatorName(node),
    details: describeOperator(node).filter(Boolean),
    output: node.columns.map(({ name }) => name),
    inputs: inputsOfNode(node).map(physicalOutline),
  };
}

export function drawPgJson(root: Outline): string {
  const objectOf = ({ name, details, output, inputs }: Outline): object => ({
    "Node Type": name,
    ...details.length > 0 && { Details: details.join(", ") },
    Output: output,
    Plans: inputs.map(objectOf),
  });
  return JSON.stringify([{ Plan: objectOf(root) }], null, 2);
}

export function drawGraphviz(root: Outline): string {
  const lines: string[] = [];
  let count = 0;
  function visit({ name, details, inputs }: Outline): number {
    const id = ++count;
    const label = [name, ...details].map((text) => inertText(text).replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;"));
    lines.push(`  ${id} [label="${label.join("\\n")}"]`);
    for (const input of inputs) lines.push(`  ${id} -> ${visit(input)} [dir=back]`);
    return id;
  }
  visit(root);
  return ["digraph {", "  node [shape=box]", ...lines, "}"].join("\n");
}

/** The columns of text within a box, and those of the whole box. */
const TEXT_WIDTH = 25;
const BOX_WIDTH = TEXT_WIDTH + 4;

/** A box stands above its first input, and the other inputs are to the right of that. */
export function drawTree(root: Outline): string {
  return drawBranch(root, false).lines.map((line) => line.trimEnd()).join("\n");
}

interface Drawing {
  readonly width: number;
  readonly lines: readonly string[];
}

function drawBranch({ name, details, inputs }: Outline, hasParent: boolean): Drawing {
  const half = "─".repeat((BOX_WIDTH - 3) / 2);
  const texts = [name, ...details.length > 0 ? ["-".repeat(20)] : [], ...details].flatMap(wrap);
  const lines = [
    `┌${half}${hasParent ? "┴" : "─"}${half}┐`,
    ...texts.map((text) => `│ ${centered(text)} │`),
    `└${half}${inputs.length > 0 ? "┬" : "─"}${half}┘`,
  ];
  const branches = inputs.map((input) => drawBranch(input, true));
  if (branches.length > 1) {
    const forks = branches.slice(0, -1).map(({ width }) => "─".repeat(width - 1));
    lines.push(`${" ".repeat(half.length + 1)}├${forks.join("┬")}┐`);
  }
  const height = branches.reduce((most, branch) => Math.max(most, branch.lines.length), 0);
  for (let row = 0; row < height; row++) {
    lines.push(branches.map((branch) => pad(branch.lines[row] ?? "", branch.width, "end")).join(""));
  }
  return { width: Math.max(BOX_WIDTH, branches.reduce((sum, { width }) => sum + width, 0)), lines };
}

function centered(text: string): string {
  return pad(" ".repeat((TEXT_WIDTH - displayWidth(text)) >> 1) + text, TEXT_WIDTH, "end");
}

/** Breaks text at spaces, and within a word that is longer than a line. */
function wrap(text: string): string[] {
  const lines = [""];
  for (const word of inertText(text).split(" ")) {
    const joined = `${lines.at(-1)} ${word}`.trimStart();
    if (displayWidth(joined) <= TEXT_WIDTH) {
      lines[lines.length - 1] = joined;
      continue;
    }
    if (lines.at(-1) !== "") lines.push("");
    for (const character of word) {
      if (displayWidth(lines.at(-1) + character) > TEXT_WIDTH) lines.push("");
      lines[lines.length - 1] += character;
    }
  }
  return lines;
}
