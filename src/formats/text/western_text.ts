// Whether text makes sense as Windows-1252. Any bytes decode in it, so other code pages show only in odd words.

/** The letters beyond ASCII of each language that Windows-1252 serves. A word keeps to one. */
const ALPHABETS: readonly string[] = [
  "àâæçéèêëîïôœùûüÿ", // French
  "äöüßé", // German
  "áéíóúñüïçàèò", // Spanish and Catalan
  "áàâãçéêíóôõúü", // Portuguese
  "àèéìíòóùú", // Italian
  "åäöæøéü", // the mainland Nordic languages
  "áðéíóúýþæö", // Icelandic
  "äöõüšž", // Finnish and Estonian
  "šžáéíóúý", // Czech names, where they need no other letters
];

const ODD_SPELLINGS: readonly RegExp[] = [
  /[\x81\x8d\x8f\x90\x9d]/,
  // Signs where another code page has letters.
  /\p{L}[‚ƒ„†‡ˆ‰‹›˜¡¢£¤¥¦§¨©ª«¬¯±³¶¸¹º»¼½¾¿÷”]\p{Ll}/u,
  /^[‚ƒ‡ˆ‰˜£¥¦¨ª¬¯³¸¹º¼¾]\p{Ll}{2}|\p{Ll}{2}[‚ƒ„ˆ˜¡¢£¥¦¨¯±¸¼¾¿]$/u,
  /\p{Ll}[À-ÖØ-ÞŠŒŽŸ]|\p{L}[À-ÖØ-ÞŠŒŽŸ]\p{Ll}/u,
  // Mac Roman's ñ, ó, í and ö.
  /\p{L}[–—]\p{Ll}{1,2}$/u,
  /\p{L}{2}[^\P{L}lutn]’(?!s$|t$|d$|m$|n$|ll$|re$|ve$|hui$)\p{Ll}/u,
  /[b-df-hj-np-tv-z]š[b-df-hj-np-tv-z]|[b-df-hj-np-tv-z]Š[b-df-hj-np-tv-z]/i,
  // Letters out of their places, as the Central European, Baltic and Turkish ones come out.
  /[ìù]\p{Ll}|ñ(?![aeiouáéíóú])|\p{L}ñsk|è[aiouáíý]|ã[b-df-hj-np-rt-z]|\p{Ll}þ|iæ$|^È\p{Ll}{3}|õ[zs]?$|û$(?<!d.|cr.)/u,
];

/** So few odd words are taken for slips in Western text. */
const MAX_ODD_SHARE = 0.1;
const MAX_WORDS = 2000;
const MAX_WORD_LENGTH = 64;

export function isPlausiblyWestern(text: string): boolean {
  const words = new Set<string>();
  for (const [word] of text.matchAll(/[A-Za-z\x80-\x9f\xa1-\uffff]+/g)) {
    if (/[^A-Za-z]/.test(word) && words.add(word.slice(0, MAX_WORD_LENGTH)).size === MAX_WORDS) break;
  }
  const all = [...words].join(" ");
  // Turkish ı and ğ come out as ý and ð, but without the accents that Icelandic has beside them.
  const isTurkish = /[ýð].*[ýð]/.test(all) && !/[áéíóúæ]/i.test(all);
  return !isTurkish && [...words].filter(isOdd).length <= MAX_ODD_SHARE * words.size;
}

function isOdd(word: string): boolean {
  if (ODD_SPELLINGS.some((spelling) => spelling.test(word))) return true;
  const letters = word.toLowerCase().match(/[ß-öø-ÿšžœ]/g) ?? [];
  return !ALPHABETS.some((alphabet) => letters.every((letter) => alphabet.includes(letter)));
}
