// The looser ways of writing dates and times, each rewritten as one of the usual forms.
import { fullYear } from "../../types/strptime.ts";

type Rewrite = readonly [pattern: RegExp, replacement: string];

const WEEKDAY = "(?:sun|mon|tue|tues|wed|weds|wednes|thu|thur|thurs|fri|sat|satur)(?:day)?";

const CLOCK_REWRITES: readonly Rewrite[] = [
  [/\s+/g, " "],
  [/ Uhr$/, ""],
  [/(^| )(\d\d?)h(\d\d)$/, "$1$2:$3"],
  [/(\d) ?([ap])\. ?m\.?/i, "$1 $2m"],
  [/(^| )(\d\d?)\.(\d\d ?[ap]m)/i, "$1$2:$3"],
  [/(^| )(\d\d?) ?([ap]m)/i, "$1$2:00 $3"],
  [/(:\d\d:\d\d),(\d)/, "$1.$2"],
];

const DATE_REWRITES: readonly Rewrite[] = [
  [new RegExp(String.raw`^${WEEKDAY}\.?,? (?:the )?`, "i"), ""],
  [new RegExp(String.raw`,? \(?${WEEKDAY}\)?$`, "i"), ""],
  [/\b(\d\d?)(?:st|nd|rd|th|er)\b(?: of\b)?/i, "$1"],
  [/ de /g, " "],
  // The name of the zone, after JavaScript's `GMT+0100`
  [/(?<=[+-]\d{4}) \([^()]*\)$/, ""],
  // 20240131T130500, and a time such as 13.05 or 01.05.00
  [/^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)/, "$1-$2-$3T$4:$5:$6"],
  [/(?<=[-./ ]\d{2,4},? \d\d?)\.(\d\d)\.(?=\d\d(?:$|[. ]))/, ":$1:"],
  [/(?<=[-./]\d{2,4},? \d\d?)\.(?=\d\d$)/, ":"],
  [/,? (?:at|-) (?=\d\d?:)/i, " "],
  [/ GMT(?=$|[+-])/, " UTC"],
  [/ UTC(?=[+-])/, " "],
  // 09OCT2023:13:05:00 and 09OCT2023
  [/^(\d\d?\W?[a-z]{3}\W?\d{2,4}):/i, "$1 "],
  [/^(\d\d?)([a-z]{3,9})(\d\d)/i, "$1 $2 $3"],
  // Jan 5 13:05:00 UTC 2024
  [/^([a-z]{3} \d\d?) (\d\d:\d\d:\d\d(?: \S+)?) (\d{4})$/i, "$1 $3 $2"],
  // 2023-Dec-01 and Dec-01-2023
  [/^(\d{4})([-/ ])([a-z]{3,9})\2(\d\d?)\b/i, "$4 $3 $1"],
  [/^([a-z]{3,9})[-/](\d\d?)[-/]/i, "$1 $2 "],
  [/^([a-z]{3,9}\.? \d\d?),(?=\d)/i, "$1 "],
  [/^(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]/, "$1-$2-$3"],
  [/^(\d+)\. ?(\d\d?)\. ?(\d{4})\.?(?= |$)/, "$1.$2.$3"],
  [/^(\d{4})\. ?(\d\d?)\. ?(\d\d?)\.?(?= |$)/, "$1.$2.$3"],
];

/** Each month in English, and then in German, French, Spanish, Portuguese, Italian, Dutch and the Nordic languages. */
const MONTHS: readonly string[] = [
  "jan januar jänner janvier janv enero ene janeiro gennaio gen januari",
  "feb februar février févr fév febrero fevereiro fev febbraio februari",
  "mar märz mär mrz mars marzo março maart mrt marts",
  "apr avril avr abril abr aprile",
  "may mai mayo maio maggio mag mei maj",
  "jun juni juin junio junho giugno giu",
  "jul juli juillet juil julio julho luglio lug",
  "aug août agosto ago augustus augusti",
  "sep septembre septiembre setembro settembre set",
  "oct oktober okt octobre octubre outubro out ottobre ott",
  "nov novembre noviembre novembro",
  "dec dezember dez décembre déc diciembre dic dezembro dicembre desember des",
];

const ENGLISH_MONTHS: ReadonlyMap<string, string> = new Map(MONTHS.flatMap((names) => {
  const [english, ...others] = names.split(" ");
  return others.map((name) => [name, english] as const);
}));

/** With points or dashes, each part must have two digits: `1.2.10` is a version. */
const SHORT_DATE = /^(?:(\d\d?)\/(\d\d?)\/|(\d\d)([-.])(\d\d)\4)(\d\d)(?=$|[ ,T])/;
const SHORT_YEAR_AFTER_NAME = /^(\d\d?\.?[-/ ][a-z]{3,9}[.,]?[-/ ]|[a-z]{3,9}\.? \d\d?,? )'?(\d\d)(?=$|[ ,])/i;

function rewritten(text: string, rewrites: readonly Rewrite[]): string {
  return rewrites.reduce((done, [pattern, replacement]) => done.replace(pattern, replacement), text);
}

function withEnglishMonth(text: string): string {
  return text.replace(/(\p{L}{3,})\.?/gu, (word, name) => ENGLISH_MONTHS.get(name.toLowerCase()) ?? word);
}

/** `8 p.m.` as `8:00 pm`. */
export function usualClock(text: string): string {
  return rewritten(text, CLOCK_REWRITES);
}

/** The text with no weekday or ordinal, and with a year of four digits. `isYearFirst` says where `24/01/31` has it. */
export function usualDate(text: string, isYearFirst: boolean): string {
  const year = (digits: string | number): number => fullYear(Number(digits), undefined)!;
  const date = /^[\d/-]+$/.test(text) ? text : rewritten(withEnglishMonth(usualClock(text)), DATE_REWRITES);
  const short = shortDateParts(date);
  if (short === undefined) return date.replace(SHORT_YEAR_AFTER_NAME, (_, start, digits) => start + year(digits));
  const [first, second, third] = short;
  if (isYearFirst && first.length < 2) return date;
  return date.replace(
    SHORT_DATE,
    (isYearFirst ? [year(first), second, third] : [first, second, year(third)]).join("/"),
  );
}

/** The three numbers of a date such as `31/12/98`. */
export function shortDateParts(text: string): readonly string[] | undefined {
  const parts = SHORT_DATE.exec(text);
  return parts ? [parts[1] ?? parts[3], parts[2] ?? parts[5], parts[6]] : undefined;
}
