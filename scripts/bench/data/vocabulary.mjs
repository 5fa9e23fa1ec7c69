// The values that TPC-H-shaped columns take, and the words of their comments.

/** Splits at white space. An underscore stands for a space within a value. */
const words = (text) => text.trim().split(/\s+/).map((word) => word.replaceAll("_", " "));

/** Every phrase of one word from each list. */
function product(...lists) {
  return lists.map(words).reduce((phrases, next) => phrases.flatMap((start) => next.map((end) => `${start} ${end}`)));
}

/** A list in which each word appears as often as its weight says. */
function weighted(wordsByWeight) {
  const repeated = ([weight, text]) => words(text).flatMap((word) => Array(Number(weight)).fill(word));
  return Object.entries(wordsByWeight).flatMap(repeated);
}

export const REGIONS = words("AFRICA AMERICA ASIA EUROPE MIDDLE_EAST");
export const NATIONS = words(
  `ALGERIA ARGENTINA BRAZIL CANADA EGYPT ETHIOPIA FRANCE GERMANY INDIA
  INDONESIA IRAN IRAQ JAPAN JORDAN KENYA MOROCCO MOZAMBIQUE PERU CHINA ROMANIA SAUDI_ARABIA VIETNAM
  RUSSIA UNITED_KINGDOM UNITED_STATES`,
);
export const NATION_REGIONS = [
  0,
  1,
  1,
  1,
  4,
  0,
  3,
  3,
  2,
  2,
  4,
  4,
  2,
  4,
  0,
  0,
  0,
  1,
  2,
  3,
  4,
  2,
  3,
  3,
  1,
];
export const SEGMENTS = words(
  "AUTOMOBILE BUILDING FURNITURE MACHINERY HOUSEHOLD",
);
export const PRIORITIES = words(
  "1-URGENT 2-HIGH 3-MEDIUM 4-NOT_SPECIFIED 5-LOW",
);
export const INSTRUCTIONS = words(
  "DELIVER_IN_PERSON COLLECT_COD NONE TAKE_BACK_RETURN",
);
export const SHIP_MODES = words("REG_AIR AIR RAIL SHIP TRUCK MAIL FOB");
export const CONTAINERS = product(
  "SM LG MED JUMBO WRAP",
  "CASE BOX BAG JAR PKG PACK CAN DRUM",
);
export const PART_TYPES = product(
  "STANDARD SMALL MEDIUM LARGE ECONOMY PROMO",
  "ANODIZED BURNISHED PLATED POLISHED BRUSHED",
  "TIN NICKEL BRASS STEEL COPPER",
);
export const COLOURS = words(
  `almond antique aquamarine azure beige bisque black blanched blue blush
  brown burlywood burnished chartreuse chiffon chocolate coral cornflower cornsilk cream cyan dark
  deep dim dodger drab firebrick floral forest frosted gainsboro ghost goldenrod green grey honeydew
  hot indian ivory khaki lace lavender lawn lemon light lime linen magenta maroon medium metallic
  midnight mint misty moccasin navajo navy olive orange orchid pale papaya peach peru pink plum
  powder puff purple red rose rosy royal saddle salmon sandy seashell sienna sky slate smoke snow
  spring steel tan thistle tomato turquoise violet wheat white yellow`,
);

export const NOUNS = weighted({
  40: "packages requests accounts deposits",
  20: "foxes ideas theodolites pinto_beans instructions",
  10: "dependencies excuses platelets asymptotes",
  5: "courts dolphins",
  1: `multipliers sauternes warthogs frets dinos attainments somas patterns forges braids frays
    warhorses dugouts notornis epitaphs pearls tithes waters orbits gifts sheaves depths sentiments
    decoys realms pains grouches escapades hockey_players`,
});
export const VERBS = weighted({
  20: "sleep wake are cajole haggle",
  10: "nag use boost",
  5: "affix detect integrate",
  1: `maintain nod was lose sublate solve thrash promise engage hinder print x-ray breach eat grow
    impress mold poach serve run dazzle snooze doze unwind kindle play hang believe doubt`,
});
export const ADJECTIVES = weighted({
  45: "regular final ironic",
  30: "even",
  20: "special pending unusual express bold",
  10: "silent",
  1: "furious sly careful blithe quick fluffy slow quiet ruthless thin close dogged daring brave idle busy",
});
export const ADVERBS = weighted({
  50: "slyly carefully furiously",
  35: "blithely quickly",
  20: "fluffily",
  1: "sometimes always never slowly quietly ruthlessly thinly closely doggedly finally evenly boldly silently",
});
export const PREPOSITIONS = weighted({
  25: "about above according_to across after",
  15: "against along alongside_of among around",
  1: "at atop before behind beneath beside between beyond by despite during except for from inside near",
});
export const AUXILIARIES = words(
  "do may might shall will would can could should ought_to must need_to try_to",
);
export const TERMINATORS = weighted({ 50: ".", 1: "; : ? ! --" });
