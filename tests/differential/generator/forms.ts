// Templates of expressions. In Quern's spelling of a form, each pair of braces is a slot:
//
//   {decimal}   a value of that kind
//   {~decimal}  an operand beside such a value: also a bare literal, a value of a kind that it absorbs, or a NULL
//   {a|b|c}     one of these texts
//   {suffix}    the FILTER and OVER clauses of an aggregate
//
// In any spelling, $1 repeats what filled the first slot, and so on.
import type { Spellings } from "./dialect.ts";
import type { Kind } from "./kinds.ts";
import type { Vocabulary } from "./vocabulary.ts";

export type Form = string | Spellings;

/** Forms by the kind of their result. None may fail on the values that it can be given. */
export type Forms = Readonly<Partial<Record<Kind, readonly Form[]>>>;

/** Related functions and operators. */
export interface Family {
  readonly scalars: Forms;
  /** Their results must not depend on the order of rows. */
  readonly aggregates: Forms;
}

const SLOT = /\{([^}]*)\}/g;

function templateOf(form: Form): string {
  return typeof form === "string" ? form : form.sql;
}

/** The kind of the first value that a form reads. */
export function operandKind(form: Form): Kind | undefined {
  return /\{(?!suffix)(\w+)\}/.exec(templateOf(form))?.[1] as Kind | undefined;
}

/** The text of a form. `fill` is given each slot that is not a choice of texts. */
export function expand(form: Form, words: Vocabulary, fill: (slot: string) => string): string {
  const filled = [...templateOf(form).matchAll(SLOT)].map(([, slot]) =>
    slot.includes("|") ? words.dice.pick(slot.split("|")) : fill(slot)
  );
  let slots = 0;
  return words.spell(form).replace(SLOT, () => `$${++slots}`).replace(/\$(\d)/g, (_, n) => filled[n - 1]);
}
