// Pieces of SQL text that know when they need parentheses.

// Dialects rank their operators differently, so these levels hold only what all agree on.
export const OR = 1;
export const AND = 2;
export const NOT = 3;
/** Comparisons, `IS`, `IN` and `LIKE`. */
export const PREDICATE = 4;
/** `||` and the operators on bits. */
export const OTHER = 5;
/** Also a leading minus. */
export const SUM = 6;
export const PRODUCT = 7;
export const ATOM = 8;

export interface Fragment {
  readonly text: string;
  /** How tightly its outermost operator binds. */
  readonly precedence: number;
}

export function atom(text: string): Fragment {
  return { text, precedence: ATOM };
}

export function numeral(text: string): Fragment {
  return { text, precedence: text.startsWith("-") ? SUM : ATOM };
}

/** The text, for a place that needs at least this precedence. */
export function atLeast(precedence: number, fragment: Fragment): string {
  return fragment.precedence >= precedence ? fragment.text : `(${fragment.text})`;
}

export function listed(items: readonly Fragment[]): string {
  return items.map(({ text }) => text).join(", ");
}

export function called(name: string, ...args: Fragment[]): Fragment {
  return atom(`${name}(${listed(args)})`);
}

export function castAs(operand: Fragment, type: string): Fragment {
  return atom(`CAST(${operand.text} AS ${type})`);
}

export function quotedString(value: string): Fragment {
  return atom(`'${value.replaceAll("'", "''")}'`);
}

export function joined(kind: "and" | "or", operands: readonly Fragment[]): Fragment {
  if (operands.length === 1) return operands[0];
  const precedence = kind === "and" ? AND : OR;
  return { text: operands.map((part) => atLeast(precedence + 1, part)).join(` ${kind.toUpperCase()} `), precedence };
}

/** `left words right`, where `words` is such as `<=` or `LIKE`. */
export function predicate(left: Fragment, words: string, right?: Fragment): Fragment {
  const rest = right ? ` ${atLeast(OTHER, right)}` : "";
  return { text: `${atLeast(OTHER, left)} ${words}${rest}`, precedence: PREDICATE };
}

export function arithmetic(left: Fragment, operator: string, right: Fragment): Fragment {
  const precedence = operator === "+" || operator === "-" ? SUM : PRODUCT;
  return { text: `${atLeast(precedence, left)} ${operator} ${atLeast(precedence + 1, right)}`, precedence };
}

export function negation(operand: Fragment): Fragment {
  return { text: `NOT ${atLeast(OTHER, operand)}`, precedence: NOT };
}

/** An operator, by its name as a function; undefined for any other function. */
export function operation(name: string, [left, right, escape]: readonly Fragment[]): Fragment | undefined {
  switch (name) {
    case "+":
    case "-":
    case "*":
    case "/":
    case "%":
      return arithmetic(left, name, right);
    case "&":
    case "|":
    case "^":
    case "<<":
    case ">>":
    case "||":
      // `^` is a power in some dialects, and `#` never is.
      return { text: `${atLeast(ATOM, left)} ${name === "^" ? "#" : name} ${atLeast(ATOM, right)}`, precedence: OTHER };
    case "negate":
      return { text: `-${atLeast(ATOM, left)}`, precedence: SUM };
    case "not":
      return negation(left);
    case "=":
    case "<>":
    case "<":
    case "<=":
    case ">":
    case ">=":
    case "~":
    case "~*":
    case "is null":
    case "is not null":
    case "is distinct from":
    case "is not distinct from":
    case "like":
    case "ilike":
    case "similar to": {
      const test = predicate(left, name.toUpperCase(), right);
      return escape ? { ...test, text: `${test.text} ESCAPE ${atLeast(ATOM, escape)}` } : test;
    }
    default:
      return undefined;
  }
}
