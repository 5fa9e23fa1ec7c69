import type { Dice } from "../dice.ts";
import { type Dialect, spell, type Spellings } from "./dialect.ts";
import { type Kind, KINDS } from "./kinds.ts";
import type { Zone } from "./zones.ts";

/** The kinds of each theme. A case keeps to one, so that its columns meet others that they can be compared with. */
const THEMES: readonly (readonly Kind[])[] = [
  ["integer", "integer", "integer", "text"],
  ["integer", "text", "text", "boolean"],
  ["integer", "decimal", "decimal", "decimal"],
  ["integer", "decimal", "float", "ratio"],
  ["integer", "long", "unsigned", "unsigned"],
  ["integer", "date", "timestamp", "interval"],
  ["date", "timestamp", "instant", "instant"],
  ["instant", "instant", "interval", "integer"],
  ["null", "null", "integer", "text", "decimal", "date"],
  ["text", "date", "timestamp", "instant", "long"],
];

/** The kinds, literals and type names of one case, in one dialect. */
export class Vocabulary {
  readonly dice: Dice;
  readonly #dialect: Dialect;
  readonly #zone: Zone;
  readonly #theme: readonly Kind[];
  #names = 0;

  constructor(dice: Dice, dialect: Dialect, zone: Zone) {
    this.dice = dice;
    this.#dialect = dialect;
    this.#zone = zone;
    this.#theme = dice.pick(THEMES);
  }

  spell(spellings: string | Spellings): string {
    return spell(spellings, this.#dialect);
  }

  kind(): Kind {
    return this.dice.pick(this.#theme);
  }

  kinds(): Kind[] {
    return this.dice.some(1, 3, () => this.kind());
  }

  isInTheme(kind: Kind): boolean {
    return this.#theme.includes(kind);
  }

  typeOf(kind: Kind): string {
    return this.spell(KINDS[kind].type);
  }

  /** A literal that takes its type from the value beside it. */
  constant(kind: Kind): string {
    return this.dice.pick(KINDS[kind].constants(this.#zone));
  }

  /** A literal that has the kind wherever it stands. */
  literal(kind: Kind): string {
    if (kind === "null") return this.untyped("NULL", kind);
    const constant = this.constant(kind);
    return KINDS[kind].standsAlone ? constant : `CAST(${constant} AS ${this.typeOf(kind)})`;
  }

  /** An expression of the type NULL that stands for a value of the kind. The peers are told the type. */
  untyped(sql: string, kind: Kind): string {
    return this.spell({ sql, peers: `CAST(NULL AS ${this.typeOf(kind)})` });
  }

  /** A name that nothing else in the case has. */
  newName(prefix: string): string {
    return `${prefix}${this.#names++}`;
  }
}
