// node-sql-parser's grammars, each loaded when a dialect first needs it.
import { messageOf, QuernError } from "../common/errors.ts";

/** A node of node-sql-parser's tree. */
// deno-lint-ignore no-explicit-any -- its shapes vary by grammar and are not declared; `Translator.fields` checks them
export type Tree = { readonly [field: string]: any };

/** Gives the tree of one statement, or the offset at which the text stops making sense. */
export type Grammar = (text: string) => Tree | number;

interface Library {
  readonly Parser: new () => { astify(text: string, options: { database: string }): unknown };
}

const LOADERS = {
  mysql: () => import("../deps/node_sql_parser_mysql.ts"),
  mariadb: () => import("../deps/node_sql_parser_mariadb.ts"),
  transactsql: () => import("../deps/node_sql_parser_transactsql.ts"),
  bigquery: () => import("../deps/node_sql_parser_bigquery.ts"),
} as const;

export type GrammarName = keyof typeof LOADERS;

export async function loadGrammar(database: GrammarName): Promise<Grammar> {
  const module = await LOADERS[database]().catch((cause) => {
    throw new QuernError("config", `Cannot load the package node-sql-parser: ${messageOf(cause)}`, {
      hint: "Other databases' dialects need it. Install it with: npm install node-sql-parser@5.4.0",
      cause,
    });
  });
  const parser = new (module.default as unknown as Library).Parser();
  return (text) => {
    try {
      return [parser.astify(text, { database })].flat()[0] as Tree;
    } catch (error) {
      // A check of the grammar's own throws an error with no place.
      return (error as Tree).location?.start.offset ?? 0;
    }
  };
}
