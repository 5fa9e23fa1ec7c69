// SQL's words, and names spelled so that SQL reads them back.
import { NOT_A_TABLE_ALIAS, NOT_AN_EXPRESSION, quoteName } from "../../sql/parser/keywords.ts";

const VALUE_WORDS = "NULL TRUE FALSE CASE NOT CAST INTERVAL EXISTS ALL CURRENT_DATE CURRENT_TIME CURRENT_TIMESTAMP";

/** Words that, unquoted, would not be read as a name everywhere. */
const RESERVED: ReadonlySet<string> = new Set([...NOT_A_TABLE_ALIAS, ...NOT_AN_EXPRESSION, ...VALUE_WORDS.split(" ")]);

/** The words with which a statement can begin. */
export const STATEMENT_WORDS: readonly string[] =
  `SELECT FROM WITH VALUES CREATE DROP INSERT UPDATE DELETE TRUNCATE COPY
  EXPLAIN DESCRIBE SHOW SET RESET PREPARE EXECUTE DEALLOCATE ALTER PIVOT UNPIVOT SUMMARIZE`.split(/\s+/);

const OTHER_WORDS =
  `ANALYZE ANY ASC BETWEEN BIGINT BOOLEAN BY CASCADE COLUMNS CUBE CURRENT DATABASE DECIMAL DEFAULT DESC
  DOUBLE ESCAPE EXCLUDE EXTERNAL FILTER FIRST FLOAT FOLLOWING FUNCTIONS GROUPING IF IGNORE ILIKE IN INT INTEGER IS LAST
  LIKE LOCATION NULLS OPTIONS OVER OVERWRITE PARTITION PARTITIONED PRECEDING RECURSIVE REPLACE ROLLUP ROW ROWS SCHEMA
  SETS SIMILAR SMALLINT STORED TABLE TABLES TIMESTAMP TO TRY_CAST UNBOUNDED VARCHAR VERBOSE VIEW WITHIN`.split(/\s+/);

/** The words that are highlighted and completed. */
export const KEYWORDS: ReadonlySet<string> = new Set([...RESERVED, ...STATEMENT_WORDS, ...OTHER_WORDS]);

export function isReserved(name: string): boolean {
  return RESERVED.has(name.toUpperCase());
}

/** A name as it is to be typed: in quotes only where it needs them. */
export function spellName(name: string): string {
  const isPlain = /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) && name === name.toLowerCase() && !isReserved(name);
  return isPlain ? name : quoteName(name);
}
