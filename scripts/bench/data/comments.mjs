// A comment is a slice of one of many passages of nonsense prose, so comments share words but are seldom equal.
import { Random } from "./random.mjs";
import { ADJECTIVES, ADVERBS, AUXILIARIES, NOUNS, PREPOSITIONS, TERMINATORS, VERBS } from "./vocabulary.mjs";

const PASSAGE_COUNT = 50_000;
const SENTENCES_A_PASSAGE = 16;
/** Slices end within this many characters of a passage's start. */
const USABLE_LENGTH = 400;

const spaced = (...parts) => `concat_ws(' ', ${parts.join(", ")})`;

/** The query for the table `passages`. */
export function passagesQuery(seed) {
  const random = new Random(seed);
  const optionalWord = (stream, percent, values) => random.sometimes(stream, percent, random.choice(stream, values));
  const nounPhrase = (role) => {
    const adjective = random.choice(`${role}.adjective`, ADJECTIVES);
    const description = spaced(
      optionalWord(`${role}.adverb`, 62, ADVERBS),
      adjective,
    );
    return spaced(
      random.sometimes(`${role}.adjective`, 89, description),
      random.choice(`${role}.noun`, NOUNS),
    );
  };
  const clause = spaced(
    nounPhrase("subject"),
    optionalWord("auxiliary", 3, AUXILIARIES),
    random.choice("verb", VERBS),
    optionalWord("adverb", 57, ADVERBS),
    random.sometimes(
      "place",
      45,
      spaced(
        random.choice("preposition", PREPOSITIONS),
        "'the'",
        nounPhrase("place"),
      ),
    ),
    random.sometimes("object", 27, nounPhrase("object")),
  );
  return `SELECT i // ${SENTENCES_A_PASSAGE} AS passage_id,
      string_agg(${clause} || ${random.choice("terminator", TERMINATORS)}, ' ' ORDER BY i) AS passage
    FROM range(${PASSAGE_COUNT * SENTENCES_A_PASSAGE}) t(i)
    GROUP BY passage_id`;
}

/** A FROM clause that adds the column `remark` to `source`, whose rows are numbered by `i`. */
export function withComments(random, table, source, shortest, longest) {
  const start = random.integer(`${table}.start`, 1, USABLE_LENGTH - longest);
  const length = random.integer(`${table}.length`, shortest, longest);
  return `(SELECT *, substr(passage, ${start}, ${length}) AS remark
    FROM ${source} JOIN passages ON passage_id = ${random.integer(`${table}.passage`, 0, PASSAGE_COUNT - 1)})`;
}
