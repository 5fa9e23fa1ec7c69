// Numbers as accounts and reports write them: with a currency or a percent sign, and negatives in brackets.

export const PERCENT = "%";

/** A number's text apart from what stands around it. */
export interface Amount {
  /** With a minus in front if it is negative. It may yet prove to be no number. */
  readonly number: string;
  /** A currency, `%`, or empty. */
  readonly unit: string;
}

/** Not all of ISO 4217, many of whose codes are also words, as in `TOP 10`. */
const CURRENCY_CODES = "USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|RMB|HKD|SGD|INR|KRW|SEK|NOK|DKK|PLN|CZK|HUF|RON|RUB|UAH|" +
  "BRL|MXN|ZAR|ILS|AED|THB|IDR|TRY|TWD|MYR|VND|ARS|CLP|COP|NGN|KES|EGP|SAR|PKR|BGN|ISK";
const CURRENCY_WORDS = String.raw`kr\.?|zł|Kč|lei|руб\.?|Rs\.?|Rp|S?Fr\.|TL|лв\.?|грн\.?|円|元|원`;
const CURRENCY = String.raw`[A-Z]{0,3}\p{Sc}|${CURRENCY_CODES}|${CURRENCY_WORDS}`;
const UNIT_BEFORE = new RegExp(String.raw`^([-+−(]?)\s*(${CURRENCY}|%)\s*(.+)$`, "u");
const UNIT_AFTER = new RegExp(String.raw`^(.*[\d)-])\s*(${CURRENCY}|%)(\)?)$`, "u");

/** With ASCII for full-width digits and signs and for a dash that is a minus, and without the dash of `12,-`. */
function usualSigns(text: string): string {
  return text.replace(/[％（）＋-９]/g, (wide) => wide.normalize("NFKC")).replace(/^–/, "-").replace(
    /(?<=\d)[.,][-–—]+(?!\d)/,
    "",
  );
}

export function splitAmount(written: string): Amount {
  const text = usualSigns(written);
  const before = UNIT_BEFORE.exec(text);
  const after = before ? null : UNIT_AFTER.exec(text);
  const unit = (before ?? after)?.[2] ?? "";
  const parts = before ?? after;
  const signed = parts ? parts[1] + parts[3] : text;
  // A spreadsheet's accounting format writes zero as `$ -`.
  if (signed === "-" && unit !== "" && unit !== PERCENT) return { number: "0", unit };
  const bracketed = /^\(\s*([\d.][^()]*)\)$/.exec(signed)?.[1].trimEnd();
  const negated = bracketed ?? /^(\d.*[.,]\d+)-$/.exec(signed)?.[1];
  const number = negated === undefined ? signed : `-${negated}`;
  const isSpaced = /^-?\d{1,3}( \d{3})+([.,]\d+)?$/.test(number);
  return { number: isSpaced ? number.replaceAll(" ", "") : number, unit };
}

/** Whether an amount may stand in a column of `unit`. A bare number may be money, but is no percentage unless it is 0. */
export function fitsUnit(amount: Amount, unit: string): boolean {
  return amount.unit === unit || (amount.unit === "" && (unit !== PERCENT || amount.number === "0"));
}

/** A hundredth of a plain number, by moving its exponent, so that nothing is rounded twice. */
export function hundredthOf(plain: string): string {
  const [digits, exponent = "0"] = plain.split(/e/i);
  return `${digits}e${Number(exponent) - 2}`;
}
