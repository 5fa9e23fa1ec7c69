// Whether text makes sense as Windows-1252. Any bytes decode in it, so another code page shows only in letters and
// signs that stand where no Western language puts them: Windows-1250's `Plzeň` comes out as `Plzeò`.

/** Any of the patterns, in which `V` stands for a vowel and `C` for a consonant. */
function anyOf(...patterns: readonly string[]): RegExp {
  const source = patterns.join("|").replaceAll("V", "[aeiouyà-æè-ïò-öø-ýœ]").replaceAll("C", "[b-df-hj-np-tv-xzç]");
  return new RegExp(source, "g");
}

/** For each language, where a word in lower case may have its letters beyond ASCII. A word keeps to one language. */
const LANGUAGES: Readonly<Record<string, RegExp>> = {
  frenchAndDutch: anyOf(
    "[éü]",
    "(?<![aey])è(?=(?!k)C+(?:e|ue)|s$|[vt]r)",
    "(?<=^|[ljç])à$",
    "(?<![aeiou])â(?=[bcfglmnpqtd]|r[de])",
    "(?<![iz])ê(?=ch|[lmnpqrtv])",
    "(?<![ei])î(?=ch|[lmnt])",
    "ô(?=C)",
    "û(?=[clmnrt])|(?<=^d|cr|^m)û$",
    "(?<=^o)ù$",
    "ç(?=[aouàâô])",
    "œ(?=[diu]|st)",
    "(?<=V|nt)ë",
    "(?<=V)[ïÿ](?=[a-zé])|(?<=a)ï$",
  ),
  german: anyOf("[äöüé]", "(?<=V)ß"),
  spanish: anyOf("[éíóúü]", "(?<!a)á", "(?<=V|^)ñ(?=V)"),
  catalan: anyOf(
    "ü|ç(?=[aouàòó]|$)",
    "(?<=V)ï(?=.)",
    // A word has one accent at most.
    "(?<![àáèéíòóú].*)(?:[àéíóú]|(?<![aeoy]|[^gq]u)è(?=n[cts]|ni[ac]|[bcdfglmpqrstvx]|i[ax]|$(?<!i.))|(?<![aeouy])ò(?=C|[in]a)|(?<=e)ò(?=[dglr]))",
  ),
  italian: anyOf(
    "[éó]",
    "(?:à|(?<=^|C|io)è|(?<=C|i|pu)ò|(?<=[lrs]|[er]d|tt)ì|(?<=i|[nr]t|V[bglnrs]|ss)ù)$",
  ),
  portuguese: anyOf(
    "[éíóúü]",
    "(?<!a)á",
    "^à(?=s?$|qu)",
    "ã(?=[eo])|(?<=[çhm]|^.)ã(?=s?$)",
    "õ(?=e)",
    "[âô](?=[mn])|ô(?=[vr]|s?$)",
    "(?<!z)ê(?=[mnsx])|(?<=oc|qu|[bdlnptv])ê$",
    "ç(?=[aouáãôõú])",
  ),
  nordic: anyOf(
    "[åäöéü]",
    "(?<![aeiouy]|^)æ$|(?<![aiouy])æ(?=[^aiu])|(?<=i)æ(?=r)",
    "(?<![aeiouy])ø(?![aeiáéí])|(?<![bdkptv]|V)ø(?=[ei])|(?<=[ky])ø(?=e[nr])|ø(?=[jy])",
  ),
  icelandic: anyOf("[áéíóúýö]", "(?<!V)æ", "(?<=V|[fgr])ð", "þ(?=V|[jrv])"),
  estonianAndFinnish: anyOf("[äöü]", "(?<=^|^C|[aijkpsv]|[ak]l|[^e]t)õ(?=[a-yõ])", "(?<=V)[šž]|[šž](?=V)"),
  // Windows-1250 has these letters in the same places.
  czechNames: anyOf("[éíóúý]", "(?<!a)á", "(?<=V)[šž]|[šž](?=V)|^š(?=[kmprtv])"),
};

/** Signs and capitals where another code page has small letters. */
const ODD_FORMS: readonly RegExp[] = [
  /[\x81\x8d\x8f\x90\x9d]/,
  /\p{Ll}[À-ÖØ-ÞŠŒŽŸ]|\p{L}[À-ÖØ-ÞŠŒŽŸ]\p{Ll}/u,
  // Mac Roman's opening quotes, and Czech č
  /^È\p{L}{3}|^Ò[^lrs]/u,
  // Signs that touch no word.
  /\p{L}[‚ƒˆ‰‹›˜¤¦¨¬¯¸]|[‚ƒˆ‰‹›˜¤¦¨¬¯¸]\p{L}/u,
  // Those that only end a word, or only begin one.
  /[†‡™®¢ª³¶¹¼½¾]\p{L}|º(?![CF]$)\p{L}|[€£¥]\p{L}{3}|\p{L}[„¡¿¢¥§±¶¼¾]|\p{L}[“”©«»€£÷]\p{Ll}/u,
  // Polish ł and Romanian ş
  /(?:[aiuy]|we)³|[aeiou]º/,
  // Mac Roman's ñ, ó and í
  /\p{L}[–—]\p{Ll}{1,2}$/u,
  /(?:\p{L}{2}[^\P{L}lutn]|^[bfghprv])’(?!s$|t$|d$|m$|n$|ll$|re$|ve$|hui$)\p{Ll}/u,
  // The æ of MS-DOS
  /\p{L}‘(?![stdm]$|ll$|re$|ve$)[b-df-hj-np-tv-z]/u,
  // A character of two bytes, or a short word in another alphabet.
  /^(?![“«‘].[”»’]|þ.$|çà$|öö$)(?=.*[À-ÖØ-öø-ÿŠŒŽŸšœž])[^A-Za-z]{2,}$|^’[^nst]$/i,
  /^(?=.*[‚ƒˆ‹›˜¡¤¥¦¨¬¯¸¶¹ºª´\xad])[^A-Za-z]{2,}$|^[°-¿×÷][°-º¼-¿×÷]$|^¡[A-Z]$/,
];

/** Turkish ı, ğ and ş come out as Icelandic letters, but without what Icelandic has beside them. */
const TURKISH_LETTERS = /[ýðþ]/i;
const ICELANDIC_SIGNS = /[áíóúæ]|[fgr]ð|ð[jm]|.[au]ður|ðir|ið$|^þ[jrv]/i;

/** Letters that tell little, since the other Windows code pages for Latin letters have them too. */
const COMMON_WORD = /^[a-záäéíóöúüß]+$/i;

/** How many odd words pass for slips or foreign names, for each word that is not. */
const SLIPS_PER_WORD = 0.1;
const SLIPS_PER_COMMON_WORD = 0.02;

const MAX_WORDS = 2000;
const MAX_WORD_LENGTH = 64;

export function isPlausiblyWestern(text: string): boolean {
  const words = wordsBeyondAscii(text);
  const mayBeTurkish = !words.some((word) => ICELANDIC_SIGNS.test(word));
  let allowance = 0;
  for (const word of words) {
    if (isOdd(word) || (mayBeTurkish && TURKISH_LETTERS.test(word))) allowance--;
    else allowance += COMMON_WORD.test(word) ? SLIPS_PER_COMMON_WORD : SLIPS_PER_WORD;
  }
  return allowance >= 0;
}

/** Each once, with the signs that touch it. */
function wordsBeyondAscii(text: string): string[] {
  const words = new Set<string>();
  for (const [word] of text.matchAll(/[A-Za-z\x80-\x9f\xa1-\uffff]+/g)) {
    if (/[^A-Za-z]/.test(word) && words.add(word.slice(0, MAX_WORD_LENGTH)).size === MAX_WORDS) break;
  }
  return [...words];
}

function isOdd(word: string): boolean {
  if (ODD_FORMS.some((form) => form.test(word))) return true;
  const isSpelledIn = (language: RegExp, part: string): boolean => !/[^a-z]/.test(part.replace(language, ""));
  const parts = word.toLowerCase().match(/[a-zß-öø-ÿšžœ]+/g) ?? [];
  // Alone, these are names of letters.
  if (/^[œñß]$/i.test(word)) return false;
  return !parts.every((part) => Object.values(LANGUAGES).some((language) => isSpelledIn(language, part)));
}
